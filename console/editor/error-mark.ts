/** Underlines what a statement failed on, with the message below it, until the text changes. */
import { StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, EditorView, WidgetType, type DecorationSet } from '@codemirror/view';
import type { Run } from '../state/run.js';
import { shortened } from '../wording.js';
import { DOTTED_NAME } from './names.js';

const LONGEST_NOTE = 160;
const TOKEN = new RegExp(`^(?:${DOTTED_NAME}|'[^'\\n]*'|"[^"\\n]*"|\\S)`, 'u');

export interface ErrorMark {
  readonly from: number;
  readonly to: number;
  readonly message: string;
}

/** None if the statement is no longer where it was run from. */
export function errorMarkOf({ source: { text, start }, failure }: Run, doc: Text): ErrorMark | undefined {
  if (start === undefined || !failure?.sqlState || doc.sliceString(start, start + text.length) !== text) return;
  const { line, column = 0, message } = failure;
  const lines = text.split('\n');
  const whole = { from: start, to: start + text.length, message };
  if (line === undefined || line > lines.length) return whole;
  const offset = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, column);
  // The server counts in the text with its variables filled in.
  if (text.slice(0, offset).includes('${')) return whole;
  const token = TOKEN.exec(text.slice(offset))?.[0];
  if (token) return { from: start + offset, to: start + offset + token.length, message };
  // The statement ended too soon.
  return { ...whole, from: start + text.search(/\S+$/) };
}

class Note extends WidgetType {
  constructor(private readonly message: string) {
    super();
  }

  toDOM(): HTMLElement {
    const textContent = shortened(this.message, LONGEST_NOTE);
    return Object.assign(document.createElement('div'), { className: 'cm-error-note', textContent });
  }
}

export const setErrorMark = StateEffect.define<ErrorMark | undefined>();

const decorationsOf = ({ from, to, message }: ErrorMark, doc: Text): DecorationSet =>
  Decoration.set([
    Decoration.mark({ class: 'cm-error' }).range(from, to),
    Decoration.widget({ widget: new Note(message), block: true, side: 1 }).range(doc.lineAt(to).to),
  ]);

export const errorMarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, newDoc }) {
    const change = effects.find((effect) => effect.is(setErrorMark));
    if (change?.value) return decorationsOf(change.value, newDoc);
    return change || docChanged ? Decoration.none : marks;
  },
  provide: (field) => EditorView.decorations.from(field),
});
