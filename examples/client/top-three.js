// The three best paid of each department, by a window.
//     node examples/client/top-three.js
import { col, embed, rowNumber, Window } from 'skep';

const skep = await embed();
try {
  const staff = skep.createDataFrame([
    { name: 'Ada', department: 'data', pay: 9000 },
    { name: 'Bo', department: 'data', pay: 7000 },
    { name: 'Cy', department: 'data', pay: 8000 },
    { name: 'Di', department: 'data', pay: 6000 },
    { name: 'Eli', department: 'sales', pay: 5000 },
  ]);
  const byPay = Window.partitionBy('department').orderBy(col('pay').desc());
  await staff
    .withColumn('place', rowNumber().over(byPay))
    .filter(col('place').leq(3))
    .orderBy('department', 'place')
    .show();
} finally {
  await skep.close();
}
