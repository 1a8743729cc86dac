CREATE TABLE raw (id INT, s STRING) STORED AS PARQUET;
INSERT INTO raw VALUES (1, ' 12 '), (2, '-7.9'), (3, '1_000'), (4, '0x1F'), (5, '1e3'), (6, '.5'), (7, '1.5d'), (8, '300'), (9, ''), (10, NULL);

-- case: text becomes a number by Java's rules, not the engine's
SELECT id, CAST(s AS INT), CAST(s AS TINYINT), CAST(s AS DOUBLE), CAST(s AS DECIMAL(5,1)) FROM raw WHERE id > 1 ORDER BY id;
--> :int | :int | :tinyint | :double | :decimal(5,1)
--> 2 | -7 | -7 | -7.9 | -7.9
--> 3 | NULL | NULL | NULL | NULL
--> 4 | NULL | NULL | NULL | NULL
--> 5 | NULL | NULL | 1000.0 | 1000.0
--> 6 | 0 | 0 | 0.5 | 0.5
--> 7 | NULL | NULL | 1.5 | NULL
--> 8 | 300 | NULL | 300.0 | 300.0
--> 9 | NULL | NULL | NULL | NULL
--> 10 | NULL | NULL | NULL | NULL

-- case: text as a boolean
SELECT CAST('yes' AS BOOLEAN), CAST('off' AS BOOLEAN), CAST('maybe' AS BOOLEAN), CAST('' AS BOOLEAN), CAST('0' AS BOOLEAN);
--> :boolean | :boolean | :boolean | :boolean | :boolean
--hive> true | false | true | false | false
--spark> true | NULL | NULL | NULL | false

-- case: fractions are cut, and narrow integers wrap
SELECT CAST(2.7 AS INT), CAST(-2.7D AS INT), CAST(300 AS TINYINT), CAST(5000000000 AS INT), CAST(1E10 AS INT), CAST(300.5 AS TINYINT);
--> :int | :int | :tinyint | :int | :int | :tinyint
--hive> 2 | -2 | 44 | 705032704 | 2147483647 | NULL
--spark> 2 | -2 | 44 | 705032704 | 2147483647 | 44

-- case: a double becomes a decimal by its shortest digits
SELECT CAST(1.005D AS DECIMAL(5,2)), CAST(-2.5D AS DECIMAL(3,0)), CAST(1000D AS DECIMAL(3,0));
--> :decimal(5,2) | :decimal(3,0) | :decimal(3,0)
--> 1.01 | -3 | NULL

-- case: numbers as text
SELECT CAST(12345678.9D AS STRING), CAST(0.00012D AS STRING), CAST(1E21 AS STRING), CAST(-0.5D AS STRING), CAST(CAST(1.1 AS FLOAT) AS STRING);
--> :string | :string | :string | :string | :string
--> 1.23456789E7 | 1.2E-4 | 1.0E21 | -0.5 | 1.1
SELECT CAST(0.5 AS STRING), CAST(CAST(1.5 AS DECIMAL(5,2)) AS STRING), CAST(CAST(0.00000001 AS DECIMAL(10,9)) AS STRING);
--> :string | :string | :string
--hive> 0.5 | 1.50 | 0.000000010
--spark> 0.5 | 1.50 | 1.0E-8

-- case: dates and timestamps from unusual text, in a column
SELECT id, CAST(s AS DATE), CAST(s AS TIMESTAMP) FROM (
  SELECT 1 AS id, '2024-2-9' AS s UNION ALL SELECT 2, '2024-02' UNION ALL SELECT 3, '2024-02-29T01:02:03'
  UNION ALL SELECT 4, '2024-02-29 01:02:03+08:00' UNION ALL SELECT 5, '2023-02-29' UNION ALL SELECT 6, ' 2024-02-29 1:2:3.5 '
) t ORDER BY id;
--> :int | :date | :timestamp
--hive> 1 | 2024-02-09 | 2024-02-09 00:00:00
--hive> 2 | NULL | NULL
--hive> 3 | 2024-02-29 | 2024-02-29 01:02:03
--hive> 4 | 2024-02-29 | 2024-02-29 01:02:03
--hive> 5 | NULL | NULL
--hive> 6 | 2024-02-29 | 2024-02-29 01:02:03.5
--spark> 1 | 2024-02-09 | 2024-02-09 00:00:00
--spark> 2 | 2024-02-01 | 2024-02-01 00:00:00
--spark> 3 | 2024-02-29 | 2024-02-29 01:02:03
--spark> 4 | 2024-02-29 | 2024-02-28 17:02:03
--spark> 5 | NULL | NULL
--spark> 6 | 2024-02-29 | 2024-02-29 01:02:03.5

-- case: try_cast takes only what fits
-- dialects: spark
SELECT try_cast('7.9' AS INT), try_cast(300 AS TINYINT), try_cast(7.9 AS INT), try_cast('x' AS DATE);
--> :int | :tinyint | :int | :date
--> NULL | NULL | 7 | NULL

-- case: collections and intervals as text
-- dialects: spark
SELECT CAST(array(1, NULL) AS STRING), CAST(map('a', struct(1.5, 'x')) AS STRING), CAST(INTERVAL '1 02:03' DAY TO MINUTE AS STRING), CAST(INTERVAL -14 MONTHS AS STRING);
--> :string | :string | :string | :string
--> [1, null] | {a -> {1.5, x}} | INTERVAL '1 02:03' DAY TO MINUTE | INTERVAL '-14' MONTH

-- case: the session's time zone shows and reads timestamps
-- dialects: spark
SET spark.sql.session.timeZone=America/New_York;
SELECT CAST(0 AS TIMESTAMP), unix_timestamp(TIMESTAMP '2024-11-03 01:30:00'), hour(TIMESTAMP '2024-07-01 12:00:00Z'), TIMESTAMP '2024-03-09 12:00:00' + INTERVAL 1 DAY, TIMESTAMP '2024-03-10 01:00:00' + INTERVAL 2 HOURS;
--> :timestamp | :bigint | :int | :timestamp | :timestamp
--> 1969-12-31 19:00:00 | 1730611800 | 8 | 2024-03-10 12:00:00 | 2024-03-10 04:00:00
SELECT CAST(CAST(s AS TIMESTAMP) AS BIGINT), date_format(s, 'HH:mm XXX'), to_date(CAST(1720000 AS TIMESTAMP)) FROM (SELECT '2024-11-03 01:30:00' AS s FROM raw WHERE id = 1) t;
--> :bigint | :string | :date
--> 1730611800 | 01:30 -04:00 | 1970-01-20
SET spark.sql.session.timeZone=UTC;
