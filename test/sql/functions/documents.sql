-- case: JSON that only some parsers take
SELECT j, get_json_object(j, '$.a') AS a
FROM (SELECT stack(8, '{"a":1,}', '{\'a\':1}', '{"a":NaN}', '{"a":1} x', '{"a":1,"a":2}', '{"a":1e-7}', '{"a":{"b":1.50}}', '{"a":"\\q"}') AS j) t;
--hive> j:string         | a:string
--hive> {"a":"\q"}       | q
--hive> {"a":1,"a":2}    | 2
--hive> {"a":1,}         | NULL
--hive> {"a":1e-7}       | 1.0E-7
--hive> {"a":1} x        | 1
--hive> {"a":NaN}        | NULL
--hive> {"a":{"b":1.50}} | {"b":1.5}
--hive> {'a':1}          | NULL
--spark> j:string         | a:string
--spark> {"a":"\q"}       | NULL
--spark> {"a":1,"a":2}    | 1
--spark> {"a":1,}         | NULL
--spark> {"a":1e-7}       | 1.0E-7
--spark> {"a":1} x        | 1
--spark> {"a":NaN}        | NULL
--spark> {"a":{"b":1.50}} | {"b":1.5}
--spark> {'a':1}          | 1

-- case: wildcards and keys of arrays
SELECT p, get_json_object('{"f":[[1,2],[3]],"g":[{"h":"s"},{"h":[2]},{"i":4}]}', p) AS found
FROM (SELECT stack(6, '$.f[*][*]', '$.f[*][0]', '$.g[*].h', '$.g.h', '$.g[*].i', '$.*') AS p) t;
--hive> p:string  | found:string
--hive> $.*       | NULL
--hive> $.f[*][*] | [1,2,3]
--hive> $.f[*][0] | [1,3]
--hive> $.g.h     | ["s",2]
--hive> $.g[*].h  | ["s",2]
--hive> $.g[*].i  | [4]
--spark> p:string  | found:string
--spark> $.*       | NULL
--spark> $.f[*][*] | [1,2,3]
--spark> $.f[*][0] | [1,3]
--spark> $.g.h     | NULL
--spark> $.g[*].h  | ["s",[2]]
--spark> $.g[*].i  | 4

-- case: json_tuple with a repeated key
SELECT json_tuple('{"a":1,"a":null,"b":[1.0]}', 'a', 'b');
--hive> :string | :string
--hive> NULL    | [1.0]
--spark> :string | :string
--spark> 1       | [1.0]

-- case: from_json keeps what it can
-- dialects: spark
SELECT j, from_json(j, 'a INT, b STRING') AS one, from_json(j, 'array<struct<a:int>>') AS many
FROM (SELECT stack(4, '{"a":"x","b":2}', '[{"a":1}]', '{"a":', '') AS j) t;
--> j:string        | one:struct<a:int,b:string> | many:array<struct<a:int>>
--> ""              | NULL                       | NULL
--> [{"a":1}]       | {"a":null,"b":null}        | [{"a":1}]
--> {"a":           | {"a":null,"b":null}        | NULL
--> {"a":"x","b":2} | {"a":null,"b":"2"}         | [{"a":null}]
SELECT from_json('{', 'a INT', map('mode', 'FAILFAST'));
--> error badValue: the option mode is FAILFAST
SELECT from_json('{}', 'a nope');
--> error typeMismatch: is not valid

-- case: to_json of keys, times and options
-- dialects: spark
SELECT to_json(map(DATE '2024-01-02', 1)), to_json(struct(TIMESTAMP '2024-01-02 03:04:05', NULL), map('ignoreNullFields', 'false')), to_json(array(struct(1)), map('pretty', 'true'));
--> :string     | :string                                         | :string
--> {"19724":1} | {"col1":"2024-01-02T03:04:05.000Z","col2":null} | "[ {\n  \"col1\" : 1\n} ]"

-- case: an inferred schema serves from_json and from_csv
-- dialects: spark
SELECT from_json('{"a b":[1]}', schema_of_json('{"a b":[1.5]}')), from_csv('2', schema_of_csv('1,x'));
--> :struct<a b:array<double>> | :struct<_c0:int,_c1:string>
--> {"a b":[1.0]}              | {"_c0":2,"_c1":null}

-- case: URLs that are odd or bad
SELECT u, parse_url(u, 'PROTOCOL') AS protocol, parse_url(u, 'HOST') AS host, parse_url(u, 'FILE') AS path
FROM (SELECT stack(8, 'HTTP://h?x=1', 's3://b/k', 'http://a_b.com/x', 'http://h:x/', ' http://h/a b', 'ftp://[::1]:21/', 'mailto:a@b.c', 'file:///a') AS u) t;
--hive> u:string         | protocol:string | host:string | path:string
--hive> " http://h/a b"  | http            | h           | /a b
--hive> HTTP://h?x=1     | http            | h           | ?x=1
--hive> file:///a        | file            | ""          | /a
--hive> ftp://[::1]:21/  | ftp             | [::1]       | /
--hive> http://a_b.com/x | http            | a_b.com     | /x
--hive> http://h:x/      | NULL            | NULL        | NULL
--hive> mailto:a@b.c     | mailto          | ""          | a@b.c
--hive> s3://b/k         | NULL            | NULL        | NULL
--spark> u:string         | protocol:string | host:string | path:string
--spark> " http://h/a b"  | NULL            | NULL        | NULL
--spark> HTTP://h?x=1     | HTTP            | h           | ?x=1
--spark> file:///a        | file            | NULL        | /a
--spark> ftp://[::1]:21/  | ftp             | [::1]       | /
--spark> http://a_b.com/x | http            | NULL        | /x
--spark> http://h:x/      | http            | NULL        | /
--spark> mailto:a@b.c     | mailto          | NULL        | NULL
--spark> s3://b/k         | s3              | b           | /k

-- case: XPath on elements, namespaces and text that is no number
SELECT xpath('<a><b>1</b></a>', 'a/b'), xpath_string('<p:a xmlns:p="u">1</p:a>', 'a'), xpath_int('<a>x</a>', 'a'), xpath_short('<a>99999999999</a>', 'a');
--hive> :array<string> | :string | :int | :smallint
--hive> []             | 1       | 0    | -1
--spark> :array<string> | :string | :int | :smallint
--spark> [null]         | 1       | 0    | -1
SELECT xpath_string('<a>', 'a');
--> error badValue: is not well-formed XML
