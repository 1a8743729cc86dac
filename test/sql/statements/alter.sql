CREATE TABLE t (id INT, name STRING) PARTITIONED BY (p INT) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',';

-- case: a renamed table takes its files, and frees its name
-- file: rows.txt
--| 1,ash
LOAD DATA LOCAL INPATH '${TMP}/rows.txt' INTO TABLE t PARTITION (p = 1);
ALTER TABLE t RENAME TO u;
CREATE TABLE t (id INT) PARTITIONED BY (p INT);
MSCK REPAIR TABLE t;
SELECT id FROM t;
--> id:int
SELECT id, name, p FROM u;
--> id:int | name:string | p:int
--> 1      | ash         | 1
ALTER TABLE u RENAME TO t;
--> error tableExists: test.t

-- case: old rows read NULL in an added column
-- file: rows.txt
--| 1,ash
LOAD DATA LOCAL INPATH '${TMP}/rows.txt' INTO TABLE t PARTITION (p = 1);
ALTER TABLE t ADD COLUMNS (kg DOUBLE COMMENT 'net');
SELECT id, kg, p FROM t;
--> id:int | kg:double | p:int
--> 1      | NULL      | 1
ALTER TABLE t ADD COLUMNS (P INT);
--> error duplicateColumn: Duplicate column name

-- case: Hive widens a column and Spark does not
ALTER TABLE t CHANGE COLUMN id id BIGINT;
--spark> error invalid: only the comment
ALTER TABLE t CHANGE COLUMN name name INT;
--hive> error invalid: incompatible
--spark> error invalid: only the comment

-- case: ORC columns keep their places
-- dialects: hive
CREATE TABLE o (a STRING, b STRING) STORED AS ORC;
ALTER TABLE o CHANGE b b STRING FIRST;
--> error invalid: by position
ALTER TABLE o REPLACE COLUMNS (a STRING);
--> error invalid: by position
ALTER TABLE o CHANGE b c STRING COMMENT 'renamed';
DESCRIBE o;
--> col_name:string | data_type:string | comment:string
--> a               | string           | ""
--> c               | string           | renamed

-- case: a partition keeps its own format
-- file: commas.txt
--| 1,ash
-- file: bars.txt
--| 2|birch
LOAD DATA LOCAL INPATH '${TMP}/commas.txt' INTO TABLE t PARTITION (p = 1);
LOAD DATA LOCAL INPATH '${TMP}/bars.txt' INTO TABLE t PARTITION (p = 2);
ALTER TABLE t PARTITION (p = 2) SET SERDEPROPERTIES ('field.delim' = '|');
SELECT id, name, p FROM t;
--> id:int | name:string | p:int
--> 1      | ash         | 1
--> 2      | birch       | 2

-- case: properties are set and unset
ALTER TABLE t SET TBLPROPERTIES ('Tier' = 'gold');
SHOW TBLPROPERTIES t ('Tier');
--hive> prpt_name:string | prpt_value:string
--hive> Tier             | gold
--spark> key:string | value:string
--spark> Tier       | gold
ALTER TABLE t UNSET TBLPROPERTIES ('tier');
--> error invalid: no property 'tier'
ALTER TABLE t UNSET TBLPROPERTIES IF EXISTS ('tier', 'Tier');
SHOW TBLPROPERTIES t ('Tier');
--hive> prpt_name:string                          | prpt_value:string
--hive> Table test.t does not have property: Tier | NULL
--spark> key:string | value:string
--spark> Tier       | Table spark_catalog.test.t does not have property: Tier

-- case: a table is not a view
ALTER VIEW t RENAME TO u;
--> error wrongObject: ALTER TABLE
