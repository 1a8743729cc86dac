import { createHash } from 'node:crypto';
import type { DataType } from '../../../catalog/types.js';
import { joinSql, Sql, type SqlPart } from './sql.js';

/** BOOLEAN is a boolean, INT and DOUBLE numbers, BIGINT a bigint, STRING a string, and so on as for `Value`. */
export type RoutineValue = null | boolean | number | bigint | string | Uint8Array | readonly RoutineValue[];

/** A scalar function in JavaScript. It is some 40 times slower than native SQL: keep it for what SQL cannot say. */
export interface Routine {
  /** Unique, in snake case. */
  readonly name: string;
  readonly parameters: readonly DataType[];
  readonly returns: DataType;
  /** Whether `evaluate` is called with NULLs. If not, any NULL argument gives NULL. */
  readonly takesNulls?: boolean;
  /** Whether equal arguments may give different results. */
  readonly volatile?: boolean;
  /** Set if its second argument is a regular expression, which may backtrack without end. */
  readonly mayRunAway?: boolean;
  /** Throws a SkepError to fail the statement. */
  evaluate(...args: RoutineValue[]): RoutineValue;
}

export const routineName = (routine: Routine): string => `skep_${routine.name}`;

/** Gives a function that prints a call of the routine. */
export function defineRoutine(routine: Routine): (...args: SqlPart[]) => Sql {
  return (...args) => {
    const list = joinSql(args);
    return new Sql(`${routineName(routine)}(${list.text})`, [...new Set([routine, ...list.routines])]);
  };
}

/** DuckDB fixes a function's types, so each set of types, and of whatever else `evaluate` holds, gets its own name. */
export function tailoredRoutine(routine: Routine, held?: unknown): (...args: SqlPart[]) => Sql {
  const key = createHash('sha1').update(JSON.stringify([routine.parameters, routine.returns, held]));
  return defineRoutine({ ...routine, name: `${routine.name}_${key.digest('hex')}` });
}
