import { defineSetting, integer, type SettingType } from '../settings/settings.js';

const UNIT_MS: Readonly<Partial<Record<string, number>>> = {
  ms: 1,
  msec: 1,
  s: 1000,
  sec: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  hour: 3_600_000,
  d: 86_400_000,
  day: 86_400_000,
};

/** A time in Hive's notation, such as `30s`, as milliseconds. */
const duration = (defaultUnit: string): SettingType<number> => ({
  expected: 'a time such as 500ms, 30s or 2h',
  parse(text) {
    const [, amount = '', unit = ''] = /^(-?\d+)\s*([a-z]*)$/.exec(text.toLowerCase()) ?? [];
    const ms = UNIT_MS[unit || defaultUnit] ?? UNIT_MS[unit.replace(/(onds?|utes?|s)$/, '')];
    return amount && ms ? Number(amount) * ms : undefined;
  },
});

export const queryTimeout = defineSetting({
  key: 'hive.query.timeout.seconds',
  type: duration('s'),
  default: 0,
  doc: "How long a statement may run before its first rows; 0 for no limit. A client's shorter timeout wins.",
});

export const idleSessionTimeout = defineSetting({
  key: 'hive.server2.idle.session.timeout',
  type: duration('ms'),
  default: 4 * 3_600_000,
  doc: 'How long a session may go unused, with no statement running, before it is closed; 0 for no limit.',
  serverOnly: true,
});

export const rewindBytes = defineSetting({
  key: 'skep.result.rewind.bytes',
  type: integer({ min: 0 }),
  default: 16 * 2 ** 20,
  doc: 'How much of a result is kept for a client that may read it again from the start (FETCH_FIRST).',
});

export const idleStatementTimeout = defineSetting({
  key: 'skep.rest.idle.statement.timeout',
  type: duration('ms'),
  default: 15 * 60_000,
  doc: 'How long the rows of an asynchronous REST statement are kept after their last use; 0 for no limit.',
  serverOnly: true,
});

export const maxBodyBytes = defineSetting({
  key: 'skep.rest.max.body.bytes',
  type: integer({ min: 1 }),
  default: 100 * 2 ** 20,
  doc: 'The most bytes that a REST request may have, other than an upload.',
  serverOnly: true,
});

export const maxUploadBytes = defineSetting({
  key: 'skep.rest.max.upload.bytes',
  type: integer({ min: 1 }),
  default: 10 * 2 ** 30,
  doc: 'The most bytes that an uploaded file may have.',
  serverOnly: true,
});

/** Node fires a timer at once if its delay is longer than this. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A timer that never keeps the process alive. None for a delay of 0 or less. */
export const startTimer = (ms: number, action: () => void): NodeJS.Timeout | undefined =>
  ms > 0 ? setTimeout(action, Math.min(ms, LONGEST_TIMER_MS)).unref() : undefined;
