-- case: substr on columns counts from either end
SELECT n, substr('héllo', n) AS rest, substr('héllo', n, 3) AS three, substr('héllo', 2, n) AS sized
FROM (SELECT stack(6, -7, -2, 0, 2, 9, CAST(NULL AS INT)) AS n) t;
--hive> n:int | rest:string | three:string | sized:string
--hive> -2    | lo          | lo           | ""
--hive> -7    | ""          | ""           | ""
--hive> 0     | héllo       | hél          | ""
--hive> 2     | éllo        | éll          | él
--hive> 9     | ""          | ""           | éllo
--hive> NULL  | NULL        | NULL         | NULL
--spark> n:int | rest:string | three:string | sized:string
--spark> -2    | lo          | lo           | ""
--spark> -7    | héllo       | h            | ""
--spark> 0     | héllo       | hél          | ""
--spark> 2     | éllo        | éll          | él
--spark> 9     | ""          | ""           | éllo
--spark> NULL  | NULL        | NULL         | NULL
SELECT substr(CAST('hello' AS BINARY), -3, 2), substr('hello', 2, 2147483647);
--> :binary | :string
--> ll      | ello

-- case: padding cuts, repeats its pad, and may have none
SELECT p, lpad('é', 4, p) AS l, rpad('abc', 2, p) AS r
FROM (SELECT stack(3, 'xy', '', CAST(NULL AS STRING)) AS p) t;
--hive> p:string | l:string | r:string
--hive> ""       | NULL     | NULL
--hive> NULL     | NULL     | NULL
--hive> xy       | xyxé     | ab
--spark> p:string | l:string | r:string
--spark> ""       | é        | ab
--spark> NULL     | NULL     | NULL
--spark> xy       | xyxé     | ab

-- case: concat_ws with a separator from a column
SELECT s, concat_ws(s, 'a', NULL, array('b', NULL, ''), 'c') AS joined
FROM (SELECT stack(3, '--', '', CAST(NULL AS STRING)) AS s) t;
--hive> s:string | joined:string
--hive> ""       | abnullc
--hive> --       | a--b--null----c
--hive> NULL     | NULL
--spark> s:string | joined:string
--spark> ""       | abc
--spark> --       | a--b----c
--spark> NULL     | NULL

-- case: letters that change length or depend on their neighbours
SELECT s, upper(s) AS u, lower(s) AS l, initcap(s) AS i, ascii(s) AS a
FROM (SELECT stack(4, 'Maß', 'ΟΔΟΣ', 'a\tb c', '') AS s) t;
--hive> s:string | u:string | l:string | i:string | a:int
--hive> ""       | ""       | ""       | ""       | 0
--hive> "a\tb c" | "A\tB C" | "a\tb c" | "A\tB C" | 97
--hive> Maß      | MASS     | maß      | Maß      | 77
--hive> ΟΔΟΣ     | ΟΔΟΣ     | οδος     | Οδος     | -50
--spark> s:string | u:string | l:string | i:string | a:int
--spark> ""       | ""       | ""       | ""       | 0
--spark> "a\tb c" | "A\tB C" | "a\tb c" | "A\tb C" | 97
--spark> Maß      | MASS     | maß      | Maß      | 77
--spark> ΟΔΟΣ     | ΟΔΟΣ     | οδος     | Οδος     | 927

-- case: the empty string as the thing to find
SELECT s, instr(s, '') AS i, locate('', s, 2) AS l, replace(s, '', '.') AS r, find_in_set('', s) AS f
FROM (SELECT stack(2, 'a,', '') AS s) t;
--hive> s:string | i:int | l:int | r:string | f:int
--hive> ""       | 0     | 0     | .        | 1
--hive> a,       | 1     | 1     | .a.,.    | 2
--spark> s:string | i:int | l:int | r:string | f:int
--spark> ""       | 1     | 1     | ""       | 1
--spark> a,       | 1     | 1     | a,       | 2

-- case: substring_index beyond the last delimiter
SELECT n, substring_index('a.é.c', '.', n) AS part
FROM (SELECT stack(5, -9, -2, 0, 2, 9) AS n) t;
--> n:int | part:string
--> -2    | é.c
--> -9    | a.é.c
--> 0     | ""
--> 2     | a.é
--> 9     | a.é.c
SELECT substring_index('aaaa', 'aa', 2);
--> :string
--> a

-- case: soundex of names with other characters
SELECT s, soundex(s) AS code
FROM (SELECT stack(6, 'Ashcraft', 'Tymczak', 'a1b-b', ' Robert', 'Müller', '123') AS s) t;
--hive> s:string  | code:string
--hive> " Robert" | R163
--hive> 123       | ""
--hive> Ashcraft  | A261
--hive> Müller    | NULL
--hive> Tymczak   | T522
--hive> a1b-b     | A100
--spark> s:string  | code:string
--spark> " Robert" | " Robert"
--spark> 123       | 123
--spark> Ashcraft  | A261
--spark> Müller    | M460
--spark> Tymczak   | T522
--spark> a1b-b     | A110

-- case: chr and hex of unusual numbers
SELECT chr(321), chr(-1), chr(40000), hex(-1), hex(1.9);
--hive> :string | :string | :string | :string          | :string
--hive> A       | ""      | ""      | FFFFFFFFFFFFFFFF | 312E39
--spark> :string | :string | :string | :string          | :string
--spark> A       | ""      | @       | FFFFFFFFFFFFFFFF | 1

-- case: a computed CHAR is shown without padding, and still equals a padded one
-- dialects: hive
CREATE TABLE codes (c CHAR(4));
INSERT INTO codes VALUES ('AB');
SELECT upper(c) AS u, concat(c, c) AS twice, upper(c) = c AS same, hex(CAST(c AS BINARY)) AS bytes FROM codes;
--> u:char(4) | twice:char(8) | same:boolean | bytes:string
--> AB        | ABAB          | true         | 41422020

-- case: binary values and positions outside the text
-- dialects: spark
SELECT hex(lpad(X'01', 4, X'0A0B')), contains(X'6162', X'16'), overlay('héllo', 'XY', 9), left('abc', -1), split_part('a,b', ',', 3);
--> :string  | :boolean | :string | :string | :string
--> 0A0B0A01 | false    | hélloXY | ""      | ""

-- case: sentences keep apostrophes, hyphens and decimals
SELECT sentences('It is 3.5 km, e.g. bee-line. Go! now');
--> :array<array<string>>
--> [["It","is","3.5","km","e.g","bee-line"],["Go"],["now"]]

-- case: masks of numbers and dates
-- dialects: hive
SELECT mask(-120), mask_show_last_n(1234567, 2), mask(DATE '2024-05-06', 'X', 'x', 'n', -1, 5, -1, 3, -1), mask('Ab1', -1, 'qr');
--> :int | :int    | :date      | :string
--> -111 | 1111167 | 2024-04-06 | Aqn

-- case: a named mask may skip those before it
-- dialects: spark
SELECT mask('Ab-1', otherChar => '*', upperChar => NULL);
--> :string
--> Ax*n
