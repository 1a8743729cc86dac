const MAX_LINES = 10_000;

/** The lines that a client shows while its statement runs. */
export class OperationLog {
  private readonly lines: string[] = [];
  private position = 0;

  add(line: string, level: 'INFO' | 'ERROR' = 'INFO'): void {
    if (this.lines.length < MAX_LINES || level === 'ERROR') this.lines.push(`${level.padEnd(5)} : ${line}`);
  }

  read(maxLines: number, from: 'next' | 'first'): string[] {
    const start = from === 'first' ? 0 : this.position;
    const lines = this.lines.slice(start, start + maxLines);
    this.position = start + lines.length;
    return lines;
  }
}
