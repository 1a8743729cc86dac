CREATE TABLE n (i INT, b BIGINT, t TINYINT, m DECIMAL(10,2), w DECIMAL(38,18), s STRING) STORED AS PARQUET;
INSERT INTO n VALUES (2147483647, 9223372036854775807, 127, 10.00, 12345678901234567890.5, '1.5');

-- case: integers wrap around
SELECT i + 1, i * 2, b + 1, t + t, -i - 2 FROM n;
--> :int | :int | :bigint | :tinyint | :int
--> -2147483648 | -2 | -9223372036854775808 | -2 | 2147483647

-- case: a zero divisor gives NULL
SELECT i / (t - t), i % (t - t), m / 0 FROM n;
--> :double | :int | :decimal(14,6)
--> NULL | NULL | NULL

-- case: decimal results have the servers' precision and scale
SELECT m + 1, m * 1.50, m / 3, m / i, m % 3, 1.0 / 3.0, b + m FROM n;
--hive> :decimal(11,2) | :decimal(13,3) | :decimal(14,6) | :decimal(21,13) | :decimal(3,2) | :decimal(7,6) | :decimal(22,2)
--hive> 11.00 | 15.000 | 3.333333 | 0.0000000046566 | 1.00 | 0.333333 | 9223372036854775817.00
--spark> :decimal(11,2) | :decimal(14,4) | :decimal(14,6) | :decimal(21,13) | :decimal(3,2) | :decimal(8,6) | :decimal(23,2)
--spark> 11.00 | 15.0000 | 3.333333 | 0.0000000046566 | 1.00 | 0.333333 | 9223372036854775817.00

-- case: decimals wider than 38 digits round, or give NULL
SELECT w * 0.001, w * w, w / 7, w + w, w - CAST(m AS DECIMAL(38,2)) FROM n;
--> :decimal(38,17) | :decimal(38,6) | :decimal(38,18) | :decimal(38,17) | :decimal(38,6)
--> 12345678901234567.89050000000000000 | NULL | 1763668414462081127.214285714285714286 | 24691357802469135781.00000000000000000 | 12345678901234567880.500000

-- case: text beside a number
SELECT s + 1, s = 1, s > 1, i IN ('2147483647', '1') FROM n;
--> :double | :boolean | :boolean | :boolean
--hive> 2.5 | false | true | true
--spark> 2.5 | true | false | true

-- case: NULL in logic and lists
SELECT NULL AND false, NULL OR false, 1 IN (2, NULL), 1 NOT IN (1, NULL), NULL <=> NULL, 2 BETWEEN NULL AND 1;
--> :boolean | :boolean | :boolean | :boolean | :boolean | :boolean
--> false | NULL | NULL | false | true | false

-- case: operators bind by the dialect's precedence
SELECT 2 + 3 * 4, 1 | 2 & 4, 2 * 3 ^ 1, NOT 1 > 2 AND true, -2147483648;
--hive> :int | :int | :int | :boolean | :bigint
--hive> 14 | 1 | 4 | true | -2147483648
--spark> :int | :int | :int | :boolean | :int
--spark> 14 | 1 | 7 | true | -2147483648

-- case: dates and intervals
SELECT DATE '2024-01-31' + INTERVAL '1' MONTH, DATE '2024-01-31' + INTERVAL '1' DAY, TIMESTAMP '2024-01-01 00:00:00' - INTERVAL '1 02:03:04.5' DAY TO SECOND;
--hive> :date | :timestamp | :timestamp
--hive> 2024-02-29 | 2024-02-01 00:00:00 | 2023-12-30 21:56:55.5
--spark> :date | :date | :timestamp
--spark> 2024-02-29 | 2024-02-01 | 2023-12-30 21:56:55.5

-- case: subscripts count from 0
SELECT array(7, 8)[0], array(7, 8)[i], map('a', 1)['b'], array(array(m))[0][0] FROM n;
--> :int | :int | :int | :decimal(10,2)
--> 7 | NULL | NULL | 10.00
