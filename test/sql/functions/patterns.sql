-- case: LIKE with patterns from a column
SELECT p, 'a%b' LIKE p AS sign, 'a\nb' LIKE p AS newline
FROM (SELECT stack(5, 'a_b', 'a\\%b', '%', 'A%', CAST(NULL AS STRING)) AS p) t;
--> p:string | sign:boolean | newline:boolean
--> %        | true         | true
--> A%       | false        | false
--> NULL     | NULL         | NULL
--> a\%b     | true         | false
--> a_b      | true         | true

-- case: an escape character of its own
-- dialects: spark
SELECT 'a%' LIKE 'a/%' ESCAPE '/', 'a\\b' LIKE 'a\\b' ESCAPE '/', 'a/' LIKE 'a//' ESCAPE '/';
--> :boolean | :boolean | :boolean
--> true     | true     | true
SELECT 'ab' LIKE 'a\\b';
--> error badValue: must come before

-- case: anchors and boundaries mean what they do in Java
SELECT regexp_replace('ab\n', '.$', '#'), regexp_replace('é b', '\\b', '#'), regexp_replace('a\r\nb\n', '(?m)^', '#'), 'abc' RLIKE '';
--hive> :string | :string | :string      | :boolean
--hive> "a#\n"  | #é# #b# | "#a\r\n#b\n" | false
--spark> :string | :string | :string      | :boolean
--spark> "a#\n"  | #é# #b# | "#a\r\n#b\n" | true

-- case: classes, flags and atomic groups
SELECT p, regexp_replace('aab Éé-1', p, '#') AS marked
FROM (SELECT stack(11, '[a-z&&[^b]]', '[^a[b]]', '(?i)B|é', '(?iu)é', '(?U)\\w+', 'a++a', '(?>a+)b', '(a)\\1', '[\\d-.]', '(?x) a b # c', '\\p{Lu}') AS p) t;
--> p:string     | marked:string
--> "(?i)B|é"    | aa# É#-1
--> (?>a+)b      | # Éé-1
--> (?U)\w+      | # #-#
--> (?iu)é       | aab ##-1
--> (?x) a b # c | a# Éé-1
--> (a)\1        | #b Éé-1
--> [\d-.]       | aab Éé##
--> [^a[b]]      | aab#####
--> [a-z&&[^b]]  | ##b Éé-1
--> \p{Lu}       | aab #é-1
--> a++a         | aab Éé-1

-- case: groups in a replacement
SELECT r, regexp_replace('ab', '(a)(x)?(?<n>b)', r) AS result
FROM (SELECT stack(3, '$2-$3', '$11', '\\$1') AS r) t;
--> r:string | result:string
--> $11      | a1
--> $2-$3    | -b
--> \$1      | $1
SELECT regexp_replace('z', 'a', '$9'), regexp_extract('z', 'a', 3);
--> :string | :string
--> z       | ""
SELECT regexp_replace('a', 'a', '$9');
--> error badValue: there is no group 9
SELECT regexp_extract('a', 'a', 3);
--> error badValue: has no group 3
SELECT 'a' RLIKE '(a';
--> error badValue: a group is not closed

-- case: split and str_to_map with empty parts
SELECT p, split(',a,,', p) AS parts
FROM (SELECT stack(4, ',', ',*', '^,', '') AS p) t;
--hive> p:string | parts:array<string>
--hive> ""       | [",","a",",",",",""]
--hive> ,        | ["","a","",""]
--hive> ,*       | ["","","a","",""]
--hive> ^,       | ["","a,,"]
--spark> p:string | parts:array<string>
--spark> ""       | [",","a",",",","]
--spark> ,        | ["","a","",""]
--spark> ,*       | ["","","a","",""]
--spark> ^,       | ["","a,,"]
SELECT size(str_to_map('a:1,')), str_to_map('a:1:2,b')['a'], size(str_to_map(''));
--hive> :int | :string | :int
--hive> 1    | 1:2     | 1
--spark> :int | :string | :int
--spark> 2    | 1:2     | 1
