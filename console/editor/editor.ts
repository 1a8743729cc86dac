/** The page's one SQL editor, and what the other panes may do with it. */
import { closeCompletion } from '@codemirror/autocomplete';
import { bracketMatching } from '@codemirror/language';
import { drawSelection, EditorView, lineNumbers, placeholder } from '@codemirror/view';
import { remembered } from '../state/preferences.js';
import { failedRun, runCount, runScript } from '../state/run.js';
import { currentStatementRule } from './current-statement.js';
import { errorMarkOf, errorMarks, setErrorMark } from './error-mark.js';
import { sqlLanguage } from './language.js';
import { allStatements, chosenStatements } from './statements.js';
import { typing } from './typing.js';

const draft = remembered<string>('draft', '');

export const runChosen = (): void => void runScript(chosenStatements(editor.state));
export const runAll = (): void => void runScript(allStatements(editor.state));

export const editor = new EditorView({
  doc: draft.peek(),
  extensions: [
    typing,
    lineNumbers(),
    EditorView.lineWrapping,
    drawSelection(),
    bracketMatching(),
    sqlLanguage,
    currentStatementRule,
    errorMarks,
    placeholder('Write HiveQL or Spark SQL here'),
    EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
    EditorView.cspNonce.of(document.querySelector<HTMLElement>('[nonce]')?.nonce ?? ''),
    EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) draft.value = state.doc.toString();
    }),
  ],
});

runCount.subscribe(() => void closeCompletion(editor));

failedRun.subscribe((failed) => {
  const mark = failed && errorMarkOf(failed, editor.state.doc);
  const scroll = mark ? [EditorView.scrollIntoView(mark.to, { yMargin: 48 })] : [];
  editor.dispatch({ effects: [setErrorMark.of(mark), ...scroll] });
});

export function insertAtCursor(text: string): void {
  editor.dispatch(editor.state.replaceSelection(text), { scrollIntoView: true });
  editor.focus();
}

/** Adds a statement below what is there, and leaves the cursor in it. Gives where it starts. */
export function appendStatement(sql: string): number {
  const last = allStatements(editor.state).at(-1);
  if (last && !last.terminated) editor.dispatch({ changes: { from: last.end, insert: ';' } });
  const kept = editor.state.doc.toString().trimEnd().length;
  const gap = kept > 0 ? '\n\n' : '';
  const start = kept + gap.length;
  editor.dispatch({
    changes: { from: kept, to: editor.state.doc.length, insert: gap + sql },
    selection: { anchor: start },
    scrollIntoView: true,
  });
  editor.focus();
  return start;
}

/** Runs exactly this statement, whatever an open quote or comment above it would make of it. */
export const appendAndRun = (text: string): void => void runScript([{ text, start: appendStatement(text) }]);
