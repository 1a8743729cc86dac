/** Runs statements on any HiveServer2 on loopback, real or Skep, and reads results as they come over the wire. */
import { rowsOfSet, ThriftClient } from './thrift-client.js';

const TYPE_NAMES =
  `boolean tinyint smallint int bigint float double string timestamp binary array map struct union user decimal
  null date varchar char interval_year_month interval_day_time`.split(/\s+/);

function typeOf({ typeDesc }) {
  const { type, typeQualifiers } = typeDesc.types[0].primitiveEntry;
  if (TYPE_NAMES[type] !== 'decimal') return TYPE_NAMES[type];
  const [precision, scale] = ['precision', 'scale'].map((key) => typeQualifiers.qualifiers.get(key).i32Value);
  return `decimal(${precision},${scale})`;
}

/** Gives `run(statement)`, which gives `{ types, rows }` or throws, and `close()`. */
export async function connectTo(port) {
  const client = await ThriftClient.connect(port);
  await client.open();
  async function run(statement) {
    const operationHandle = await client.execute(statement);
    try {
      if (!operationHandle.hasResultSet) return { types: [], rows: [] };
      const { schema } = await client.call('GetResultSetMetadata', { operationHandle });
      const rows = [];
      for (let page; (page = rowsOfSet(await client.fetch(operationHandle))).length > 0;) rows.push(...page);
      return { types: schema.columns.map(typeOf), rows };
    } finally {
      await client.call('CloseOperation', { operationHandle }).catch(() => {});
    }
  }
  return { run, close: () => client.call('CloseSession').finally(() => client.socket.destroy()) };
}
