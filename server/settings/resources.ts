/** What the work on rows may take of the server. */
import { defineSetting } from './settings.js';
import { byteSize, duration } from './units.js';

export const engineMemoryBytes = defineSetting({
  key: 'skep.engine.memory.bytes',
  type: byteSize,
  default: 0,
  doc: 'How much memory DuckDB may use for all statements together, beyond which it spills to disk or fails one; 0 for 80% of what there is.',
  serverOnly: true,
});

export const regexTimeout = defineSetting({
  key: 'skep.regex.timeout',
  type: duration('ms'),
  default: 2000,
  doc: 'How long a regular expression may hold up the server for a batch of 2,048 rows, and again for each MiB in it; 0 for no limit.',
  serverOnly: true,
});
