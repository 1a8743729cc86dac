-- The order of arrays and structs, ordered sets, and constants beside CHAR columns and decimals.
CREATE TABLE items (id INT, n INT, c CHAR(5), d DECIMAL(5,2), e DECIMAL(7,1));
INSERT INTO items VALUES (1, 0, 'ab', 1.5, 2.5), (2, NULL, 'x', NULL, 4), (3, 5, 'ab ', 3.25, 1);

-- case: a NULL inside an array or a struct is the least value
-- dialects: spark
SELECT id, array(1, n) < array(1, 0) AS less, struct(n) >= struct(0 AS n) AS more FROM items;
--> :int | :boolean | :boolean
--> 1 | false | true
--> 2 | true | false
--> 3 | false | true
SELECT id, row_number() OVER (ORDER BY array(1, n)) AS place FROM items;
--> :int | :int
--> 1 | 2
--> 2 | 1
--> 3 | 3
SELECT min(array(n)) AS low, max(struct(n, id)) AS high, min_by(id, array(n)) AS first FROM items;
--> :array<int> | :struct<n:int,id:int> | :int
--> [null] | {"n":5,"id":3} | 2
SELECT id, greatest(array(1, n), array(1, 0)) AS high, least(array(1, n), array(1, 0), NULL) AS low FROM items;
--> :int | :array<int> | :array<int>
--> 1 | [1,0] | [1,0]
--> 2 | [1,0] | [1,null]
--> 3 | [1,5] | [1,0]
SELECT sort_array(array(array(0), array(n))) AS sorted, array_min(array(struct(0 AS n), struct(n))) AS low FROM items;
--> :array<array<int>> | :struct<n:int>
--> [[0],[0]] | {"n":0}
--> [[0],[5]] | {"n":0}
--> [[null],[0]] | {"n":null}

-- case: a constant that meets a CHAR column loses its padding
SELECT id, c = 'ab ' AS equal, c IN ('ab ', 'y') AS among, c <> 'ab ' AS other, c >= 'ab ' AS later FROM items;
--> :int | :boolean | :boolean | :boolean | :boolean
--> 1 | true | true | false | true
--> 2 | false | false | true | true
--> 3 | true | true | false | true

-- case: a computed constant has only its own digits in a sum with a decimal, and a written one anywhere
-- dialects: hive
SELECT ceil(12345.6789) + d, round(1.25, 1) + d, greatest(3, 40) - d, ascii('a') + d, length('abc') + d FROM items;
--> :decimal(8,2) | :decimal(6,2) | :decimal(6,2) | :decimal(6,2) | :decimal(6,2)
--> 12347.50 | 2.80 | 38.50 | 98.50 | 4.50
--> 12349.25 | 4.55 | 36.75 | 100.25 | 6.25
--> NULL | NULL | NULL | NULL | NULL
SELECT abs(-1.50) + d, floor(-1.5) + d, bround(2.5) - d, 1.5 * 2.0 + d, CAST(0 AS DECIMAL(7,2)) + d FROM items;
--> :decimal(6,2) | :decimal(6,2) | :decimal(6,2) | :decimal(6,2) | :decimal(6,2)
--> 3.00 | -0.50 | 0.50 | 4.50 | 1.50
--> 4.75 | 1.25 | -1.25 | 6.25 | 3.25
--> NULL | NULL | NULL | NULL | NULL
SELECT -3 * d, CAST(3 AS BIGINT) * d, (1 + 2) * d, ceil(12345.6789) * d, 1.5 * 2.0 / d, 1 + 2 + 1.5 FROM items;
--> :decimal(7,2) | :decimal(7,2) | :decimal(16,2) | :decimal(12,2) | :decimal(12,7) | :decimal(12,1)
--> -4.50 | 4.50 | 4.50 | 18519.00 | 2.0000000 | 4.5
--> -9.75 | 9.75 | 9.75 | 40124.50 | 0.9230769 | 4.5
--> NULL | NULL | NULL | NULL | NULL | 4.5

-- case: the mean of one side of the pairs has the type of avg
SELECT regr_avgx(d, e) AS x, regr_avgy(d, e) AS y, regr_avgx(id, n) AS whole FROM items;
--> :decimal(11,5) | :decimal(9,6) | :double
--> 1.75000 | 2.375000 | 2.5

-- case: IDENTIFIER makes a name of a string
-- dialects: spark
SELECT IDENTIFIER('id') FROM IDENTIFIER('items');
--> :int
--> 1
--> 2
--> 3

-- case: zones and eras in a date pattern
-- dialects: spark
SELECT date_format(TIMESTAMP '2024-02-29 10:00:00', 'G z O ZZZZ') AS shown;
--> :string
--> AD UTC GMT GMT

-- case: the rank that a row would have, and percentiles without WITHIN GROUP
-- dialects: hive
CREATE TABLE h (v INT, s STRING);
INSERT INTO h VALUES (1, 'a'), (3, 'b'), (3, 'c'), (NULL, 'd'), (8, NULL), (5, 'e');
SELECT rank(3) WITHIN GROUP (ORDER BY v), dense_rank(4) WITHIN GROUP (ORDER BY v),
  percent_rank(3) WITHIN GROUP (ORDER BY v), cume_dist(3) WITHIN GROUP (ORDER BY v) FROM h;
--> :bigint | :bigint | :double | :double
--> 2 | 3 | 0.16666666666666666 | 0.5714285714285714
SELECT rank(4) WITHIN GROUP (ORDER BY v NULLS FIRST), rank(3, 'c') WITHIN GROUP (ORDER BY v, s),
  rank(CAST(NULL AS INT)) WITHIN GROUP (ORDER BY v) FROM h;
--> :bigint | :bigint | :bigint
--> 5 | 3 | 6
SELECT rank(3) WITHIN GROUP (ORDER BY v), percent_rank(3) WITHIN GROUP (ORDER BY v),
  cume_dist(3) WITHIN GROUP (ORDER BY v) FROM h WHERE v > 100;
--> :bigint | :double | :double
--> 1 | NaN | 1.0
SELECT percentile_cont(v, 0.3), percentile_disc(v, 0.3) FROM h;
--> :double | :double
--> 3.0 | 3.0

-- case: a struct's field is named without AS
-- dialects: spark
SELECT struct(1 x, n y).y FROM items WHERE id = 3;
--> :int
--> 5
