/**
 * What the generator may write. Each `<kind>` is filled with an expression of that kind: one of its leaves or, while
 * depth remains, one of its forms. A form after `hive:` or `spark:` is for that server alone.
 */
const list = (text) => text.split(/\s+¦\s+|\s*\n\s*/).filter(Boolean);
const kind = (leaves, forms = '') => ({ leaves: list(leaves), forms: list(forms) });

export const GRAMMAR = {
  small: kind('0 ¦ 1 ¦ 2 ¦ 3 ¦ -1 ¦ -2 ¦ 5 ¦ id ¦ (id - 4)'),
  digits: kind('0 ¦ 1 ¦ 2 ¦ -1 ¦ 4'),
  word: kind("'a' ¦ 'b' ¦ 'l' ¦ ',' ¦ ' ' ¦ 'abc' ¦ 'x' ¦ 'é'"),
  regex: kind("'[a-c]+' ¦ '\\\\s' ¦ '^.' ¦ 'l+o?' ¦ ',' ¦ '\\\\d+' ¦ '[A-Z]' ¦ 'b|c' ¦ '.$'"),
  like: kind("'%a%' ¦ 'H%' ¦ '_' ¦ '%' ¦ 'a_c%' ¦ '%\\\\_%' ¦ '' ¦ 'ab'"),
  format: kind("'yyyy-MM-dd' ¦ 'yyyyMMdd HH:mm' ¦ 'd MMM yy' ¦ 'EEEE' ¦ 'h:mm a' ¦ 'D' ¦ 'ss.SSS' ¦ 'MMMM'"),
  zone: kind("'UTC' ¦ 'Asia/Tokyo' ¦ 'America/New_York' ¦ 'GMT+3'"),
  comparison: kind('= ¦ <> ¦ < ¦ <= ¦ > ¦ >= ¦ <=>'),
  operator: kind('+ ¦ - ¦ *'),
  integerType: kind('TINYINT ¦ SMALLINT ¦ INT ¦ BIGINT'),
  decimalType: kind('DECIMAL ¦ DECIMAL(5,2) ¦ DECIMAL(12,4) ¦ DECIMAL(20,0) ¦ DECIMAL(38,10) ¦ DECIMAL(3,3)'),
  exact: kind('<integer> ¦ <decimal>'),
  number: kind('<integer> ¦ <decimal> ¦ <double>'),
  moment: kind('<date> ¦ <timestamp> ¦ z'),
  any: kind(
    '<integer> ¦ <integer> ¦ <decimal> ¦ <double> ¦ <string> ¦ <string> ¦ <boolean> ¦ <boolean> ¦ <date> ¦ <timestamp> ¦ <integers> ¦ <strings>',
  ),

  integer: kind(
    't ¦ m ¦ i ¦ i ¦ b ¦ id ¦ 0 ¦ 1 ¦ 7 ¦ -3 ¦ 100 ¦ 2147483647 ¦ 3000000000 ¦ 5Y ¦ 12S ¦ CAST(NULL AS INT)',
    `(<integer> <operator> <integer>) ¦ (<integer> % <integer>) ¦ (<integer> DIV <integer>) ¦ (-(<integer>))
     (<integer> & <integer>) ¦ (<integer> | <integer>) ¦ (<integer> ^ <integer>) ¦ (~(<integer>))
     CAST(<number> AS <integerType>) ¦ CAST(n AS <integerType>) ¦ CAST(<boolean> AS INT)
     abs(<integer>) ¦ pmod(<integer>, <integer>) ¦ greatest(<integer>, <integer>) ¦ least(<integer>, <integer>)
     round(<integer>, <digits>) ¦ floor(<double>) ¦ ceil(<double>) ¦ shiftleft(i, <small>) ¦ shiftright(b, <small>)
     coalesce(<integer>, <integer>) ¦ if(<boolean>, <integer>, <integer>) ¦ nullif(<integer>, <integer>)
     CASE WHEN <boolean> THEN <integer> WHEN <boolean> THEN <integer> END
     length(<string>) ¦ octet_length(<string>) ¦ ascii(<string>) ¦ instr(<string>, <word>) ¦ locate(<word>, <string>, <small>)
     find_in_set(<word>, <string>) ¦ levenshtein(<string>, <string>) ¦ crc32(s) ¦ hash(i) ¦ hash(s, b) ¦ factorial(<small>)
     year(<moment>) ¦ month(<moment>) ¦ day(<moment>) ¦ quarter(<moment>) ¦ weekofyear(<moment>) ¦ dayofweek(<moment>)
     hour(<moment>) ¦ minute(<timestamp>) ¦ second(<timestamp>) ¦ datediff(<moment>, <moment>) ¦ unix_timestamp(<timestamp>)
     size(<integers>) ¦ size(<strings>) ¦ size(kv) ¦ <integers>[<digits>] ¦ kv[<word>] ¦ array_max(<integers>)
     spark: element_at(<integers>, -1) ¦ spark: array_position(<integers>, <small>) ¦ spark: dayofyear(<moment>)
     spark: try_add(<integer>, <integer>) ¦ spark: try_cast(<number> AS <integerType>) ¦ spark: bit_count(<integer>)
     spark: aggregate(ai, 0, (sum, x) -> sum + x) ¦ spark: CAST(<timestamp> AS BIGINT) ¦ spark: xxhash64(<string>)`,
  ),
  decimal: kind(
    'p ¦ p ¦ w ¦ 1.5 ¦ 0.125 ¦ -2.50 ¦ 100.0 ¦ 12345.6789 ¦ 0.0',
    `(<decimal> <operator> <exact>) ¦ (<exact> <operator> <decimal>) ¦ (<decimal> / <exact>) ¦ (<exact> / <decimal>)
     (<decimal> % <exact>) ¦ (-(<decimal>)) ¦ CAST(<number> AS <decimalType>) ¦ CAST(n AS <decimalType>)
     abs(<decimal>) ¦ round(<decimal>, <digits>) ¦ bround(<decimal>, <digits>) ¦ round(<decimal>) ¦ floor(<decimal>) ¦ ceil(<decimal>)
     coalesce(<decimal>, <exact>) ¦ if(<boolean>, <decimal>, <exact>) ¦ greatest(<decimal>, <decimal>) ¦ pmod(<decimal>, <decimal>)`,
  ),
  double: kind(
    'd ¦ d ¦ f ¦ 0.5D ¦ -1.25D ¦ 1E10 ¦ 3.0D',
    `(<double> <operator> <number>) ¦ (<number> / <double>) ¦ (<integer> / <integer>) ¦ (n <operator> <number>) ¦ (-(<double>))
     (d % <small>) ¦ CAST(<number> AS DOUBLE) ¦ CAST(<number> AS FLOAT) ¦ CAST(n AS DOUBLE)
     abs(<double>) ¦ round(<double>, <digits>) ¦ bround(<double>, <digits>) ¦ sqrt(<number>) ¦ cbrt(<number>) ¦ ln(<number>)
     log10(<number>) ¦ log2(<number>) ¦ log(<small>, <number>) ¦ exp(<small>) ¦ pow(<number>, <small>) ¦ sign(<double>)
     sin(f) ¦ cos(t) ¦ atan(<number>) ¦ asin(<double>) ¦ degrees(<double>) ¦ months_between(<moment>, <moment>)
     coalesce(<double>, <number>) ¦ if(<boolean>, <double>, <number>) ¦ least(<double>, <double>)`,
  ),
  string: kind(
    "s ¦ s ¦ s ¦ n ¦ z ¦ v ¦ c ¦ '' ¦ 'abc' ¦ ' Mixed Case ' ¦ 'a,b' ¦ '蜂巢' ¦ CAST(NULL AS STRING)",
    `concat(<string>, <string>) ¦ (<string> || <string>) ¦ concat(<string>, <exact>) ¦ concat_ws(<word>, <string>, <string>)
     concat_ws(<word>, <strings>) ¦ upper(<string>) ¦ lower(<string>) ¦ initcap(<string>) ¦ reverse(<string>)
     trim(<string>) ¦ ltrim(<string>) ¦ rtrim(<string>) ¦ substr(<string>, <small>) ¦ substr(<string>, <small>, <small>)
     lpad(<string>, <small>, <word>) ¦ rpad(<string>, 12, <word>) ¦ repeat(<string>, <small>) ¦ space(<small>)
     replace(<string>, <word>, <word>) ¦ translate(<string>, 'abc', 'xy') ¦ substring_index(<string>, <word>, <small>)
     regexp_replace(<string>, <regex>, <word>) ¦ regexp_extract(<string>, <regex>, 0) ¦ soundex('Robert') ¦ elt(<small>, <string>, <string>)
     hex(<string>) ¦ hex(<integer>) ¦ bin(<integer>) ¦ md5(<string>) ¦ sha1(s) ¦ base64(CAST(<string> AS BINARY)) ¦ conv(<integer>, 10, 16)
     format_number(<number>, 2) ¦ chr(<integer>) ¦ mask(<string>)
     CAST(<number> AS STRING) ¦ CAST(<boolean> AS STRING) ¦ CAST(<date> AS STRING) ¦ CAST(<timestamp> AS STRING)
     CAST(<string> AS VARCHAR(3)) ¦ CAST(<string> AS CHAR(6)) ¦ date_format(<moment>, <format>) ¦ from_unixtime(i, <format>)
     coalesce(<string>, <string>) ¦ if(<boolean>, <string>, <string>) ¦ nullif(<string>, <string>) ¦ <strings>[<digits>]
     CASE <integer> WHEN 0 THEN <string> WHEN 3 THEN <string> ELSE <string> END ¦ array_join(<strings>, <word>)
     spark: left(<string>, <small>) ¦ spark: right(<string>, <small>) ¦ spark: overlay(<string> PLACING <word> FROM 2)
     spark: CAST(<integers> AS STRING) ¦ spark: to_json(named_struct('a', <integer>, 'b', <string>)) ¦ spark: split_part(<string>, <word>, 1)`,
  ),
  boolean: kind(
    'o ¦ o ¦ true ¦ false ¦ (i > 3) ¦ CAST(NULL AS BOOLEAN)',
    `(<number> <comparison> <number>) ¦ (<exact> <comparison> <exact>) ¦ (<string> <comparison> <string>) ¦ (n <comparison> <number>)
     (<date> <comparison> <moment>) ¦ (<timestamp> <comparison> <moment>) ¦ (<boolean> <comparison> <boolean>)
     (<boolean> AND <boolean>) ¦ (<boolean> OR <boolean>) ¦ (NOT <boolean>) ¦ (<any> IS NULL) ¦ (<boolean> IS NOT TRUE)
     (<integer> IN (<small>, 42, 7)) ¦ (<string> NOT IN ('x', 'abc', <word>)) ¦ (<number> BETWEEN <small> AND <number>)
     (<string> LIKE <like>) ¦ (<string> RLIKE <regex>) ¦ CAST(<number> AS BOOLEAN) ¦ CAST(<string> AS BOOLEAN)
     array_contains(<integers>, <small>) ¦ array_contains(<strings>, <word>)
     spark: startswith(<string>, <word>) ¦ spark: exists(<integers>, x -> x > <small>) ¦ spark: isnan(<double>)`,
  ),
  date: kind(
    "dt ¦ dt ¦ DATE '2024-03-31' ¦ DATE '2000-02-28'",
    `CAST(<moment> AS DATE) ¦ to_date(<moment>) ¦ date_add(<moment>, t) ¦ date_sub(<moment>, <small>) ¦ coalesce(<date>, <date>)
     CAST(add_months(<moment>, <small>) AS DATE) ¦ CAST(last_day(<moment>) AS DATE) ¦ CAST(next_day(<moment>, 'FR') AS DATE)
     CAST(trunc(<moment>, 'MM') AS DATE) ¦ (<date> + INTERVAL '1' MONTH) ¦ (<date> - INTERVAL '1-2' YEAR TO MONTH)
     greatest(<date>, <date>) ¦ spark: make_date(2023, <small>, t)`,
  ),
  timestamp: kind(
    "ts ¦ ts ¦ TIMESTAMP '2024-01-31 10:20:30.25'",
    `CAST(<moment> AS TIMESTAMP) ¦ (<timestamp> + INTERVAL '36' HOUR) ¦ (<timestamp> - INTERVAL '1' YEAR) ¦ (<date> + INTERVAL '90' MINUTE)
     from_utc_timestamp(<timestamp>, <zone>) ¦ to_utc_timestamp(<timestamp>, <zone>) ¦ coalesce(<timestamp>, <date>)
     spark: date_trunc('WEEK', <moment>) ¦ spark: CAST(i AS TIMESTAMP) ¦ spark: timestampadd(MONTH, <small>, <timestamp>)
     hive: floor_hour(<timestamp>)`,
  ),
  integers: kind(
    'ai ¦ ai ¦ array(1, 2, 3) ¦ array(i, id)',
    `sort_array(<integers>) ¦ array_distinct(<integers>) ¦ array_union(<integers>, <integers>) ¦ array_except(<integers>, <integers>)
     array_intersect(<integers>, <integers>) ¦ array_remove(<integers>, <small>) ¦ sort_array(map_values(kv))
     spark: transform(<integers>, x -> x * <small>) ¦ spark: filter(<integers>, x -> x > <small>) ¦ spark: concat(<integers>, <integers>)
     spark: slice(<integers>, 2, 2) ¦ spark: reverse(<integers>) ¦ spark: array_append(<integers>, <small>) ¦ spark: sequence(1, <small>)`,
  ),
  strings: kind(
    "ws ¦ array('a', s)",
    'split(<string>, <regex>) ¦ sort_array(<strings>) ¦ array_distinct(<strings>) ¦ sort_array(map_keys(kv))',
  ),

  key: kind('o ¦ i ¦ c ¦ (id % 3) ¦ year(dt) ¦ substr(s, 1, 1) ¦ (p > 1)'),
  scalar: kind('t ¦ i ¦ p ¦ s ¦ v ¦ dt ¦ ts ¦ f'),
  summed: kind('t ¦ m ¦ i ¦ p ¦ w ¦ f ¦ (p * id) ¦ (i % 10)'),
  aggregate: kind(
    'count(*) ¦ count(<scalar>) ¦ sum(<summed>) ¦ avg(<summed>) ¦ min(<scalar>) ¦ max(<scalar>) ¦ stddev(t) ¦ var_samp(f)',
  ),
  direction: kind('ASC ¦ DESC ¦ ASC NULLS FIRST ¦ DESC NULLS FIRST ¦ ASC NULLS LAST'),
  frame: kind(
    'ROWS BETWEEN 1 PRECEDING AND CURRENT ROW ¦ ROWS BETWEEN CURRENT ROW AND 2 FOLLOWING ¦ ROWS UNBOUNDED PRECEDING ¦ RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING',
  ),
  join: kind('JOIN ¦ LEFT JOIN ¦ RIGHT JOIN ¦ FULL JOIN'),
  setOperator: kind('UNION ¦ UNION ALL ¦ INTERSECT ¦ EXCEPT ¦ INTERSECT ALL ¦ EXCEPT ALL'),
  query: kind(
    `SELECT k, <aggregate> AS x, <aggregate> AS y FROM (SELECT *, <key> AS k FROM sample) g GROUP BY k
     SELECT k, j, <aggregate> AS x FROM (SELECT *, <key> AS k, <key> AS j FROM sample) g GROUP BY ROLLUP (k, j)
     SELECT count(DISTINCT <scalar>) AS x, <aggregate> AS y FROM sample WHERE <boolean>
     SELECT id, <aggregate> OVER (PARTITION BY <key> ORDER BY id <frame>) AS x FROM sample
     SELECT id, rank() OVER (ORDER BY <scalar> <direction>) AS x, lag(<scalar>) OVER (ORDER BY id) AS y FROM sample
     SELECT id FROM sample ORDER BY <scalar> <direction>, id LIMIT 3
     SELECT l.id AS x, r.id AS y FROM (SELECT id, <integer> AS k FROM sample) l <join> (SELECT id, <exact> AS k FROM sample) r ON l.k = r.k
     SELECT <integer> AS x FROM sample <setOperator> SELECT <integer> AS x FROM sample WHERE <boolean>
     SELECT id FROM sample WHERE i NOT IN (SELECT <integer> FROM sample u WHERE id < 5)
     SELECT id FROM sample a WHERE EXISTS (SELECT 1 FROM sample u WHERE u.o = a.o AND u.id <> a.id AND u.i > <small>)
     SELECT id, x FROM sample LATERAL VIEW OUTER explode(<integers>) e AS x`,
  ),
};

/** One random expression or query of a kind, nested at most `depth` forms deep. */
export function generate(name, depth, random, dialect) {
  const { leaves, forms } = GRAMMAR[name];
  const own = forms.filter((form) => !/^\w+:/.test(form) || form.startsWith(`${dialect}:`));
  const nests = depth > 0 && own.length > 0;
  const text = random.pick(nests ? own : leaves).replace(/^\w+: /, '');
  const innerDepth = () => (!nests ? depth : random.chance(0.5) ? depth - 1 : 0);
  return text.replace(/<([a-zA-Z]+)>/g, (_, inner) => generate(inner, innerDepth(), random, dialect));
}
