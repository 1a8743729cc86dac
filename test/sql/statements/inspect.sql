CREATE TABLE visits (id INT, note STRING COMMENT 'free text', place STRUCT<x: INT, y: INT>);
CREATE VIEW recent AS SELECT id FROM visits;

-- case: listings
SHOW TABLES;
--hive> tab_name:string
--hive> recent
--hive> visits
--spark> namespace:string | tableName:string | isTemporary:boolean
--spark> test             | recent           | false
--spark> test             | visits           | false
SHOW VIEWS;
--hive> tab_name:string
--hive> recent
--spark> namespace:string | viewName:string | isTemporary:boolean
--spark> test             | recent          | false
SHOW COLUMNS IN visits FROM test;
--hive> field:string
--hive> id
--hive> note
--hive> place
--spark> col_name:string
--spark> id
--spark> note
--spark> place

-- case: one column
-- Hive's last row, COLUMN_STATS_ACCURATE, is left out: Skep keeps no such property.
DESCRIBE visits place;
--hive> col_name:string       | data_type:string                                                                                                                         | comment:string
--hive> x                     | int                                                                                                                                      | from deserializer
--hive> y                     | int                                                                                                                                      | from deserializer
--spark> info_name:string | info_value:string
--spark> col_name         | place
--spark> data_type        | struct<x:int,y:int>
--spark> comment          | "NULL"
DESCRIBE visits nope;
--> error columnNotFound: 'nope'

-- case: a column's statistics
-- dialects: spark
INSERT INTO visits VALUES (1, 'ab', NULL), (NULL, 'abcde', NULL);
ANALYZE TABLE visits COMPUTE STATISTICS FOR COLUMNS id, note;
DESCRIBE EXTENDED visits id;
--> info_name:string | info_value:string
--> col_name         | id
--> data_type        | int
--> comment          | "NULL"
--> min              | 1
--> max              | 1
--> num_nulls        | 1
--> distinct_count   | 1
--> avg_col_len      | 4
--> max_col_len      | 4
--> histogram        | "NULL"
DESCRIBE EXTENDED visits note;
--> info_name:string | info_value:string
--> col_name         | note
--> data_type        | string
--> comment          | free text
--> min              | "NULL"
--> max              | "NULL"
--> num_nulls        | 0
--> distinct_count   | 2
--> avg_col_len      | 4
--> max_col_len      | 5
--> histogram        | "NULL"

-- case: Hive counts the rows that it writes
-- dialects: hive
CREATE TABLE counted (id INT);
INSERT INTO counted VALUES (1), (2);
INSERT INTO counted VALUES (3);
SHOW TBLPROPERTIES counted ('numRows');
--> prpt_name:string | prpt_value:string
--> numRows          | 3
SHOW TBLPROPERTIES counted ('numFiles');
--> prpt_name:string | prpt_value:string
--> numFiles         | 2

-- case: the statement that makes a source's table
-- dialects: spark
CREATE TABLE s (`a b` MAP<STRING, ARRAY<INT>> COMMENT 'it\'s', n INT DEFAULT 1, p DATE) USING orc OPTIONS (compression 'zlib')
  PARTITIONED BY (p) CLUSTERED BY (n) SORTED BY (n) INTO 2 BUCKETS TBLPROPERTIES (tier = 1);
SHOW CREATE TABLE s;
--> createtab_stmt:string
--> "CREATE TABLE spark_catalog.test.s (\n  `a b` MAP<STRING, ARRAY<INT>> COMMENT 'it\\'s',\n  n INT DEFAULT 1,\n  p DATE)\nUSING orc\nOPTIONS (\n  'compression' = 'zlib')\nPARTITIONED BY (p)\nCLUSTERED BY (n)\nSORTED BY (n)\nINTO 2 BUCKETS\nTBLPROPERTIES (\n  'tier' = '1')\n"

-- case: a query's columns
-- dialects: spark
DESCRIBE QUERY SELECT id + 1 AS next_id, place.x FROM visits;
--> col_name:string | data_type:string | comment:string
--> next_id         | int              | NULL
--> x               | int              | NULL

-- case: functions
SHOW FUNCTIONS LIKE 'coalesce';
--hive> tab_name:string
--hive> coalesce
--spark> function:string
--spark> coalesce
DESCRIBE FUNCTION nope;
--hive> tab_name:string
--hive> Function 'nope' does not exist.
--spark> error functionNotFound: nope
