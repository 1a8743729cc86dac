CREATE TABLE staff (id INT, name STRING, pay BIGINT);

-- case: a name that is near a real one gets a suggestion
SELECT nme FROM staff;
--> error columnNotFound at 1:7: 'nme'. Did you mean 'name'?
SELECT id, uper(name) FROM staff;
--> error functionNotFound at 1:11: 'uper'. Did you mean 'upper'?
SELECT named_struct('city', 1).cty;
--> error columnNotFound at 1:7: Did you mean 'city'?

-- case: a syntax error gives the line, the column and the word
SELECT id,
  FROM staff;
--> error syntax at 2:2: near 'FROM'
SELECT 'open;
--> error syntax at 1:7: a string is not closed

-- case: an ambiguous column names its candidates
SELECT id FROM staff a JOIN staff b ON a.id = b.id;
--> error ambiguousColumn at 1:7: a.id or b.id

-- case: a column that is not grouped is reported where it stands
SELECT id, upper(name), count(*) FROM staff GROUP BY id;
--> error notGrouped at 1:17: 'name'

-- case: aggregates and windows only where they belong
SELECT id FROM staff WHERE count(*) > 1;
--> error invalid at 1:27: not allowed in WHERE
SELECT max(count(*)) FROM staff;
--> error invalid at 1:11: not allowed in an aggregate
SELECT rank() FROM staff;
--> error invalid at 1:7: needs an OVER clause

-- case: wrong arguments
SELECT size(id) FROM staff;
--> error typeMismatch at 1:7: must be array or map, not int
SELECT datediff(name) FROM staff;
--> error argumentCount at 1:7: datediff(end, start) cannot take 1 argument

-- case: the engine's own functions are out of reach
SELECT * FROM read_text('notes.txt');
--> error functionNotFound at 1:14: read_text

-- case: Hive's strict checks hold until they are turned off
-- dialects: hive
SELECT id FROM staff WHERE pay = name;
--> error typeMismatch at 1:27: hive.strict.checks.type.safety
SET hive.strict.checks.type.safety=false;
SELECT id FROM staff WHERE pay = name;
--> id:int
SELECT CAST(pay AS TIMESTAMP) FROM staff;
--> error typeMismatch at 1:7: hive.strict.timestamp.conversion

-- case: a cast that would lose nanoseconds is refused until that is allowed
-- dialects: hive
INSERT INTO staff VALUES (1, '2024-01-01 00:00:00.123456789', 0);
SELECT CAST(name AS TIMESTAMP) FROM staff;
--> error badValue: skep.timestamp.truncate
SELECT TIMESTAMP '2024-01-01 00:00:00.123456789';
--> error unsupported: skep.timestamp.truncate
SET skep.timestamp.truncate=true;
SELECT CAST(name AS TIMESTAMP) FROM staff;
--> :timestamp
--> 2024-01-01 00:00:00.123456

-- case: a setting that would change answers is refused
SET spark.sql.ansi.enabled=true;
--> error invalidSetting: Skep supports no other value

-- case: a view does not narrow a column whose type has changed
-- dialects: hive
CREATE VIEW ids AS SELECT id FROM staff;
ALTER TABLE staff CHANGE id id STRING;
SELECT * FROM ids;
--> error typeMismatch at 1:14: was int, and is now string
