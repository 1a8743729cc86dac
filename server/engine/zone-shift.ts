import { epochSecond, SECONDS_PER_DAY } from '../../catalog/text/datetimes.js';
import { fixedOffsetMinutes } from '../settings/time-zone.js';

const LAST_SECOND_OF_DATE = 8.64e12;
const CACHED_DAYS = 50_000;

/** Gives the seconds east of UTC at an instant. */
function offsetFinder(zone: string): (second: number) => number {
  const fixed = fixedOffsetMinutes(zone);
  if (fixed !== undefined) return () => fixed * 60;
  const format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
  const lookUp = (second: number): number => {
    const text = format.format(Math.max(-LAST_SECOND_OF_DATE, Math.min(second, LAST_SECOND_OF_DATE)) * 1000);
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT(\D)(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
    return (sign === '+' ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  };
  // A look-up is slow, and on most days the offset does not change.
  const atMidnights = new Map<number, number>();
  const atMidnight = (day: number): number => {
    if (atMidnights.size > CACHED_DAYS) atMidnights.clear();
    const offset = atMidnights.get(day) ?? lookUp(day * SECONDS_PER_DAY);
    atMidnights.set(day, offset);
    return offset;
  };
  return (second) => {
    const day = Math.floor(second / SECONDS_PER_DAY);
    return atMidnight(day) === atMidnight(day + 1) ? atMidnight(day) : lookUp(second);
  };
}

/** Turns an instant into the wall-clock time of a normalized zone. Both count microseconds since 1970. */
export function zoneShift(zone: string): (micros: bigint) => bigint {
  if (zone === 'UTC') return (micros) => micros;
  const offsetAt = offsetFinder(zone);
  return (micros) => micros + BigInt(offsetAt(epochSecond(micros)) * 1e6);
}
