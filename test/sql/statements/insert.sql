CREATE TABLE t (id INT, name STRING) PARTITIONED BY (a STRING, b INT);
SET hive.exec.dynamic.partition.mode=nonstrict;

-- case: dynamic columns go by the table's order, and a column list by name
INSERT INTO t PARTITION (b, a) VALUES (1, 'one', 'x', 5);
INSERT INTO t PARTITION (a = 'y', b) (b, id) VALUES (6, 2);
SELECT id, name, a, b FROM t;
--> id:int | name:string | a:string | b:int
--> 1      | one         | x        | 5
--> 2      | NULL        | y        | 6

-- case: what a PARTITION clause may not be
INSERT INTO t PARTITION (a, b = 1) VALUES (1, 'one', 'x');
--> error invalid: parent of the static partition
INSERT INTO t PARTITION (a = 'x') VALUES (1, 'one', 1);
--> error invalid: each of a, b
INSERT INTO t PARTITION (a = 'x', b = 1) VALUES (1);
--> error insertArity at 1:12: takes 2 columns
SET hive.exec.dynamic.partition.mode=strict;
INSERT INTO t VALUES (1, 'one', 'x', 1);
--spark> error invalid: strict mode
INSERT INTO t PARTITION (a, b) VALUES (1, 'one', 'x', 1);
--> error invalid: strict mode

-- case: an overwrite replaces the partitions that get rows, or the one that it names
INSERT INTO t VALUES (1, 'old', 'x', 1), (2, 'old', 'x', 2), (3, 'old', 'y', 1);
INSERT OVERWRITE TABLE t PARTITION (a = 'x', b) VALUES (4, 'new', 2);
INSERT OVERWRITE TABLE t PARTITION (a = 'y', b = 1) SELECT id, name FROM t WHERE id < 0;
SELECT id, name, a, b FROM t;
--> id:int | name:string | a:string | b:int
--> 1      | old         | x        | 1
--> 4      | new         | x        | 2
SHOW PARTITIONS t;
--> partition:string
--> a=x/b=1
--> a=x/b=2
--> a=y/b=1

-- case: a source in static mode also drops the partitions that get none
-- dialects: spark
CREATE TABLE s (id INT, a STRING, b INT) USING parquet PARTITIONED BY (a, b);
INSERT INTO s VALUES (1, 'x', 1), (2, 'x', 2), (3, 'y', 1);
INSERT OVERWRITE s PARTITION (a = 'x', b) VALUES (4, 2);
SHOW PARTITIONS s;
--> partition:string
--> a=x/b=2
--> a=y/b=1
SET spark.sql.sources.partitionOverwriteMode=dynamic;
INSERT OVERWRITE s BY NAME SELECT 1 AS b, 'y' AS a, 5 AS id;
SELECT * FROM s;
--> id:int | a:string | b:int
--> 4      | x        | 2
--> 5      | y        | 1

-- case: several inserts share a FROM and a WITH
CREATE TABLE plain (id INT);
WITH numbers AS (SELECT 1 AS n UNION ALL SELECT 2 AS n)
FROM numbers
INSERT INTO TABLE plain SELECT n WHERE n > 1
INSERT INTO TABLE t PARTITION (a = 'x', b = 1) SELECT n, 'one' WHERE n = 1
INSERT OVERWRITE TABLE t PARTITION (a = 'x', b = 2) SELECT n, 'all';
SELECT id FROM plain;
--> id:int
--> 2
SELECT id, name, b FROM t;
--> id:int | name:string | b:int
--> 1      | all         | 2
--> 1      | one         | 1
--> 2      | all         | 2

-- case: a directory is overwritten
-- file: out/stale.txt
--| stale
INSERT OVERWRITE DIRECTORY '${TMP}/out' ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' SELECT 1 AS n, 'one' AS s;
CREATE EXTERNAL TABLE written (line STRING) LOCATION '${TMP}/out';
SELECT line FROM written;
--> line:string
--> 1,one

-- case: LOAD copies what is LOCAL, and moves the rest
-- file: in/a.txt
--| 1
-- file: in/b.txt
--| 2
CREATE TABLE plain (id INT);
LOAD DATA LOCAL INPATH '${TMP}/in/*.txt' INTO TABLE plain;
LOAD DATA INPATH '${TMP}/in/a.txt' INTO TABLE plain;
LOAD DATA INPATH '${TMP}/in/a.txt' OVERWRITE INTO TABLE plain;
--> error pathNotFound: a.txt
SELECT id FROM plain;
--> id:int
--> 1
--> 1
--> 2

-- case: LOAD without a PARTITION clause reads the values from the rows
-- file: rows.txt
--| 1,x
--| 2,y
CREATE TABLE parts (id INT) PARTITIONED BY (p STRING) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',';
LOAD DATA LOCAL INPATH '${TMP}/rows.txt' INTO TABLE parts;
--spark> error invalid: PARTITION clause
SELECT id, p FROM parts;
--hive> id:int | p:string
--hive> 1      | x
--hive> 2      | y
--spark> id:int | p:string

-- case: LOAD refuses a file of another format
-- dialects: hive
-- file: rows.txt
--| 1
CREATE TABLE columnar (id INT) STORED AS ORC;
LOAD DATA LOCAL INPATH '${TMP}/rows.txt' INTO TABLE columnar;
--> error badFile: Wrong file format
