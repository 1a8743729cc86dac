-- case: integers and booleans
SELECT hash(true) a, hash(-3Y) b, hash(-300S) c, hash(5000000000L) d;
--> a:int | b:int | c:int | d:int
--hive> 1 | -3 | -300 | 705032705
--spark> -559580957 | -1573329414 | -1692660704 | 537337141

-- case: fractions
SELECT hash(CAST(1.5 AS FLOAT)) a, hash(-2.25D) b, hash(CAST('-0.0' AS DOUBLE)) c, hash(CAST(-12.50 AS DECIMAL(6,3))) d,
hash(CAST('-12345678901234567890123.45' AS DECIMAL(30,4))) e;
--> a:int | b:int | c:int | d:int | e:int
--hive> 1069547520 | -1073610752 | -2147483648 | -3874 | -292950203
--spark> -221251528 | 170083257 | -1670924195 | -851344254 | -1937846202

-- case: text, bytes and times
SELECT hash('café') a, hash(CAST('é' AS CHAR(3))) b, hash(CAST('abcde' AS BINARY)) c, hash(DATE '1969-02-03') d,
hash(TIMESTAMP '1960-01-02 03:04:05.678') e;
--> a:int | b:int | c:int | d:int | e:int
--hive> 94414350 | -1017 | 121228546 | -332 | -1826286391
--spark> -1360878028 | 2119106806 | 814637928 | -474852624 | 18347036

-- case: collections
SELECT hash(array(1, NULL, 2)) a, hash(named_struct('a', 1, 'b', 'x')) b;
--> a:int | b:int
--hive> 963 | 151
--spark> -222940379 | -1305545736

-- case: the hash of Hive's buckets
-- dialects: hive
SELECT murmur_hash(-300S) a, murmur_hash(CAST(1.5 AS FLOAT)) b, murmur_hash(-2.25D) c, murmur_hash(CAST(100 AS DECIMAL(6,2))) d,
murmur_hash(TIMESTAMP '2020-01-02 03:04:05.678') e, murmur_hash(TIMESTAMP '1960-01-02 03:04:05.678') f, murmur_hash(map('a', 1)) g;
--> a:int | b:int | c:int | d:int | e:int | f:int | g:int
--> 1916445903 | -1009260869 | 552758594 | 275017581 | -1216062844 | 1851109904 | 1086686555

-- case: a sample is a bucket
-- dialects: hive
CREATE TABLE keys (n INT) CLUSTERED BY (n) INTO 4 BUCKETS;
INSERT INTO keys VALUES (0), (2), (3), (6), (NULL);
SELECT n FROM keys TABLESAMPLE(BUCKET 1 OUT OF 4);
--> n:int
--> 2
--> 6
--> NULL
