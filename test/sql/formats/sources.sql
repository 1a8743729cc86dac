-- dialects: spark

-- case: CSV quotes that are not where they should be
-- file: rows.csv
--| a,"b"x,c
--| "a""b","",
--| "a\\b","a\nb",c\
--| a"b,"x"  ,"y\"z"
SELECT * FROM csv.`${TMP}/rows.csv`;
--> _c0:string   | _c1:string | _c2:string
--> a            | "\"b\"x"   | c
--> "\"a\"\"b\"" | NULL       | NULL
--> "a\\b"       | "a\\nb"    | "c\\"
--> "a\"b"       | x          | "y\"z"

-- case: CSV inference widens a column and never narrows it
-- file: rows.csv
--| 1,1,1,2022-01-31,true,2022,"1,000"
--| 3000000000,1.5,12345678901234567890,2022-01-31 10:20:30,1,2022-01-31,"2,000"
CREATE TEMPORARY VIEW v USING csv OPTIONS (path '${TMP}/rows.csv', inferSchema 'true');
SELECT * FROM v WHERE _c0 = 1;
--> _c0:bigint | _c1:double | _c2:decimal(20,0) | _c3:timestamp | _c4:string | _c5:string | _c6:string
--> 1 | 1.0 | 1 | 2022-01-31 00:00:00 | true | 2022 | 1,000

-- case: a malformed CSV record counts only for the columns that a query uses
-- file: rows.csv
--| 1,2
--| 3,x
CREATE TEMPORARY VIEW v (a INT, b INT) USING csv OPTIONS (path '${TMP}/rows.csv', mode 'DROPMALFORMED');
SELECT * FROM v;
--> a:int | b:int
--> 1     | 2
SELECT count(*) AS n FROM v;
--> n:bigint
--> 2

-- case: CSV is written with Spark's quoting and spellings
CREATE TABLE t USING csv LOCATION '${TMP}/out' AS SELECT '#a' a, ' b ' b, 'q\\"' c, '  ' d, NULL + 1 e,
CAST(0.00000001 AS DECIMAL(10,9)) f, TIMESTAMP_NTZ '2020-01-02 03:04:05.678912' g, INTERVAL '1 2:3:4.5' DAY TO SECOND h;
SELECT * FROM text.`${TMP}/out`;
--> value:string
--> "\"#a\",b,\"q\\\\\\\"\",\"\",,1.0E-8,2020-01-02T03:04:05.678,INTERVAL '1 02:03:04.5' DAY TO SECOND"
SELECT h = INTERVAL '1 2:3:4.5' DAY TO SECOND AS same FROM t;
--> same:boolean
--> true

-- case: JSON keeps what fits of a record, and its text
-- file: rows.json
--| {"i":1.5,"s":{"a": [1e2, 2.50]},"t":1600000000,"p":{"x":"no","y":2}}
--| {"i":1} {"i":2}
--| {"i":01}
--| []
CREATE TEMPORARY VIEW v (i INT, s STRING, t TIMESTAMP, p STRUCT<x:INT,y:INT>, _corrupt_record STRING)
USING json OPTIONS (path '${TMP}/rows.json');
SELECT i, s, t, p, substr(_corrupt_record, 1, 8) AS bad FROM v;
--> i:int | s:string | t:timestamp | p:struct<x:int,y:int> | bad:string
--> NULL | {"a":[100.0,2.5]} | 2020-09-13 12:26:40 | {"x":null,"y":2} | {"i":1.5
--> 1    | NULL | NULL | NULL | NULL
--> NULL | NULL | NULL | NULL | {"i":01}

-- case: timestamps in text follow the pattern and the zone of the options
-- file: rows.csv
--| 31 Mar 2024 01:30 PM
CREATE TEMPORARY VIEW v (t TIMESTAMP) USING csv
OPTIONS (path '${TMP}/rows.csv', timestampFormat 'dd MMM yyyy hh:mm a', timeZone 'Europe/Paris');
SELECT t FROM v;
--> t:timestamp
--> 2024-03-31 11:30:00

-- case: types that ORC, Avro and Parquet lack are found again
CREATE TEMPORARY VIEW v AS SELECT INTERVAL '1-2' YEAR TO MONTH AS span, TIMESTAMP_NTZ '2020-01-02 03:04:05' AS wall;
INSERT OVERWRITE DIRECTORY '${TMP}/o' USING orc SELECT * FROM v;
INSERT OVERWRITE DIRECTORY '${TMP}/a' USING avro SELECT * FROM v;
INSERT OVERWRITE DIRECTORY '${TMP}/p' USING parquet SELECT * FROM v;
SELECT typeof(span) AS a, typeof(wall) AS b
FROM (SELECT * FROM orc.`${TMP}/o` UNION SELECT * FROM avro.`${TMP}/a` UNION SELECT * FROM parquet.`${TMP}/p`);
--> a:string | b:string
--> interval year to month | timestamp_ntz

-- case: mergeSchema adds the columns of every file, and names one that disagrees
INSERT OVERWRITE DIRECTORY '${TMP}/m/k=1' USING orc SELECT 1 AS a;
INSERT OVERWRITE DIRECTORY '${TMP}/m/k=2' USING orc SELECT 'x' AS b;
CREATE TEMPORARY VIEW v USING orc OPTIONS (path '${TMP}/m', mergeSchema 'true');
SELECT a, b, k FROM v;
--> a:int | b:string | k:int
--> 1     | NULL     | 1
--> NULL  | x        | 2
INSERT OVERWRITE DIRECTORY '${TMP}/m/k=3' USING orc SELECT 'y' AS a;
CREATE TEMPORARY VIEW w USING orc OPTIONS (path '${TMP}/m', mergeSchema 'true');
--> error badFile: a is string there, and int before

-- case: a file's name and size
-- file: two words.txt
--| abc
SELECT _metadata.file_name AS name, _metadata.file_size AS size FROM text.`${TMP}/two words.txt`;
--> name:string     | size:bigint
--> two%20words.txt | 4
SELECT input_file_name() AS url, count(*) AS n FROM text.`${TMP}/two words.txt` GROUP BY input_file_name();
--> url:string | n:bigint
--> file://${TMP}/two%20words.txt | 1

-- case: an option that Skep cannot follow is refused
-- file: rows.csv
--| 1,5
CREATE TEMPORARY VIEW v USING csv OPTIONS (path '${TMP}/rows.csv', locale 'de-DE');
--> error unsupported: the option locale 'de-DE'

-- case: from_avro fails on bad bytes, unless it is permissive
SELECT from_avro(X'06', '"string"');
--> error badValue: do not fit its schema
SELECT from_avro(X'06', '"string"', map('mode', 'PERMISSIVE')) AS s;
--> s:string
--> NULL
