import type { Properties } from '../descriptors.js';
import { badOption } from './errors.js';

/** A format's options, from OPTIONS, SERDEPROPERTIES and TBLPROPERTIES. Their names are case-blind. */
export class Options {
  private readonly values: ReadonlyMap<string, string>;

  constructor(properties: Properties) {
    this.values = new Map(Object.entries(properties).map(([name, value]) => [name.toLowerCase(), value]));
  }

  /** The value of the first of the names that is set. */
  text(...names: string[]): string | undefined {
    return names.map((name) => this.values.get(name.toLowerCase())).find((value) => value !== undefined);
  }

  flag(name: string, fallback = false): boolean {
    return this.choice([name], { true: true, false: false }) ?? fallback;
  }

  number(name: string, { min = 0, max = Infinity, whole = true } = {}): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    const range = max === Infinity ? `from ${min}` : `from ${min} to ${max}`;
    throw badOption(name, text, `${whole ? 'a whole number' : 'a number'} ${range}`);
  }

  /** One character, or the empty string for none. */
  character(name: string, fallback: string): string {
    const text = this.text(name) ?? fallback;
    if (text.length > 1) throw badOption(name, text, 'one character');
    return text === '\0' ? '' : text;
  }

  /** What `choices` gives for the value, in lower case, of the first of the names that is set. */
  choice<Choice>(names: readonly string[], choices: Readonly<Record<string, Choice>>): Choice | undefined {
    const name = names.find((candidate) => this.text(candidate) !== undefined);
    if (name === undefined) return undefined;
    const text = this.text(name) ?? '';
    const key = text.trim().toLowerCase();
    if (Object.hasOwn(choices, key)) return choices[key];
    throw badOption(name, text, `one of ${Object.keys(choices).join(', ')}`);
  }
}
