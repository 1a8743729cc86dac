/** Java's regular expressions in JavaScript. What the two would read differently is rewritten or refused. */
import { SkepError, unsupported } from '../../errors.js';
import { escapeRegex } from '../scalars/date-pattern.js';

/** The members of classes, which in Java hold ASCII only. */
const CLASSES: Readonly<Record<string, string>> = {
  s: ' \\t-\\r',
  h: ' \\t\\xa0',
  'p{Space}': ' \\t-\\r',
  'p{Blank}': ' \\t',
  'p{Lower}': 'a-z',
  'p{Upper}': 'A-Z',
  'p{Alpha}': 'a-zA-Z',
  'p{Digit}': '0-9',
  'p{Alnum}': 'a-zA-Z0-9',
  'p{XDigit}': '0-9a-fA-F',
  'p{Punct}': '!-\\/:-@\\[-`\\{-~',
  'p{Graph}': '!-~',
  'p{Print}': ' -~',
  'p{ASCII}': '\\0-\\x7f',
};
const ESCAPES: Readonly<Record<string, string>> = { A: '^', z: '$', Z: '$', a: '\\x07', e: '\\x1b' };
const TOKEN = /\\Q([^]*?)(?:\\E|$)|\\([pP]\{\w+\}|0[0-7]{1,3}|[^])|\[\^?\]?|\{\d+(?:,\d*)?\}|&&|[^]/gu;

const literal = (text: string): string => escapeRegex(text).replaceAll('\\-', '\\x2d');

function escaped(name: string, inClass: boolean): string {
  const members = CLASSES[name];
  if (members) return inClass ? members : `[${members}]`;
  const excluded = CLASSES[name[0].toLowerCase() + name.slice(1)];
  if (excluded && !inClass) return `[^${excluded}]`;
  if (name.startsWith('0')) return `\\u{${parseInt(name, 8).toString(16)}}`;
  return ESCAPES[name] ?? (/^[\da-z]/i.test(name) ? `\\${name}` : literal(name));
}

function translate(pattern: string): string {
  let inClass = false;
  let afterSet = false;
  return pattern.replace(TOKEN, (token, quoted?: string, escape?: string) => {
    const followsSet = afterSet;
    afterSet = escape !== undefined && /^[dswhp]/i.test(escape);
    if (quoted !== undefined) return literal(quoted);
    if (escape !== undefined) return escaped(escape, inClass);
    if (inClass && (token.startsWith('[') || token === '&&'))
      throw unsupported('a class inside a class in input.regex');
    if (token.startsWith('[')) {
      inClass = true;
      return token.replace(']', '\\]');
    }
    if (token === ']' && inClass) inClass = false;
    else if (token === ']' || token === '}' || (token === '-' && inClass && followsSet)) return literal(token);
    return token;
  });
}

/** An expression that matches only a whole line, and the number of its groups. `.` matches any character. */
export function wholeMatcher(pattern: string, ignoreCase: boolean): { expression: RegExp; groups: number } {
  const [leading = '', flags = ''] = /^\(\?([ism]+)\)/.exec(pattern) ?? [];
  const source = translate(pattern.slice(leading.length));
  try {
    const expression = new RegExp(`^(?:${source})$`, ignoreCase || flags.includes('i') ? 'sui' : 'su');
    return { expression, groups: (new RegExp(`|${source}`, 'u').exec('')?.length ?? 1) - 1 };
  } catch (error) {
    const cause = (error as Error).message.split(': ').at(-1) ?? '';
    throw new SkepError('invalid', `input.regex is wrong, or uses what Skep does not support: ${cause}`);
  }
}
