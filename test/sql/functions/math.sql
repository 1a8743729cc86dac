-- case: doubles round by their shortest digits
SELECT x, round(x, 2) AS up, bround(x, 2) AS even, round(x, -1) AS tens
FROM (SELECT stack(5, 2.675D, -0.125D, -0.001D, 25D, 1e300D) AS x) t;
--> x:double | up:double | even:double | tens:double
--> -0.001   | 0.0       | 0.0         | 0.0
--> -0.125   | -0.13     | -0.12       | 0.0
--> 1.0E300  | 1.0E300   | 1.0E300     | 1.0E300
--> 2.675    | 2.68      | 2.68        | 0.0
--> 25.0     | 25.0      | 25.0        | 30.0

-- case: rounding exact numbers
SELECT round(99.95, 1), round(1.5, 3), bround(-25, -1), round(125Y, -1), round(12.5, -3), ceil(-0.5), floor(1e30D);
--hive> :decimal(4,1) | :decimal(4,3) | :int | :tinyint | :decimal(3,0) | :decimal(1,0) | :bigint
--hive> 100.0         | 1.500         | -20  | -126     | 0             | 0             | 9223372036854775807
--spark> :decimal(4,1) | :decimal(3,1) | :int | :tinyint | :decimal(4,0) | :decimal(1,0) | :bigint
--spark> 100.0         | 1.5           | -20  | -126     | 0             | 0             | 9223372036854775807

-- case: arguments outside a function's domain
SELECT sqrt(-1), asin(2), ln(0), log(1, 8), sin(CAST('Infinity' AS DOUBLE)), pow(1, CAST('NaN' AS DOUBLE)), factorial(21);
--hive> :double | :double | :double | :double | :double | :double | :bigint
--hive> NULL    | NULL    | NULL    | NULL    | NaN     | NaN     | NULL
--spark> :double | :double | :double | :double  | :double | :double | :bigint
--spark> NaN     | NaN     | NULL    | Infinity | NaN     | NaN     | NULL

-- case: pmod with each sign
SELECT n, pmod(n, 3) AS a, pmod(n, -3) AS b, pmod(n, 0) AS c, pmod(n, 2.25) AS d
FROM (SELECT stack(2, 7, -7) AS n) t;
--hive> n:int | a:int | b:int | c:int | d:decimal(12,2)
--hive> -7    | 2     | -1    | NULL  | 2.00
--hive> 7     | 1     | -2    | NULL  | 0.25
--spark> n:int | a:int | b:int | c:int | d:decimal(3,2)
--spark> -7    | 2     | -1    | NULL  | 2.00
--spark> 7     | 1     | 1     | NULL  | 0.25

-- case: shifts wrap their distance
SELECT shiftleft(-5, 33), shiftleft(-5L, -1), shiftright(-5, 64), shiftrightunsigned(-5L, 1);
--> :int | :bigint              | :int | :bigint
--> -10  | -9223372036854775808 | -5   | 9223372036854775805

-- case: conv of signs, junk and overflow
SELECT s, conv(s, 16, 10) AS plain, conv(s, 16, -10) AS signed
FROM (SELECT stack(5, '-ff', '1z', ' 12', 'fffffffffffffffff', '8000000000000000') AS s) t;
--hive> s:string          | plain:string         | signed:string
--hive> " 12"             | 0                    | 0
--hive> -ff               | 18446744073709551361 | -255
--hive> 1z                | 1                    | 1
--hive> 8000000000000000  | 9223372036854775808  | -9223372036854775808
--hive> fffffffffffffffff | 18446744073709551615 | -1
--spark> s:string          | plain:string         | signed:string
--spark> " 12"             | 18                   | 18
--spark> -ff               | 18446744073709551361 | -255
--spark> 1z                | 1                    | 1
--spark> 8000000000000000  | 9223372036854775808  | -9223372036854775808
--spark> fffffffffffffffff | 18446744073709551615 | -1

-- case: a seed gives the server's own number
SELECT rand(0), rand(-7);
--hive> :double           | :double
--hive> 0.730967787376657 | 0.2691218093260761
--spark> :double            | :double
--spark> 0.7604953758285915 | 0.14773215621571878

-- case: checked arithmetic
-- dialects: spark
SELECT try_add(2147483647, 1), try_add(2147483647, 1L), try_multiply(INTERVAL '106751991' DAY, 2), try_divide(INTERVAL '3' DAY, 2);
--> :int | :bigint    | :interval day to second | :interval day to second
--> NULL | 2147483648 | NULL                    | 1 12:00:00.000000000

-- case: each row gets its own id and its own seeded number
-- dialects: spark
SELECT count(DISTINCT id), min(id), count(DISTINCT r)
FROM (SELECT monotonically_increasing_id() AS id, rand(1) AS r FROM range(5000));
--> :bigint | :bigint | :bigint
--> 5000    | 0       | 5000
