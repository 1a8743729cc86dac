-- The statements that BI tools send, with the answers of Hive 4.0.1 and Spark 3.5.7.
CREATE TABLE items (id INT, name STRING, price DECIMAL(8,2), ts TIMESTAMP) PARTITIONED BY (dt STRING);
INSERT INTO items PARTITION (dt='2024-05-15') VALUES
  (1, 'abc', 2.50, TIMESTAMP '2024-05-15 13:45:30'), (2, 'xyz', 4.00, TIMESTAMP '2024-05-15 13:45:30');
CREATE VIEW item_names AS SELECT name FROM items;

-- case: Superset lists views, tables and partitions
SHOW VIEWS IN `test`;
--hive> tab_name:string
--hive> item_names
--spark> namespace:string | viewName:string | isTemporary:boolean
--spark> test | item_names | false
SHOW TABLES IN test LIKE 'items';
--hive> tab_name:string
--hive> items
--spark> namespace:string | tableName:string | isTemporary:boolean
--spark> test | items | false
SHOW PARTITIONS test.items;
--> partition:string
--> dt=2024-05-15

-- case: Superset's time grains
SELECT from_unixtime(unix_timestamp(ts), 'yyyy-MM-dd HH:00:00') AS h,
  date_format(add_months(trunc(ts, 'MM'), -(month(ts)-1)%3), 'yyyy-MM-dd 00:00:00') AS q, INT(2.7) AS n
FROM items WHERE id = 1;
--> h:string | q:string | n:int
--> 2024-05-15 13:00:00 | 2024-04-01 00:00:00 | 2

-- case: Superset's week grain takes `u` for the weekday, where Hive 4 gives the year
-- dialects: hive
SELECT date_format(date_add(ts, INT(6-from_unixtime(unix_timestamp(ts), 'u'))), 'yyyy-MM-dd 00:00:00') AS w FROM items WHERE id = 1;
--> w:string
--> 2018-11-05 00:00:00

-- case: Metabase describes a table
describe `test`.`items`;
--> col_name:string | data_type:string | comment:string
--hive> id | int | ""
--hive> name | string | ""
--hive> price | decimal(8,2) | ""
--hive> ts | timestamp | ""
--hive> dt | string | ""
--hive> "" | NULL | NULL
--hive> # Partition Information | NULL | NULL
--hive> # col_name | data_type | comment
--hive> dt | string | ""
--spark> id | int | NULL
--spark> name | string | NULL
--spark> price | decimal(8,2) | NULL
--spark> ts | timestamp | NULL
--spark> dt | string | NULL
--spark> # Partition Information | "" | ""
--spark> # col_name | data_type | comment
--spark> dt | string | NULL

-- case: Metabase filters, pages and buckets
SELECT `t1`.`id` AS `id` FROM `test`.`items` AS `t1` WHERE `t1`.`name` = decode(unhex('616263'), 'utf-8') LIMIT 2000;
--> id:int
--> 1
SELECT `id` FROM (SELECT `t1`.`id` AS `id`, row_number() OVER (ORDER BY `t1`.`id` ASC) AS `__rownum__` FROM `items` AS `t1`) p
WHERE `__rownum__` > 1 LIMIT 1;
--> id:int
--> 2
SELECT trunc(CAST(ts AS timestamp), 'MM') AS m, to_utc_timestamp(ts, 'Asia/Tokyo') AS u,
  CAST(ts AS timestamp) + INTERVAL '1' day AS d, regexp_extract(name, 'b.', 0) AS r, date_format(ts, 'yyyy-MM-dd') AS f
FROM items WHERE id = 1;
--hive> m:string | u:timestamp | d:timestamp | r:string | f:string
--spark> m:date | u:timestamp | d:timestamp | r:string | f:string
--> 2024-05-01 | 2024-05-15 04:45:30 | 2024-05-16 13:45:30 | bc | 2024-05-15
SELECT percentile(id, 0.5) AS p FROM items;
--> p:double
--> 1.5

-- case: DBeaver asks for the database, and for indexes, which neither server has
SELECT CURRENT_DATABASE();
--> :string
--> test
SHOW INDEX ON 'items';
--> error unsupported: SHOW INDEX

-- case: Tableau and Power BI probe, and group under long aliases
SELECT * FROM (SELECT * FROM `test`.`items`) t LIMIT 0;
--> :int | :string | :decimal(8,2) | :timestamp | :string
SELECT 1 AS `subcol` FROM (SELECT 1 AS `col`) `checktop` GROUP BY 1.1000000000000001;
--> subcol:int
--> 1
SELECT `items`.`name` AS `C_6e616d65`, SUM(1) AS `C_43` FROM `test`.`items` `items`
GROUP BY `items`.`name` ORDER BY `C_6e616d65` LIMIT 1000001;
--hive> c_6e616d65:string | c_43:bigint
--spark> C_6e616d65:string | C_43:bigint
--> abc | 1
--> xyz | 1

-- case: Tableau's totals group by a constant
-- dialects: hive
SELECT SUM(`items`.`price`) AS `sum_price_ok` FROM `test`.`items` `items` GROUP BY 1 HAVING (COUNT(1) > 0);
--> sum_price_ok:decimal(18,2)
--> 6.50

-- case: the Spark ODBC driver lists with a star, and reads a version
-- dialects: spark
SHOW SCHEMAS LIKE 'tes*';
--> namespace:string
--> test
SHOW TABLES IN `test` LIKE 'item*';
--> namespace:string | tableName:string | isTemporary:boolean
--> test | item_names | false
--> test | items | false
set spark.sql.hive.version;
--> key:string | value:string
--> spark.sql.hive.version | 2.3.9
