/** Where the editor holds several statements, a rule in the margin shows which one Run means. */
import { Decoration, EditorView } from '@codemirror/view';
import { allStatements, statementAtCursor } from './statements.js';

/** Cutting a longer script at every key would slow the typing. */
const LONGEST_SCRIPT = 200_000;

const ruled = Decoration.line({ class: 'cm-current-statement' });

export const currentStatementRule = EditorView.decorations.compute(['doc', 'selection'], (state) => {
  const { doc, selection } = state;
  const statements = selection.main.empty && doc.length <= LONGEST_SCRIPT ? allStatements(state) : [];
  const current = statements.length > 1 && statementAtCursor(state, statements);
  if (!current) return Decoration.none;
  const [first, last] = [doc.lineAt(current.start).number, doc.lineAt(current.end).number];
  return Decoration.set(Array.from({ length: last - first + 1 }, (_, i) => ruled.range(doc.line(first + i).from)));
});
