/** CSV as RFC 4180 has it, with line feeds. NULL is an empty cell, and the empty string is `""`. */
import type { TextRow } from './rows.js';

const NEEDS_QUOTES = /^$|[",\r\n]/;

const csvCell = (text: string | null): string =>
  text === null ? '' : NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

export const csvLine = (cells: TextRow): string => `${cells.map(csvCell).join(',')}\n`;

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. */
export const spreadsheetText = (text: string): string => (/^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text);
