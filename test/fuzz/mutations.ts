/** Seeded damage to bytes and to SQL. */
import { seeded } from '../differential/random.js';

/** Each input has its own generator, so that one can be made again without those before it. */
export function randomFor(seed, index) {
  const random = seeded(Math.imul(seed, 0x9e3779b1) ^ Math.imul(index + 1, 0x85ebca6b));
  const bytes = Array.from({ length: 256 }, (_, byte) => byte);
  const byte = () => random.pick(bytes);
  return { ...random, byte, below: (bound) => (byte() * 2 ** 16 + byte() * 256 + byte()) % Math.max(1, bound) };
}

/** The edges of fixed-width, base-128 and Hadoop integers. */
const EDGES = `00 01 7f 80 ff 0000 ffff 7fff 00000000 7fffffff 80000000 ffffffff ffffff7f 00ffffff 01000000
  ffff03 feffff0f ffffffff07 feffffff0f ffffffffffffffff7f feffffffffffffffff01 8c7fffffff 847fffffff 887fffffffffffffff`
  .split(/\s+/)
  .map((hex) => Buffer.from(hex, 'hex'));
const TEXTS = [...'[]{}",:\\\n\r\x01\x02\x03-.e0', 'null', '[]', '{}', '1e999', '9'.repeat(40), '\\u', '\ufeff', 'é'];
const REPEATS = [2, 3, 20, 600, 6000];

const splice = (bytes, at, removed, added) =>
  Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
const overwrite = (bytes, at, added) => splice(bytes, at, added.length, added);
const piece = (bytes, random) => bytes.subarray(random.below(bytes.length)).subarray(0, 1 + random.below(24));

/** Those that keep the length come more often, since the others spoil every offset after them. */
const BYTE_MUTATIONS = [
  (bytes, at, random) => overwrite(bytes, at, Buffer.of(bytes[at] ^ (1 << random.below(8)))),
  (bytes, at, random) => overwrite(bytes, at, Buffer.of(bytes[at] + random.pick([-2, -1, 1, 2]))),
  (bytes, at, random) => overwrite(bytes, at, Buffer.of(random.byte())),
  (bytes, at, random) => overwrite(bytes, at, random.pick(EDGES)),
  (bytes, at, random) => overwrite(bytes, at, random.pick(EDGES)),
  (bytes, at, random) => overwrite(bytes, at, piece(bytes, random)),
  (bytes, at, random) => overwrite(bytes, at, Buffer.from(random.pick(TEXTS))),
  (bytes, at, random) => splice(bytes, at, random.below(2), random.pick(EDGES)),
  (bytes, at, random) => splice(bytes, at, 0, Buffer.from(random.pick(TEXTS).repeat(random.pick([1, ...REPEATS])))),
  (bytes, at, random) => splice(bytes, at, random.pick([1, 4, 16, bytes.length]), Buffer.alloc(0)),
];

export function mutateBytes(original, random) {
  // Headers and footers hold the lengths and the counts.
  const place = ({ length }) => {
    const nearEnd = random.below(Math.min(length, 200));
    return random.pick([nearEnd, Math.max(0, length - 1 - nearEnd), random.below(length), random.below(length)]);
  };
  let bytes = original;
  do bytes = random.pick(BYTE_MUTATIONS)(bytes, place(bytes), random);
  while (random.chance(0.4));
  return bytes;
}

export const sqlTokens = (text) => text.match(/'(?:[^'\\]|\\.)*'|[\w.]+|[<>=!|-]+|\S/g) ?? [];

const ODD_TOKENS = [
  ...'()[],;.*?\'"`\\\0é🐝',
  ...`/* */ /*+ -- '' NULL -1 0 2147483648 9223372036854775808 1e999 0.${'0'.repeat(40)}1 1BD 300Y '\\U00110000' '\\ud800'
    constructor __proto__ 'constructor' '__proto__' array() map() struct()`.split(/\s+/),
];

const repeated = (tokens, times) => Array(times).fill(tokens).flat();

/** `other` gives the tokens of another statement. */
const SQL_MUTATIONS = [
  (tokens, at, random) => tokens.toSpliced(at, 1 + random.below(3)),
  (tokens, at, random) => tokens.toSpliced(at, 1, random.pick(tokens)),
  (tokens, at, random) => tokens.toSpliced(at, random.below(2), random.pick(ODD_TOKENS)),
  (tokens, at, random, other) => tokens.toSpliced(at, 1, random.pick(other())),
  (tokens, at, random, other) => tokens.slice(0, at).concat(other().slice(random.below(12))),
  (tokens, at) => tokens.slice(0, at),
  (tokens, at, random) =>
    tokens
      .slice(0, at)
      .concat(
        repeated(tokens.slice(at, at + 1 + random.below(4)), random.pick(REPEATS.slice(0, -1))),
        tokens.slice(at),
      ),
  // Nests what stands before a pair of parentheses, and the pair, in itself.
  (tokens, at, random) => {
    const open = tokens.indexOf('(', at);
    if (open < 0) return tokens;
    const [start, times] = [Math.max(0, open - random.below(4)), random.pick(REPEATS)];
    const close = Math.max(open, tokens.indexOf(')', open));
    const inner = [repeated(tokens.slice(start, open + 1), times), tokens.slice(start, close), repeated(')', times)];
    return [tokens.slice(0, start), ...inner, tokens.slice(close)].flat();
  },
];

const ODD_VALUES = [
  ...`NULL true -1 0 2147483648 -9223372036854775808L 1e308 0.${'0'.repeat(37)}1 '' 'constructor' '%' '[' '$' '\\ud800'
    x'ff' array() array(NULL) map() struct(1) rand() count(*) DATE'0001-01-01'`.split(/\s+/),
  "INTERVAL '1' DAY",
  '(SELECT 1)',
];

const isLiteral = (token) => /^['\d]/.test(token);
const isFunction = (token, at, tokens) => /^[a-z]/.test(token) && tokens[at + 1] === '(';

const replacing = (isOfKind, choices) => (tokens, _, random, other) => {
  const places = [...tokens.keys()].filter((at) => isOfKind(tokens[at], at, tokens));
  return places.length > 0 ? tokens.with(random.pick(places), random.pick(choices(other)) ?? 'NULL') : tokens;
};

/** These leave a statement well formed, so that it gets past the parser. */
const MEANING_MUTATIONS = [
  replacing(isLiteral, () => ODD_VALUES),
  replacing(isLiteral, (other) => other().filter(isLiteral)),
  replacing(isFunction, (other) => other().filter(isFunction)),
];

const MOST_TOKENS = 30_000;

export function mutateSql(original, random, other) {
  const mutations = random.pick([SQL_MUTATIONS, MEANING_MUTATIONS]);
  let tokens = original;
  do tokens = random.pick(mutations)(tokens, random.below(tokens.length), random, other);
  while (tokens.length < MOST_TOKENS && random.chance(0.3));
  return tokens.join(' ');
}
