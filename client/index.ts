/** All that the package exports. A program written against these names keeps working in later releases. */
export { connect, embed } from './connect.js';
export { SqlError } from './errors.js';
export {
  avg,
  call,
  col,
  count,
  countDistinct,
  denseRank,
  expr,
  lag,
  lead,
  lit,
  max,
  min,
  not,
  rank,
  rowNumber,
  sum,
} from './functions.js';
export { Window } from './window.js';

export type { Column } from './column.js';
export type { ConnectOptions } from './connection.js';
export type { EmbedOptions } from './connect.js';
export type { DataFrame } from './data-frame.js';
export type { Schema } from './local-rows.js';
export type { Session } from './session.js';
export type { SaveMode } from './writer.js';
