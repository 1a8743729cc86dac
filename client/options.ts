import { quoteText } from './literals.js';

export type OptionValue = string | number | bigint | boolean;
export type Options = Readonly<Record<string, OptionValue>>;

export function optionsSql(options: Options): string {
  const pairs = Object.entries(options).map(([key, value]) => `${quoteText(key)} = ${quoteText(String(value))}`);
  return pairs.length > 0 ? ` OPTIONS (${pairs.join(', ')})` : '';
}
