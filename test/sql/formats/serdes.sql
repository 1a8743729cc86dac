-- case: OpenCSVSerde on stray quotes and backslashes
-- file: quoted/rows
--| a,"b
--| a"b"c,"d" ,e
--| "a\\b","a\nb",c\,d
--| abc"d"e,"",""""
CREATE EXTERNAL TABLE quoted (a STRING, b STRING, c STRING)
ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde' LOCATION '${TMP}/quoted';
SELECT a, b, c FROM quoted;
--> a:string    | b:string | c:string
--> a           | NULL     | NULL
--> "ab\"c"     | "d\" "   | e
--> "a\\b"      | anb      | c
--> "abc\"d\"e" | ""       | "\""

-- case: RegexSerDe converts its groups as Java does
-- file: log/rows
--| 12.5 TRUE 1.239
--| +1 yes x
--| no-match
CREATE EXTERNAL TABLE log (i INT, b BOOLEAN, n DECIMAL(4,2)) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.RegexSerDe'
WITH SERDEPROPERTIES ('input.regex'='(\\S+) (\\p{Alpha}+) (.*)') LOCATION '${TMP}/log';
SELECT i, b, n FROM log;
--> i:int | b:boolean | n:decimal(4,2)
--> NULL  | true      | 1.24
--> 1     | false     | NULL
--> NULL  | NULL      | NULL

-- case: MultiDelimitSerDe cuts at the whole delimiter
-- file: multi/rows
--| 1|||b||c||d
CREATE EXTERNAL TABLE multi (a STRING, b STRING, c STRING) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.MultiDelimitSerDe'
WITH SERDEPROPERTIES ('field.delim'='||') LOCATION '${TMP}/multi';
SELECT a, b, c FROM multi;
--> a:string | b:string | c:string
--> 1        | "|b"     | c

-- case: JsonSerDe converts between strings and numbers
-- dialects: hive
-- file: events/rows
--| {"i":"12","b":"true","s":12.50,"n":"1.239","t":"2020-01-02T03:04:05","m":{"1":2},"c":"abcdef"}
CREATE EXTERNAL TABLE events (i INT, b BOOLEAN, s STRING, n DECIMAL(4,2), t TIMESTAMP, m MAP<INT,INT>, c CHAR(3))
STORED AS JSONFILE LOCATION '${TMP}/events';
SELECT i, b, s, n, t, m, c FROM events;
--> i:int | b:boolean | s:string | n:decimal(4,2) | t:timestamp | m:map<int,int> | c:char(3)
--> 12 | true | 12.5 | 1.24 | 2020-01-02 03:04:05 | {1:2} | abc

-- case: JsonSerDe fails on a broken line, and names the file
-- file: broken/rows
--| {"i":
CREATE EXTERNAL TABLE broken (i INT) STORED AS JSONFILE LOCATION '${TMP}/broken';
SELECT i FROM broken;
--> error badFile: broken/rows: the line {"i": is not a JSON record

-- case: a reader's Avro schema renames by alias and fills in defaults
CREATE EXTERNAL TABLE old (id INT) STORED AS AVRO LOCATION '${TMP}/avro';
INSERT INTO old VALUES (7);
CREATE EXTERNAL TABLE new STORED AS AVRO LOCATION '${TMP}/avro' TBLPROPERTIES ('avro.schema.literal'='{"type":"record",
"name":"old","fields":[{"name":"code","aliases":["id"],"type":["null","long"]},
{"name":"tags","type":{"type":"array","items":"string"},"default":["none"]}]}');
SELECT code, tags FROM new;
--> code:bigint | tags:array<string>
--> 7           | ["none"]

-- case: ORC columns go by position in Hive and by name in Spark
CREATE EXTERNAL TABLE ab (a INT, b INT) STORED AS ORC LOCATION '${TMP}/orc';
INSERT INTO ab VALUES (1, 2);
CREATE EXTERNAL TABLE ba (b BIGINT, a STRING, c DATE) STORED AS ORC LOCATION '${TMP}/orc';
SELECT b, a, c FROM ba;
--> b:bigint | a:string | c:date
--hive> 1 | 2 | NULL
--spark> 2 | 1 | NULL

-- case: Parquet members go by name, and a type that cannot be converted is refused
CREATE EXTERNAL TABLE points (p ARRAY<STRUCT<x:INT,y:INT>>) STORED AS PARQUET LOCATION '${TMP}/parquet';
INSERT INTO points SELECT array(named_struct('x', 1, 'y', 2));
CREATE EXTERNAL TABLE wider (p ARRAY<STRUCT<y:INT,z:INT>>) STORED AS PARQUET LOCATION '${TMP}/parquet';
SELECT p FROM wider;
--> p:array<struct<y:int,z:int>>
--> [{"y":2,"z":null}]
CREATE EXTERNAL TABLE flat (p INT) STORED AS PARQUET LOCATION '${TMP}/parquet';
SELECT p FROM flat;
--> error badFile: the column p is array<struct<x:int,y:int>> there, and int in the table
