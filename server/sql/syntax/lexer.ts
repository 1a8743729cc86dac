/** Splits a statement into tokens, one at a time, so that a rule may take the rest as raw text. */
import { SkepError, type Position } from '../../../catalog/errors.js';

export interface Token {
  /** A `word` is a keyword or a bare name; `quoted` is a name in back quotes. */
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'symbol' | 'hint' | 'end';
  /** Without quotes, and with escapes resolved. */
  readonly value: string;
  /** A word in upper case or a symbol as it is; empty for the other kinds, so that they match no keyword. */
  readonly key: string;
  readonly position: Position;
  /** Offsets into the statement's text. */
  readonly start: number;
  readonly end: number;
}

const BLANKS_AND_LINE_COMMENTS = /(?:\s+|--(?:\\\n|[^\r\n])*)+/y;
const NUMBER = /(?:(?:\d+\.\d*|\.\d+|\d+)(?:E[+-]?\d+)?(?:BD|[DF])?|\d+[LSY])(?![\p{L}\d_])/iuy;
const WORD = /[\p{L}\d_]+/uy;
const QUOTED = /`(?:[^`]|``)*`/y;
const RAW_STRING = /r(?:'[^']*'|"[^"]*")/iy;
const SYMBOL = /<=>|<>|<=|>=|!=|!<|!>|==|=>|->|\|\||[-+*/%=<>!~&|^(),.;:?[\]{}$@]/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|([01][0-7]{2})|([^]))/g;
const ESCAPED: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  // These keep their backslash, for LIKE.
  '%': '\\%',
  _: '\\_',
};

function unescape(body: string): string {
  return body.replace(ESCAPE, (_, short?: string, long?: string, octal?: string, other = '') => {
    const hex = short ?? long;
    if (hex !== undefined) return String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff));
    return octal === undefined
      ? (ESCAPED[other as string] ?? (other as string))
      : String.fromCharCode(parseInt(octal, 8));
  });
}

/** Spark's comments nest and Hive's do not, so one that never balances ends where Hive would end it. */
export function blockCommentEnd(text: string, start: number): number | undefined {
  const marks = /\/\*(?!\+)|\*\//g;
  marks.lastIndex = start + 2;
  let depth = 1;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === '*/' ? -1 : 1;
    if (depth === 0) return marks.lastIndex;
  }
  const firstEnd = text.indexOf('*/', start + 2);
  return firstEnd < 0 ? undefined : firstEnd + 2;
}

export class Lexer {
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private nextBreak: number;
  private previous: Token | undefined;

  constructor(private readonly text: string) {
    this.nextBreak = text.indexOf('\n');
  }

  next(): Token {
    this.skipBlanksAndComments();
    this.previous = this.read();
    return this.previous;
  }

  private read(): Token {
    const { text, offset } = this;
    const first = text[offset];
    if (first === undefined) return this.token('end', '', 0);
    if (first === "'" || first === '"') return this.readString(first);
    if (first === '`') {
      const quoted = this.match(QUOTED) ?? this.fail('a name in back quotes is not closed');
      return this.token('quoted', quoted.slice(1, -1).replaceAll('``', '`'), quoted.length);
    }
    if (text.startsWith('/*+', offset)) {
      const end = this.commentEnd();
      return this.token('hint', text.slice(offset + 3, end - 2).trim(), end - offset);
    }
    const raw = this.match(RAW_STRING);
    if (raw) return this.token('string', raw.slice(2, -1), raw.length);
    const number = first === '.' && this.followsName() ? undefined : this.match(NUMBER);
    if (number) return this.token('number', number, number.length);
    const word = this.match(WORD);
    if (word) return this.token('word', word, word.length, word.toUpperCase());
    const symbol = this.match(SYMBOL) ?? this.fail(`the character '${first}' is not allowed here`);
    return this.token('symbol', symbol, symbol.length, symbol);
  }

  private followsName(): boolean {
    return this.previous?.end === this.offset && this.previous.kind === 'quoted';
  }

  private readString(quote: string): Token {
    let end = this.offset + 1;
    while (this.text[end] !== quote) {
      if (end >= this.text.length) this.fail('a string is not closed');
      end += this.text[end] === '\\' ? 2 : 1;
    }
    return this.token('string', unescape(this.text.slice(this.offset + 1, end)), end + 1 - this.offset);
  }

  private skipBlanksAndComments(): void {
    for (;;) {
      this.offset += this.match(BLANKS_AND_LINE_COMMENTS)?.length ?? 0;
      if (!this.text.startsWith('/*', this.offset)) return;
      if (this.text[this.offset + 2] === '+' && this.previous?.key === 'SELECT') return;
      this.offset = this.commentEnd();
    }
  }

  private commentEnd(): number {
    return blockCommentEnd(this.text, this.offset) ?? this.fail('a comment is not closed');
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.text)?.[0];
  }

  private token(kind: Token['kind'], value: string, length: number, key = ''): Token {
    const token = { kind, value, key, position: this.position(), start: this.offset, end: this.offset + length };
    this.offset += length;
    return token;
  }

  private position(): Position {
    while (this.nextBreak >= 0 && this.nextBreak < this.offset) {
      this.line++;
      this.lineStart = this.nextBreak + 1;
      this.nextBreak = this.text.indexOf('\n', this.lineStart);
    }
    return { line: this.line, column: this.offset - this.lineStart };
  }

  private fail(message: string): never {
    throw new SkepError('syntax', message, this.position());
  }
}
