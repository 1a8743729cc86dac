// Joins a Hive table of orders to the customers in MySQL, and writes each customer's total back to MySQL.
// It replaces the tables skep_customers and skep_totals there.
//     MYSQL_USER=me MYSQL_PASSWORD=... node examples/client/join-mysql.js jdbc:mysql://localhost/shop
import { embed } from 'skep';

const url = process.argv[2];
const login = { user: process.env.MYSQL_USER ?? 'root', password: process.env.MYSQL_PASSWORD ?? '' };
const skep = await embed();
try {
  const customers = [
    { id: 1, name: '王芳' },
    { id: 2, name: 'Amara' },
  ];
  await skep.createDataFrame(customers).write.mode('overwrite').jdbc(url, 'skep_customers', login);
  await skep.execute('CREATE TABLE orders (customer INT, amount DECIMAL(8,2), day DATE) STORED AS ORC');
  await skep.execute(`INSERT INTO orders VALUES
    (1, 19.90, DATE '2026-03-01'), (1, 5.25, DATE '2026-03-04'), (2, 7.00, DATE '2026-03-02')`);

  await skep.read.jdbc(url, 'skep_customers', login).createOrReplaceTempView('customers');
  const totals = skep.sql`SELECT name, sum(amount) AS total, max(day) AS latest
    FROM orders JOIN customers ON customer = id GROUP BY name`;
  await totals.write.mode('overwrite').jdbc(url, 'skep_totals', login);

  await skep.read.jdbc(url, 'skep_totals', login).orderBy('total').show();
} finally {
  await skep.close();
}
