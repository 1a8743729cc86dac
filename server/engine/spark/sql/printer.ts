import { unsupported, type SkepError } from '../../../../catalog/errors.js';
import type { Emitter } from '../../../sql/emit/emitter.js';
import type { Settings } from '../../../settings/settings.js';
import { sessionZone, timestampZone } from '../../../settings/time-zone.js';

/** What printing needs to know of the session. Spark's own session is in the `timestampZone`. */
export type Printer = Omit<Emitter, 'cast'>;

export const printerFor = (settings: Settings): Printer => ({
  dialect: settings.dialect,
  settings,
  zone: sessionZone(settings),
  timestampZone: timestampZone(settings),
});

/** For what Spark cannot run with the same answer. */
export const refusal = (what: string): SkepError => unsupported(`${what} on the Spark engine`);
