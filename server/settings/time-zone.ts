import { defineSetting, type Settings, type SettingType } from './settings.js';

const OFFSET = /^(?:UTC|GMT|UT)?([+-])(\d{1,2})(?::?(\d{2}))?$/;

/** `UTC`, an offset as `+05:30`, or the name of a region; undefined for text that names no zone. */
export function normalizeZone(name: string): string | undefined {
  if (/^(Z|UTC|UT|GMT|Etc\/UTC|Etc\/GMT)$/.test(name)) return 'UTC';
  const offset = OFFSET.exec(name);
  if (offset) {
    const [, sign, hours, minutes = '00'] = offset;
    if (Number(minutes) > 59 || Number(hours) * 60 + Number(minutes) > 18 * 60) return undefined;
    return Number(hours) + Number(minutes) === 0 ? 'UTC' : `${sign}${hours.padStart(2, '0')}:${minutes}`;
  }
  try {
    return new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

/** The minutes east of UTC of a normalized zone, or undefined for a region. */
export function fixedOffsetMinutes(zone: string): number | undefined {
  if (zone === 'UTC') return 0;
  const offset = OFFSET.exec(zone);
  return offset ? (offset[1] === '-' ? -1 : 1) * (Number(offset[2]) * 60 + Number(offset[3])) : undefined;
}

const machineZone = normalizeZone(process.env.TZ ?? '') ?? Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';

const zone: SettingType<string> = {
  expected: 'a time zone such as UTC, +05:30 or Europe/Paris',
  parse: (value) => (value.toUpperCase() === 'LOCAL' ? machineZone : normalizeZone(value)),
};

const zoneSettings = {
  hive: defineSetting({
    key: 'hive.local.time.zone',
    type: zone,
    default: 'LOCAL',
    doc: 'The time zone of current_timestamp and of conversions to and from epoch seconds, in the hive dialect.',
  }),
  spark: defineSetting({
    key: 'spark.sql.session.timeZone',
    type: zone,
    default: 'LOCAL',
    doc: 'The time zone in which TIMESTAMP values are read and shown, in the spark dialect.',
  }),
};

/** The session's time zone, normalized. */
export function sessionZone(settings: Settings): string {
  const chosen = settings.get(zoneSettings[settings.dialect]);
  return chosen === 'LOCAL' ? machineZone : chosen;
}

/** The zone in which a TIMESTAMP, held in UTC, is shown. Hive's is a wall-clock time, so it never shifts. */
export const timestampZone = (settings: Settings): string =>
  settings.dialect === 'spark' ? sessionZone(settings) : 'UTC';
