-- dialects: spark

-- case: partition columns get the narrowest type that holds their values
-- file: d/i=1/l=1/f=1/s=3000000000/d=2024-01-02/t=2024-01-02/z=007/rows.csv
--| a
-- file: d/i=-2/l=3000000000/f=2.5/s=2.5/d=__HIVE_DEFAULT_PARTITION__/t=2024-01-02 03%3A04%3A05/z=8/rows.csv
--| b
SELECT * FROM csv.`${TMP}/d`;
--> _c0:string | i:int | l:bigint   | f:double | s:string   | d:date     | t:timestamp         | z:int
--> a          | 1     | 1          | 1.0      | 3000000000 | 2024-01-02 | 2024-01-02 00:00:00 | 7
--> b          | -2    | 3000000000 | 2.5      | 2.5        | NULL       | 2024-01-02 03:04:05 | 8
SET spark.sql.sources.partitionColumnTypeInference.enabled=false;
SELECT i, z FROM csv.`${TMP}/d`;
--> i:string | z:string
--> -2       | 8
--> 1        | 007

-- case: basePath says where the partition folders start
-- file: d/a=1/b=x/rows.csv
--| one
-- file: d/a=2/b=y/rows.csv
--| two
SELECT * FROM csv.`${TMP}/d/a=1`;
--> _c0:string | b:string
--> one        | x
SELECT * FROM csv.`${TMP}/d/a=*`;
--> error badFile: Conflicting partition folders
CREATE TEMPORARY VIEW based (word STRING, a STRING) USING csv OPTIONS (path '${TMP}/d/a=*', basePath '${TMP}/d');
SELECT * FROM based WHERE b = 'y';
--> word:string | a:string | b:string
--> two         | 2        | y

-- case: other folders are read only when asked for
-- file: d/top.csv
--| top
-- file: d/top.txt
--| text
-- file: d/sub/deep.csv
--| deep
SELECT * FROM csv.`${TMP}/d`;
--> _c0:string
--> text
--> top
CREATE TEMPORARY VIEW deep USING csv OPTIONS (path '${TMP}/d', recursiveFileLookup 'true', pathGlobFilter '*.csv');
SELECT * FROM deep;
--> _c0:string
--> deep
--> top

-- case: an inferred table waits for REPAIR
-- file: d/p=1/rows.csv
--| one
CREATE TABLE inferred USING csv LOCATION '${TMP}/d';
SELECT * FROM inferred;
--> _c0:string | p:int
REPAIR TABLE inferred;
SELECT * FROM inferred;
--> _c0:string | p:int
--> one        | 1

-- case: a table with columns and no PARTITIONED BY over partition folders
-- file: d/p=1/rows.csv
--| one
CREATE TABLE declared (word STRING, p INT) USING csv LOCATION '${TMP}/d';
SELECT * FROM declared;
--> word:string | p:int
--> one         | 1

-- case: a view over files takes rows
-- file: d/rows.csv
--| one
CREATE TEMPORARY VIEW v USING csv OPTIONS (path '${TMP}/d');
INSERT INTO v VALUES ('two');
SELECT * FROM csv.`${TMP}/d`;
--> _c0:string
--> one
--> two

-- case: nothing to read, or something in the way
-- file: d/rows.csv
--| one
SELECT * FROM csv.`${TMP}/missing`;
--> error pathNotFound: missing
CREATE TABLE t USING csv LOCATION '${TMP}/d' AS SELECT 'two' AS word;
--> error locationExists: holds files
