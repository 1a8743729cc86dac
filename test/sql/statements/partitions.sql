CREATE TABLE t (id INT) PARTITIONED BY (day STRING, h INT);

-- case: a value is spelt by its type
ALTER TABLE t ADD PARTITION (h = '01', day = '01') PARTITION (day = 'a/b: 5%', h = 2);
ALTER TABLE t ADD PARTITION (day = '01', h = 1);
--> error partitionExists: day=01/h=1
ALTER TABLE t ADD PARTITION (day = 'x', h = 'one');
--> error badValue: 'one'
ALTER TABLE t ADD PARTITION (day = '', h = 1);
--> error badValue: empty
ALTER TABLE t ADD PARTITION (day = 'x');
--> error invalid: day, h
SHOW PARTITIONS t;
--> partition:string
--> day=01/h=1
--> day=a%2Fb%3A 5%25/h=2

-- case: a constant and a row spell one value alike
SET hive.exec.dynamic.partition.mode=nonstrict;
CREATE TABLE typed (id INT) PARTITIONED BY (n DECIMAL(5, 2), at_time TIMESTAMP, f DOUBLE, ok BOOLEAN) STORED AS PARQUET;
INSERT INTO typed PARTITION (n = 1.5, at_time = '2020-01-02', f = 1, ok = true) VALUES (1);
INSERT INTO typed VALUES (2, 1.5, TIMESTAMP '2020-01-02 00:00:00', 1, true);
SHOW PARTITIONS typed;
--hive> partition:string
--hive> n=1.5/at_time=2020-01-02 00%3A00%3A00/f=1.0/ok=true
--spark> partition:string
--spark> n=1.50/at_time=2020-01-02 00%3A00%3A00/f=1.0/ok=true

-- case: part of a clause drops all that it matches
ALTER TABLE t ADD PARTITION (day = 'a', h = 1) PARTITION (day = 'a', h = 2) PARTITION (day = 'b', h = 1);
ALTER TABLE t DROP PARTITION (h = 1);
ALTER TABLE t DROP PARTITION (day = 'z', h = 1);
--spark> error partitionNotFound: day=z
SHOW PARTITIONS t;
--> partition:string
--> day=a/h=2

-- case: comparisons go by type
-- dialects: hive
ALTER TABLE t ADD PARTITION (day = 'a', h = 2) PARTITION (day = 'a', h = 9) PARTITION (day = 'a', h = 10) PARTITION (day = 'b', h = 11);
SHOW PARTITIONS t WHERE h > 2 AND day = 'a';
--> partition:string
--> day=a/h=10
--> day=a/h=9
ALTER TABLE t DROP PARTITION (h >= 9, day != 'b');
SHOW PARTITIONS t;
--> partition:string
--> day=a/h=2
--> day=b/h=11

-- case: renaming and truncating
-- file: rows.txt
--| 7
LOAD DATA LOCAL INPATH '${TMP}/rows.txt' INTO TABLE t PARTITION (day = 'a', h = 1);
LOAD DATA LOCAL INPATH '${TMP}/rows.txt' INTO TABLE t PARTITION (day = 'b', h = 1);
ALTER TABLE t PARTITION (day = 'a', h = 1) RENAME TO PARTITION (day = 'c', h = 3);
TRUNCATE TABLE t PARTITION (day = 'b');
SHOW PARTITIONS t;
--> partition:string
--> day=b/h=1
--> day=c/h=3
SELECT id, day, h FROM t;
--> id:int | day:string | h:int
--> 7      | c          | 3

-- case: a partition moves to another table
-- dialects: hive
-- file: rows.txt
--| 7
LOAD DATA LOCAL INPATH '${TMP}/rows.txt' INTO TABLE t PARTITION (day = 'a', h = 1);
CREATE TABLE u LIKE t;
ALTER TABLE u EXCHANGE PARTITION (day = 'a', h = 1) WITH TABLE t;
SHOW PARTITIONS t;
--> partition:string
DROP TABLE t;
SELECT id, day, h FROM u;
--> id:int | day:string | h:int
--> 7      | a          | 1

-- case: a repaired partition is found by its value, whatever its folder is called
-- file: e/h=07/rows.txt
--| 1
-- file: e/h=8/rows.txt
--| 2
CREATE EXTERNAL TABLE e (id INT) PARTITIONED BY (h INT) LOCATION '${TMP}/e';
SELECT id FROM e;
--> id:int
MSCK REPAIR TABLE e;
SELECT id, h FROM e WHERE h >= 7;
--> id:int | h:int
--> 1      | 7
--> 2      | 8
SHOW PARTITIONS e;
--hive> partition:string
--hive> h=7
--hive> h=8
--spark> partition:string
--spark> h=07
--spark> h=8

-- case: only spaces may be cut from a VARCHAR constant
-- dialects: spark
CREATE TABLE short (c CHAR(3), v VARCHAR(3)) USING parquet PARTITIONED BY (v);
INSERT INTO short PARTITION (v = 'abcd') VALUES ('a');
--> error badValue: varchar(3)
INSERT INTO short PARTITION (v = 'ab    ') VALUES ('a');
SELECT concat('[', v, ']') AS v FROM short;
--> v:string
--> [ab ]

-- case: a range of partitions goes by the column's type, not by its text
SET hive.exec.dynamic.partition.mode=nonstrict;
CREATE TABLE ranged (id INT) PARTITIONED BY (n INT, day DATE, code STRING);
INSERT INTO ranged PARTITION (n, day, code) VALUES
  (1, -10, DATE '1999-12-31', '10'), (2, 9, DATE '2024-02-29', '9'), (3, 10, DATE '2024-10-01', 'é'), (4, 100, DATE '2025-01-01', 'z');
INSERT INTO ranged PARTITION (n, day, code) VALUES (5, NULL, NULL, 'a');
SELECT id FROM ranged WHERE n >= 9 AND n < 100;
--> id:int
--> 2
--> 3
SELECT id FROM ranged WHERE 0 > n;
--> id:int
--> 1
SELECT id FROM ranged WHERE n < 5000000000 AND n > 10;
--> id:int
--> 4
SELECT id FROM ranged WHERE day BETWEEN '2024-02-29' AND '2024-10-01' AND code > '9';
--> id:int
--> 3
SELECT id FROM ranged WHERE code >= 'a' AND code <= 'z';
--> id:int
--> 4
--> 5
