/** Makes a Routine callable from DuckDB's SQL. */
import { DuckDBScalarFunction, type DuckDBType, type DuckDBValue } from '@duckdb/node-api';
import * as api from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { typeName, type DataType } from '../../../catalog/types.js';
import { cellReader } from '../../../catalog/values.js';
import { routineName, type Routine, type RoutineValue } from '../../sql/emit/routine.js';
import { ticketFor } from './errors.js';
import { readChunk } from './vectors.js';

const SCALARS: Partial<Record<DataType['kind'], DuckDBType>> = {
  boolean: api.BOOLEAN,
  tinyint: api.TINYINT,
  smallint: api.SMALLINT,
  int: api.INTEGER,
  bigint: api.BIGINT,
  float: api.FLOAT,
  double: api.DOUBLE,
  string: api.VARCHAR,
  binary: api.BLOB,
};

function apiType(type: DataType): DuckDBType {
  const found = type.kind === 'array' ? api.LIST(apiType(type.element)) : SCALARS[type.kind];
  if (!found) throw new Error(`A routine cannot take or return ${typeName(type)}`);
  return found;
}

function apiValue(value: RoutineValue): DuckDBValue {
  if (value === null || typeof value !== 'object') return value;
  return value instanceof Uint8Array ? api.blobValue(value) : api.listValue(value.map(apiValue));
}

/** The function becomes known to every connection of the database. */
export function registerRoutine(connection: duckdb.Connection, routine: Routine): void {
  const { scalar_function } = DuckDBScalarFunction.create({
    name: routineName(routine),
    parameterTypes: routine.parameters.map(apiType),
    returnType: apiType(routine.returns),
    specialHandling: true,
    volatile: routine.volatile,
    mainFunction(info, input, output) {
      try {
        const batch = readChunk(input.chunk, routine.parameters);
        const readers = batch.columns.map(cellReader);
        for (let row = 0; row < batch.rowCount; row++) {
          const args = readers.map((read) => read(row));
          output.setItem(row, routine.takesNulls || !args.includes(null) ? apiValue(routine.evaluate(...args)) : null);
        }
        output.flush();
      } catch (error) {
        info.setError(ticketFor(error));
      }
    },
  });
  duckdb.register_scalar_function(connection, scalar_function);
}
