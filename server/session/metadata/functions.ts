import { INT, STRING } from '../../../catalog/types.js';
import type { SessionState } from '../../commands/session-state.js';
import { functionsOf } from '../../sql/functions/registry.js';
import { listing, nameMatcher, textColumns, type Listing } from './listing.js';

const FUNCTION_COLUMNS = {
  ...textColumns('FUNCTION_CAT', 'FUNCTION_SCHEM', 'FUNCTION_NAME', 'REMARKS'),
  FUNCTION_TYPE: INT,
  SPECIFIC_NAME: STRING,
};

/** From java.sql.DatabaseMetaData. */
const RETURNS_VALUE = 1;
const RETURNS_TABLE = 2;

/** Built-in functions belong to no database, and can be called in all, so the schema's pattern plays no part. */
export function listFunctions({ settings }: SessionState, request: { readonly functionName?: string }): Listing {
  const matches = nameMatcher(request.functionName);
  const records = functionsOf(settings.dialect)
    .filter(({ name }) => matches(name))
    .map(({ name, entry }) => ({
      FUNCTION_NAME: name,
      REMARKS: entry.doc,
      FUNCTION_TYPE: entry.kind === 'generator' ? RETURNS_TABLE : RETURNS_VALUE,
      SPECIFIC_NAME: entry.name,
    }));
  return listing(FUNCTION_COLUMNS, records);
}
