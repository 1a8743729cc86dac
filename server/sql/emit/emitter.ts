import type { DialectName } from '../../../catalog/descriptors.js';
import type { DataType } from '../../../catalog/types.js';
import type { Settings } from '../../settings/settings.js';
import { sessionZone, timestampZone } from '../../settings/time-zone.js';
import type { CastMode } from '../plan/expression.js';
import { castSql } from './casts/cast.js';
import type { Sql } from './sql.js';

/** What any code that writes SQL needs to know of the session. */
export interface Emitter {
  readonly dialect: DialectName;
  readonly settings: Settings;
  /** The session's time zone. */
  readonly zone: string;
  /** The zone that turns a TIMESTAMP into a wall-clock time: the session's for Spark, UTC for Hive. */
  readonly timestampZone: string;
  /** The dialect's CAST. It evaluates the value once. */
  cast(value: Sql, from: DataType, to: DataType, mode?: CastMode): Sql;
}

export function emitterFor(settings: Settings): Emitter {
  const emitter: Emitter = {
    dialect: settings.dialect,
    settings,
    zone: sessionZone(settings),
    timestampZone: timestampZone(settings),
    cast: (value, from, to, mode = 'plain') => castSql(value, from, to, mode, emitter),
  };
  return emitter;
}
