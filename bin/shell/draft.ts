/** The text being typed, of any number of lines, and the cursor in it. */
const graphemes = new Intl.Segmenter();

export const charactersOf = (text: string): string[] =>
  /^[\x00-\x7f]*$/.test(text) ? text.split('') : Array.from(graphemes.segment(text), ({ segment }) => segment);

export class Draft {
  text = '';
  cursor = 0;

  get before(): string {
    return this.text.slice(0, this.cursor);
  }

  get lineStart(): number {
    return this.lineStartAt(this.cursor);
  }

  get lineEnd(): number {
    return this.lineEndAt(this.cursor);
  }

  get previousCharacter(): number {
    const last = charactersOf(this.text.slice(this.lineStart, this.cursor)).at(-1);
    return Math.max(0, this.cursor - (last?.length ?? 1));
  }

  get nextCharacter(): number {
    const first = charactersOf(this.text.slice(this.cursor, this.lineEnd)).at(0);
    return Math.min(this.text.length, this.cursor + (first?.length ?? 1));
  }

  get previousWord(): number {
    return [...this.before.matchAll(/[\p{L}\d_]+/gu)].at(-1)?.index ?? 0;
  }

  get nextWord(): number {
    return this.cursor + (/^[^\p{L}\d_]*[\p{L}\d_]*/u.exec(this.text.slice(this.cursor))?.[0].length ?? 0);
  }

  /** The same column of the line above or below, if there is such a line. */
  adjacentLine(direction: -1 | 1): number | undefined {
    const { lineStart, lineEnd } = this;
    if (direction < 0 ? lineStart === 0 : lineEnd === this.text.length) return undefined;
    const start = direction < 0 ? this.lineStartAt(lineStart - 1) : lineEnd + 1;
    const column = charactersOf(this.text.slice(lineStart, this.cursor)).length;
    return (
      start +
      charactersOf(this.text.slice(start, this.lineEndAt(start)))
        .slice(0, column)
        .join('').length
    );
  }

  /** Replaces what lies between the cursor and `other`. */
  replaceTo(other: number, inserted = ''): void {
    const [from, to] = [Math.min(this.cursor, other), Math.max(this.cursor, other)];
    this.text = this.text.slice(0, from) + inserted + this.text.slice(to);
    this.cursor = from + inserted.length;
  }

  insert(text: string): void {
    this.replaceTo(this.cursor, text);
  }

  set(text: string): void {
    [this.text, this.cursor] = [text, text.length];
  }

  private lineStartAt(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  private lineEndAt(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }
}
