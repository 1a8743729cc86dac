import { unsupported, type SkepError } from '../../../../catalog/errors.js';
import type { Emitter } from '../../../sql/emit/emitter.js';
import type { Settings } from '../../../settings/settings.js';
import { sessionZone, timestampZone } from '../../../settings/time-zone.js';
import { quoted, raise, type SparkSql } from './text.js';

/** What printing needs to know of the session. Spark's own session is in the `timestampZone`. */
export type Printer = Omit<Emitter, 'cast'>;

export const printerFor = (settings: Settings): Printer => ({
  dialect: settings.dialect,
  settings,
  zone: sessionZone(settings),
  timestampZone: timestampZone(settings),
});

const REFUSAL_ENDING = ' on the Spark engine';

/** For what Spark cannot run with the same answer. */
export const refusal = (what: string): SkepError => unsupported(what + REFUSAL_ENDING);

/** The same, for what only a row shows. */
export const raiseRefusal = (what: string): SparkSql => raise(quoted(refusal(what).message));

export const isRefusalText = (message: string): boolean => message.endsWith(REFUSAL_ENDING);
