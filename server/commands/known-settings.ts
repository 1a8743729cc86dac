/** Settings that scripts read or set, and that steer nothing in a session. They are checked as the servers check them. */
import { defineSetting, flag, integer, text } from '../settings/settings.js';

for (const key of ['spark.sql.warehouse.dir', 'hive.metastore.warehouse.dir']) {
  defineSetting({
    key,
    type: text,
    default: '',
    serverOnly: true,
    doc: 'Where tables live, unless --warehouse is given.',
  });
}

defineSetting({
  key: 'spark.sql.shuffle.partitions',
  type: integer({ min: 1 }),
  default: 200,
  doc: 'Has no effect: one process shuffles nothing.',
});

for (const format of ['Parquet', 'Orc']) {
  defineSetting({
    key: `spark.sql.hive.convertMetastore${format}`,
    type: flag,
    default: true,
    doc: 'Has no effect: Skep has one reader for the format, whichever way a table was declared.',
  });
}
