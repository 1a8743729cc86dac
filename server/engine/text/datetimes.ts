/** Dates, timestamps and intervals as the real servers send them. */
import { fixedOffsetMinutes } from '../../settings/time-zone.js';
import { decimalText, withoutTrailingZeros } from './numbers.js';

const SECONDS_PER_DAY = 86_400;
const MICROS_PER_SECOND = 1_000_000n;
const MICROS_PER_MINUTE = 60n * MICROS_PER_SECOND;
const MICROS_PER_HOUR = 60n * MICROS_PER_MINUTE;
const MICROS_PER_DAY = 24n * MICROS_PER_HOUR;

const pad = (value: number | bigint, width = 2): string => String(value).padStart(width, '0');

const DAYS_PER_400_YEARS = 146_097;
const DAYS_FROM_MARCH_OF_YEAR_0 = 719_468;

/** In the proleptic Gregorian calendar, for years far beyond those that a Date can hold. */
export function dateText(daysSince1970: number): string {
  // Years counted from March end with the leap day, which keeps the months regular.
  const days = daysSince1970 + DAYS_FROM_MARCH_OF_YEAR_0;
  const era = Math.floor(days / DAYS_PER_400_YEARS);
  const dayOfEra = days - era * DAYS_PER_400_YEARS;
  const leapDays = Math.floor(dayOfEra / 1460) - Math.floor(dayOfEra / 36_524) + Math.floor(dayOfEra / 146_096);
  const yearOfEra = Math.floor((dayOfEra - leapDays) / 365);
  const dayOfYear = dayOfEra - (365 * yearOfEra + Math.floor(yearOfEra / 4) - Math.floor(yearOfEra / 100));
  const monthFromMarch = Math.floor((5 * dayOfYear + 2) / 153);
  const day = dayOfYear - Math.floor((153 * monthFromMarch + 2) / 5) + 1;
  const month = ((monthFromMarch + 2) % 12) + 1;
  const year = era * 400 + yearOfEra + (month <= 2 ? 1 : 0);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${pad(Math.abs(year), 4)}-${pad(month)}-${pad(day)}`;
}

const clockText = (seconds: number): string =>
  `${pad(Math.floor(seconds / 3600))}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}`;

const LAST_SECOND_OF_DATE = 8.64e12;
const CACHED_DAYS = 50_000;

/** Gives the seconds east of UTC at an instant. */
function offsetFinder(zone: string): (epochSecond: number) => number {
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

/** Prints microseconds since 1970 as the wall-clock time of a normalized zone. */
export function timestampPrinter(zone: string): (micros: bigint) => string {
  const offsetAt = offsetFinder(zone);
  return (micros) => {
    const remainder = Number(micros % MICROS_PER_SECOND);
    const instant = Number(micros / MICROS_PER_SECOND) - (remainder < 0 ? 1 : 0);
    const local = instant + offsetAt(instant);
    const day = Math.floor(local / SECONDS_PER_DAY);
    const fraction = remainder === 0 ? '' : withoutTrailingZeros(`.${pad((remainder + 1e6) % 1e6, 6)}`);
    return `${dateText(day)} ${clockText(local - day * SECONDS_PER_DAY)}${fraction}`;
  };
}

export const yearMonthText = (months: number): string =>
  `${months < 0 ? '-' : ''}${Math.floor(Math.abs(months) / 12)}-${Math.abs(months) % 12}`;

export function dayTimeText(micros: bigint): string {
  const span = micros < 0n ? -micros : micros;
  const clock = clockText(Number((span % MICROS_PER_DAY) / MICROS_PER_SECOND));
  return `${micros < 0n ? '-' : ''}${span / MICROS_PER_DAY} ${clock}.${pad(span % MICROS_PER_SECOND, 6)}000`;
}

export function calendarIntervalText(months: number, days: number, micros: bigint): string {
  const amounts = {
    years: String(Math.trunc(months / 12)),
    months: String(months % 12),
    days: String(days),
    hours: String(micros / MICROS_PER_HOUR),
    minutes: String((micros % MICROS_PER_HOUR) / MICROS_PER_MINUTE),
    seconds: withoutTrailingZeros(decimalText(micros % MICROS_PER_MINUTE, 6)),
  };
  const parts = Object.entries(amounts).flatMap(([unit, amount]) => (amount === '0' ? [] : `${amount} ${unit}`));
  return parts.join(' ') || '0 seconds';
}
