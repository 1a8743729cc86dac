CREATE TABLE staff (id INT, name STRING, team STRING, pay INT) STORED AS PARQUET;
INSERT INTO staff VALUES (1, 'Ada', 'data', 90), (2, 'Bo', 'data', 70), (3, 'Cy', 'ops', NULL), (4, 'Di', NULL, 70);
CREATE TABLE teams (team STRING, storey INT) STORED AS PARQUET;
INSERT INTO teams VALUES ('data', 1), ('legal', 2), (NULL, 3);

-- case: where NULL sorts
SELECT id FROM staff ORDER BY pay, id;
--> :int
--hive> 2
--hive> 4
--hive> 1
--hive> 3
--spark> 3
--spark> 2
--spark> 4
--spark> 1
SELECT id, rank() OVER (ORDER BY pay DESC) FROM staff ORDER BY id;
--> :int | :int
--hive> 1 | 2
--hive> 2 | 3
--hive> 3 | 1
--hive> 4 | 3
--spark> 1 | 1
--spark> 2 | 2
--spark> 3 | 4
--spark> 4 | 2

-- case: the names of result columns
SELECT * FROM teams WHERE storey = 1;
--hive> teams.team:string | teams.storey:int
--hive> data | 1
--spark> team:string | storey:int
--spark> data | 1
SELECT s.id, Name, pay + 1, CAST(pay AS STRING), upper(name) AS Loud FROM staff s WHERE id = 1;
--hive> s.id:int | name:string | _c2:int | pay:string | loud:string
--hive> 1 | Ada | 91 | 90 | ADA
--spark> id:int | Name:string | (pay + 1):int | pay:string | Loud:string
--spark> 1 | Ada | 91 | 90 | ADA

-- case: ORDER BY reads aliases, positions and columns that are not selected
SELECT -id AS id FROM staff ORDER BY id LIMIT 2;
--> :int
--> -4
--> -3
SELECT name, id FROM staff ORDER BY 2 DESC LIMIT 1;
--> :string | :int
--> Di | 4
SELECT name FROM staff ORDER BY id DESC LIMIT 2 OFFSET 1;
--> :string
--> Cy
--> Bo

-- case: a number in GROUP BY is a constant to Hive and a position to Spark
SELECT 'all', sum(pay) FROM staff GROUP BY 1 HAVING count(1) > 0;
--> :string | :bigint
--> all | 230

-- case: grouping sets and their id
SELECT team, pay, grouping__id, grouping(pay), count(*) FROM staff GROUP BY team, pay GROUPING SETS ((team), ());
--hive> :string | :int | :bigint | :bigint | :bigint
--hive> NULL | NULL | 1 | 1 | 1
--hive> NULL | NULL | 3 | 1 | 4
--hive> data | NULL | 1 | 1 | 2
--hive> ops | NULL | 1 | 1 | 1
--spark> :string | :int | :bigint | :tinyint | :bigint
--spark> NULL | NULL | 1 | 1 | 1
--spark> NULL | NULL | 3 | 1 | 4
--spark> data | NULL | 1 | 1 | 2
--spark> ops | NULL | 1 | 1 | 1
SELECT team, count(*) FROM staff WHERE id < 0 GROUP BY ROLLUP (team);
--> :string | :bigint
--hive> NULL | 0

-- case: outer and semi joins
SELECT id, storey FROM staff s FULL JOIN teams t ON s.team = t.team;
--> :int | :int
--> 1 | 1
--> 2 | 1
--> 3 | NULL
--> 4 | NULL
--> NULL | 2
--> NULL | 3
SELECT id FROM staff s LEFT SEMI JOIN teams t ON s.team <=> t.team;
--> :int
--> 1
--> 2
--> 4

-- case: a full join with USING merges its keys
-- dialects: spark
SELECT team, s.team, t.team FROM staff s FULL JOIN teams t USING (team) WHERE id IS NULL OR id = 3;
--> :string | :string | :string
--> NULL | NULL | NULL
--> legal | NULL | legal
--> ops | ops | NULL

-- case: NOT IN a subquery with a NULL keeps nothing
SELECT id FROM staff WHERE team NOT IN (SELECT team FROM teams);
--> :int

-- case: IN of several columns is false where any column differs
-- dialects: spark
SELECT id FROM staff WHERE (team, id) NOT IN (SELECT team, storey FROM teams);
--> :int
--> 2
--> 4

-- case: correlated subqueries, with calls that bind their arguments
SELECT id, (SELECT count(*) FROM staff o WHERE o.team = s.team) FROM staff s;
--> :int | :bigint
--> 1 | 2
--> 2 | 2
--> 3 | 1
--> 4 | 0
SELECT id FROM staff s WHERE EXISTS (SELECT 1 FROM teams t WHERE CAST(t.storey * 1E7 AS STRING) = CAST(s.id * 1E7 AS STRING));
--> :int
--> 1
--> 2
--> 3

-- case: set operations group by the dialect's precedence
SELECT 1 AS n UNION SELECT 2 AS n INTERSECT SELECT 2 AS n;
--> :int
--hive> 2
--spark> 1
--spark> 2
SELECT pay FROM staff EXCEPT ALL SELECT 70 AS pay;
--> :int
--> 70
--> 90
--> NULL

-- case: common tables, read once and twice
WITH a AS (SELECT id FROM staff WHERE id < 3), b (n) AS (SELECT id * 10 FROM a) SELECT id FROM a UNION ALL SELECT n FROM b;
--> :int
--> 1
--> 10
--> 2
--> 20

-- case: frames of rows and of values
SELECT id, sum(pay) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW), count(*) OVER (ORDER BY pay RANGE BETWEEN 20 PRECEDING AND CURRENT ROW), lag(name, 1, '-') OVER (ORDER BY id) FROM staff;
--> :int | :bigint | :bigint | :string
--> 1 | 90 | 3 | -
--> 2 | 160 | 2 | Ada
--> 3 | 70 | 1 | Bo
--> 4 | 70 | 2 | Cy
SELECT team, sum(sum(pay)) OVER () FROM staff GROUP BY team;
--> :string | :bigint
--> NULL | 230
--> data | 230
--> ops | 230

-- case: lateral views
SELECT id, i, part FROM staff LATERAL VIEW OUTER posexplode(split(team, 'a')) p AS i, part WHERE id > 1;
--> :int | :int | :string
--> 2 | 0 | d
--> 2 | 1 | t
--> 2 | 2 | ""
--> 3 | 0 | ops
--> 4 | NULL | NULL

-- case: pivot and unpivot
-- dialects: spark
SELECT * FROM (SELECT team, pay FROM staff) PIVOT (count(*) FOR pay IN (70, 90 AS top));
--> :string | :bigint | :bigint
--> NULL | 1 | NULL
--> data | 1 | 1
--> ops | NULL | NULL
SELECT * FROM (SELECT name, id, pay FROM staff WHERE id > 2) UNPIVOT (amount FOR kind IN (id, pay));
--> :string | :string | :int
--> Cy | id | 3
--> Di | id | 4
--> Di | pay | 70

-- case: lateral subqueries and aliases
-- dialects: spark
SELECT id, twice, twice + 1 AS odd, odd * 2 FROM staff, LATERAL (SELECT pay * 2 AS twice) WHERE id = 1;
--> :int | :int | :int | :int
--> 1 | 180 | 181 | 362

-- case: ALL and ANY of a subquery
-- dialects: hive
SELECT id FROM staff WHERE id > ALL (SELECT storey FROM teams);
--> :int
--> 4
SELECT id FROM staff WHERE id < ANY (SELECT storey FROM teams);
--> :int
--> 1
--> 2

-- case: a regular expression for columns
-- dialects: hive
SET hive.support.quoted.identifiers=none;
SELECT `(id|pay)?+.+` FROM staff WHERE id = 1;
--> :string | :string
--> Ada | data
SET hive.support.quoted.identifiers=column;
