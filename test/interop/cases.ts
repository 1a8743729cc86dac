/** The tables that both sides write, and the queries that must not tell the two apart. */
import { COLUMNS, SCALARS } from './seed.js';

const declare = (columns) =>
  Object.entries(columns)
    .map(([name, type]) => `${name} ${type}`)
    .join(', ');
const without = (columns, ...names) =>
  Object.fromEntries(Object.entries(columns).filter(([name]) => !names.includes(name)));

export const SEED_COLUMNS = declare(COLUMNS);

/** Each falls in a later row group, where a wrong statistic, position or Bloom filter would lose it. */
const LOOK_UPS = [
  'id = 20001',
  'id > 24990',
  'bi = 20001000140007',
  "v = 'v20001'",
  "s = 'city 4' AND id BETWEEN 9990 AND 10020",
  "c = 'c1' AND id > 20000",
  'd = 2500.125',
  'd18 = 20001.0625',
  "dt = DATE '2019-10-06'",
  "ts = TIMESTAMP '2019-10-06 01:02:03.020001'",
  'b IS NULL AND id > 24900',
  "s >= '蜂'",
];

const wholeTable = (name, storage, { columns = COLUMNS, lookUps = [], rows = 200, settings = [] } = {}) => ({
  name,
  settings,
  definition: `(${declare(columns)}) ${storage}`,
  insert: `SELECT ${Object.keys(columns).join(', ')} FROM seed${lookUps.length > 0 ? '' : ` WHERE id < ${rows}`}`,
  // Sorting makes Hive use its vectorized readers.
  queries: [
    'SELECT * FROM $',
    'SELECT * FROM $ ORDER BY id LIMIT 50',
    ...lookUps.map((condition) => `SELECT * FROM $ WHERE ${condition}`),
  ],
});

const partitioned = (name, storage) => ({
  name,
  definition: `(id INT, v VARCHAR(10)) PARTITIONED BY (s STRING, b BOOLEAN) ${storage}`,
  insert: 'PARTITION (s, b) SELECT id, v, s, b FROM seed WHERE id < 8',
  repair: true,
  queries: ['SHOW PARTITIONS $', 'SELECT * FROM $', "SELECT id FROM $ WHERE s = 'a b/c=d%'"],
});

const BUCKET_KEYS = without(SCALARS, 'id', 'bin');

const bucketed = (name, dialect, storage, keys) => ({
  name,
  definition:
    dialect === 'hive'
      ? `(${declare(SCALARS)}) CLUSTERED BY (${keys}) SORTED BY (id) INTO 4 BUCKETS STORED AS ${storage}`
      : `(${declare(SCALARS)}) USING ${storage} CLUSTERED BY (${keys}) SORTED BY (id) INTO 4 BUCKETS`,
  insert: `SELECT ${Object.keys(SCALARS).join(', ')} FROM seed WHERE id < 200`,
  queries:
    dialect === 'hive'
      ? [1, 2, 3, 4].map((bucket) => `SELECT id FROM $ TABLESAMPLE(BUCKET ${bucket} OUT OF 4)`)
      : [
          "SELECT id, regexp_extract(input_file_name(), '_([0-9]{5})[.]', 1) FROM $",
          // Spark's TABLESAMPLE is random, but it reads only the bucket of a key that is asked for.
          "SELECT id FROM $ WHERE s IN ('city 4', '蜂巢 café 🐝')",
        ],
});

const BLOOM = "'orc.bloom.filter.columns'='id,bi,d,s,c,v,d18,dt,ts'";
/** Avro has no small integers, and neither server reads them back from it. */
const AVRO_COLUMNS = without(COLUMNS, 'ti', 'si');

export function casesFor(dialect) {
  const shared = [
    wholeTable('text', 'STORED AS TEXTFILE'),
    wholeTable('flat_text', 'STORED AS TEXTFILE', { columns: without(SCALARS, 'bin') }),
    wholeTable('escaped', "ROW FORMAT DELIMITED FIELDS TERMINATED BY ' ' ESCAPED BY '\\\\'", {
      columns: without(SCALARS, 'ts'),
    }),
    wholeTable('parquet', 'STORED AS PARQUET', { lookUps: LOOK_UPS }),
    wholeTable('orc', `STORED AS ORC TBLPROPERTIES (${BLOOM})`, { lookUps: LOOK_UPS }),
    wholeTable('orc_none', "STORED AS ORC TBLPROPERTIES ('orc.compress'='NONE', 'orc.stripe.size'='500000')", {
      lookUps: LOOK_UPS,
    }),
    wholeTable('orc_zstd', "STORED AS ORC TBLPROPERTIES ('orc.compress'='ZSTD')"),
    wholeTable('orc_lz4', "STORED AS ORC TBLPROPERTIES ('orc.compress'='LZ4')"),
    wholeTable('avro', 'STORED AS AVRO', { columns: AVRO_COLUMNS }),
    wholeTable('sequence', 'STORED AS SEQUENCEFILE'),
    wholeTable('rcfile', 'STORED AS RCFILE'),
    wholeTable(
      'rcfile_text',
      "ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.columnar.ColumnarSerDe' STORED AS RCFILE",
    ),
    ...['TEXTFILE', 'PARQUET', 'ORC'].map((format) =>
      partitioned(`split_${format.toLowerCase()}`, `STORED AS ${format}`),
    ),
    bucketed('by_string', dialect, 'parquet', 's'),
    bucketed('by_everything', dialect, 'orc', Object.keys(BUCKET_KEYS).join(', ')),
  ];
  const compressed = ['SET hive.exec.compress.output=true'];
  const own = {
    hive: [
      bucketed('by_long', dialect, 'TEXTFILE', 'bi'),
      wholeTable('json', 'STORED AS JSONFILE'),
      wholeTable('packed_text', 'STORED AS TEXTFILE', { settings: compressed }),
      wholeTable('packed_sequence', 'STORED AS SEQUENCEFILE', { settings: compressed }),
      wholeTable('packed_rcfile', 'STORED AS RCFILE', { settings: compressed }),
    ],
    spark: [
      ...['parquet', 'orc', 'avro', 'json'].map((source) => ({
        ...wholeTable(`${source}_source`, `USING ${source}`, source === 'avro' ? { columns: AVRO_COLUMNS } : {}),
        source,
      })),
      wholeTable('csv_source', "USING csv OPTIONS (header 'true', compression 'gzip')", {
        columns: without(SCALARS, 'bin'),
      }),
      wholeTable('snappy_json', "USING json OPTIONS (compression 'snappy')"),
      wholeTable('lz4_json', "USING json OPTIONS (compression 'lz4')"),
    ],
  };
  return [...shared, ...own[dialect]];
}
