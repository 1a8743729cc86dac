// Compiled by types.test.ts against the published declarations. Each marked line must fail to compile.
import { col, count, embed, max, rank, sum, Window, type DataFrame } from 'skep';

await using session = await embed();
const staff = session.createDataFrame([{ id: 1, name: 'Ada', team: 'data', pay: 90 }]);
const teams = session.sql<{ team: string; floor: number }>`SELECT 'data' AS team, 1 AS floor`;

export const selected: DataFrame<{ id: number; who: string }> = staff.select('id', col('name').as('who'));
export const grouped: DataFrame<{ team: string; n: number; total: number | null; last: string | null }> = staff
  .groupBy('team')
  .agg(count().as('n'), sum('pay').as('total'), max('name').as('last'));
export const ranked = staff
  .withColumn('place', rank().over(Window.orderBy(col('pay').desc())))
  .filter(col('place').leq(3));
export const joined: DataFrame<{ team: string; floor: number | null }> = staff
  .join(teams, 'team', 'left')
  .select('team', 'floor');
export const mapped: DataFrame<{ size: number }> = staff
  .filter((row) => row.pay > 1)
  .map((row) => ({ size: row.name.length }));

// @ts-expect-error a misspelt name
staff.select('nmae');
// @ts-expect-error a misspelt column inside an expression
staff.filter(col('pay').gt(col('idd')));
// @ts-expect-error a column that the chain has dropped
staff.select('id').orderBy('pay');
// @ts-expect-error a misspelt sort key
staff.orderBy(col('pya').desc());
// @ts-expect-error a misspelt column of an aggregate
staff.groupBy('team').agg(sum('pya').as('total'));
// @ts-expect-error a misspelt column of a window
staff.withColumn('place', rank().over(Window.partitionBy('taem')));
// @ts-expect-error a key that one side lacks
staff.join(teams, 'id');
// @ts-expect-error a misspelt member in a function
staff.map((row) => ({ x: row.nmae }));
// @ts-expect-error a misspelt partition column
staff.write.partitionBy('taem');
// @ts-expect-error a value of the wrong type
export const wrong: string = (await staff.select('pay').collect())[0].pay;
