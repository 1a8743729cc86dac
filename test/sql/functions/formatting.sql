-- case: printf on numbers
SELECT x, printf('%.2f|%10.1e|%.3g|%(,.0f|%s', x, x, x, x, x) AS text
FROM (SELECT stack(4, 1.005D, -1234.5D, 0.00001D, 0D) AS x) t;
--> x:double | text:string
--> -1234.5  | "-1234.50|  -1.2e+03|-1.23e+03|(1,235)|-1234.5"
--> 0.0      | "0.00|   0.0e+00|0.00|0|0.0"
--> 1.005    | "1.01|   1.0e+00|1.01|1|1.005"
--> 1.0E-5   | "0.00|   1.0e-05|1.00e-05|0|1.0E-5"
SELECT printf('%+08d|%x|%#o|%2$s|%<S|%b', -12, -1Y, 8, NULL), printf('%s and %d', NULL, 7), printf('%s', CAST(1.5 AS DECIMAL(4,2)));
--hive> :string                       | :string    | :string
--hive> "-0000012|ff|010|-1|-1|false" | null and 7 | 1.5
--spark> :string                       | :string    | :string
--spark> "-0000012|ff|010|-1|-1|false" | null and 7 | 1.50
SELECT printf('%d', 'a');
--> error badValue: cannot format the string
SELECT printf('%s %s', 'a');
--> error badValue: needs a value number 2

-- case: format_number rounds a double's exact value
SELECT format_number(0.15D, 1), format_number(0.25, 1), format_number(-0.001D, 1), format_number(9223372036854775807L, 1);
--> :string | :string | :string | :string
--> 0.1     | 0.2     | -0.0    | 9,223,372,036,854,775,807.0

-- case: format_number by patterns
-- dialects: spark
SELECT p, format_number(-1234.567D, p) AS big, format_number(0.5, p) AS small
FROM (SELECT stack(6, '#.##', '$#,###.00', '##0.#E00', '0.0%', '#;(#)', '000000.0#') AS p) t;
--> p:string  | big:string | small:string
--> ##0.#E00  | -1.235E03  | 500E-03
--> #.##      | -1234.57   | 0.5
--> #;(#)     | (1235)     | 0
--> $#,###.00 | -$1,234.57 | $.50
--> 0.0%      | -123456.7% | 50.0%
--> 000000.0# | -001234.57 | 000000.5

-- case: to_char pads, signs and overflows
-- dialects: spark
SELECT x, to_char(x, 'S999') AS a, to_char(x, '9,999.99') AS b, to_char(x, '999.9PR') AS c, to_char(x, '99MI') AS d
FROM (SELECT stack(4, 0.0D, -4.0D, 454.5D, 12345.0D) AS x) t;
--> x:double | a:string | b:string   | c:string  | d:string
--> -4.0     | "  -4"   | "    4.00" | "  <4.0>" | " 4-"
--> 0.0      | "   +"   | "    0.00" | "  0.0  " | "   "
--> 12345.0  | +###     | # ###.##   | "###.#  " | "## "
--> 454.5    | +###     | "  454.50" | "454.5  " | "## "

-- case: to_number checks groups and signs
-- dialects: spark
SELECT s, try_to_number(s, '9,999.99') AS grouped, try_to_number(s, '000PR') AS padded
FROM (SELECT stack(5, '1,234.5', '12,34', '<004>', '.5', ' 4 ') AS s) t;
--> s:string | grouped:decimal(6,2) | padded:decimal(3,0)
--> " 4 "    | 4.00                 | NULL
--> .5       | 0.50                 | NULL
--> 1,234.5  | 1234.50              | NULL
--> 12,34    | NULL                 | NULL
--> <004>    | NULL                 | -4
SELECT to_number('x', '9');
--> error badValue: does not fit the number format
SELECT to_number('1', '9$');
--> error typeMismatch: must have 1 to 38 digits
