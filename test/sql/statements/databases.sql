-- case: a database is made, used and dropped
CREATE DATABASE Yard COMMENT 'hives' WITH DBPROPERTIES ('keeper' = 'ada');
CREATE DATABASE IF NOT EXISTS yard;
CREATE DATABASE yard;
--> error databaseExists: yard already exists
USE YARD;
CREATE TABLE frames (id INT);
SHOW TABLES;
--hive> tab_name:string
--hive> frames
--spark> namespace:string | tableName:string | isTemporary:boolean
--spark> yard             | frames           | false
USE test;
DROP DATABASE yard;
--> error databaseNotEmpty: CASCADE
DROP DATABASE yard CASCADE;
USE yard;
--> error databaseNotFound at 1:4: yard
DROP DATABASE IF EXISTS yard;

-- case: the default database stays
DROP DATABASE default CASCADE;
--> error invalid: cannot be dropped

-- case: each server has its own patterns
SHOW DATABASES LIKE 'T_s%';
--hive> database_name:string
--hive> test
--spark> namespace:string
SHOW DATABASES LIKE 'te*|def*';
--hive> database_name:string
--spark> namespace:string
--spark> default
--spark> test

-- case: a database's tables live under its location, and go with it
CREATE DATABASE placed LOCATION '${TMP}/placed';
CREATE TABLE placed.t AS SELECT 7 AS n;
CREATE EXTERNAL TABLE peek (n INT) LOCATION '${TMP}/placed/t';
SELECT n FROM peek;
--> n:int
--> 7
DROP TABLE peek;
DROP DATABASE placed CASCADE;
CREATE EXTERNAL TABLE peek (n INT) LOCATION '${TMP}/placed/t';
SELECT n FROM peek;
--> n:int
