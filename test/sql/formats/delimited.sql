-- case: odd cells are NULL, cut or trimmed
-- file: cells/rows
--| 12.9|1.5d|99.995|tRuE|YQ
--| .5| 1.5 |-0.001|t|a!b
--| 128|0x1p3|1e1|true |\N
--| 1e2|inf|1,5|1|
CREATE EXTERNAL TABLE cells (i TINYINT, d DOUBLE, n DECIMAL(4,2), b BOOLEAN, bin BINARY)
ROW FORMAT DELIMITED FIELDS TERMINATED BY '|' LOCATION '${TMP}/cells';
SELECT i, d, n, b, hex(bin) AS bin FROM cells;
--> i:tinyint | d:double | n:decimal(4,2) | b:boolean | bin:string
--> 12        | 1.5      | NULL           | true      | 61
--> 0         | 1.5      | 0.00           | NULL      | 612162
--> NULL      | 8.0      | 10.00          | NULL      | NULL
--> NULL      | NULL     | NULL           | NULL      | ""

-- case: dates follow Hive 4, or the Hive 2 inside Spark
-- file: days/rows
--| 1,2022-02-30,2022-01-31 24:00:00
--| 2,2022-01-31x,2022-01-31T10:20
--| 3,2022-1-5,2022-1-5 1:2:3
--| 4,2022-01,2022-01-31
CREATE EXTERNAL TABLE days (id INT, d DATE, t TIMESTAMP) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' LOCATION '${TMP}/days';
SELECT id, d, t FROM days;
--> id:int | d:date | t:timestamp
--hive> 1 | NULL | NULL
--hive> 2 | 2022-01-31 | 2022-01-31 10:20:00
--spark> 1 | 2022-03-02 | 2022-02-01 00:00:00
--spark> 2 | NULL | NULL
--> 3 | 2022-01-05 | 2022-01-05 01:02:03
--> 4 | NULL | NULL

-- case: an escape protects a separator and spells a line's end
-- file: escaped/rows
--| a\nb,\q
--| \\N,\N
--| x\,y\\,z\
CREATE EXTERNAL TABLE escaped (a STRING, b STRING)
ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' ESCAPED BY '\\' LOCATION '${TMP}/escaped';
SELECT a, b FROM escaped;
--> a:string | b:string
--> "a\nb"   | q
--> "\\N"    | NULL
--> "x,y\\"  | "z\\"

-- case: a map drops entries without a key and keeps the first of a repeated one
-- file: nested/rows
--| a;b;,\N:x;k:1:2;k:3;only,;
CREATE EXTERNAL TABLE nested (a ARRAY<STRING>, m MAP<STRING,STRING>, s STRUCT<x:STRING,y:STRING,z:STRING>)
ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' COLLECTION ITEMS TERMINATED BY '\073' MAP KEYS TERMINATED BY ':'
LOCATION '${TMP}/nested';
SELECT a, m, s FROM nested;
--> a:array<string> | m:map<string,string> | s:struct<x:string,y:string,z:string>
--> ["a","b",""] | {"k":"1:2","only":null} | {"x":"","y":"","z":null}

-- case: header and footer lines go, and each line knows its offset
-- file: report/rows
--| title
--| 1,é
--| 22,b
--| total
CREATE EXTERNAL TABLE report (n INT, s STRING) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' LOCATION '${TMP}/report'
TBLPROPERTIES ('skip.header.line.count'='1', 'skip.footer.line.count'='1');
SELECT n, BLOCK__OFFSET__INSIDE__FILE AS place FROM report;
--> n:int | place:bigint
--> 1     | 6
--> 22    | 11

-- case: text is written in the table's encoding
CREATE EXTERNAL TABLE latin (s STRING) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe'
WITH SERDEPROPERTIES ('serialization.encoding'='ISO-8859-1') LOCATION '${TMP}/latin';
INSERT INTO latin VALUES ('é!');
CREATE EXTERNAL TABLE raw (b BINARY) LOCATION '${TMP}/latin';
SELECT s, hex(b) AS bytes FROM latin CROSS JOIN raw;
--> s:string | bytes:string
--> é!       | E921

-- case: each partition has its own format
CREATE TABLE mixed (n INT) PARTITIONED BY (p INT);
INSERT INTO mixed PARTITION (p=1) VALUES (10);
ALTER TABLE mixed SET FILEFORMAT ORC;
INSERT INTO mixed PARTITION (p=2) VALUES (20);
SELECT n, p FROM mixed;
--> n:int | p:int
--> 10    | 1
--> 20    | 2

-- case: the default partition reads as its name, which only Spark's conditions take for NULL
SET hive.exec.dynamic.partition.mode=nonstrict;
CREATE TABLE sites (n INT) PARTITIONED BY (site STRING);
INSERT INTO sites PARTITION (site) VALUES (1, NULL);
SELECT site FROM sites;
--> site:string
--> __HIVE_DEFAULT_PARTITION__
SELECT n FROM sites WHERE site IS NULL;
--> n:int
--spark> 1
