/** How the editor answers the keyboard. */
import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  insertBracket,
  moveCompletionSelection,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import type { Extension } from '@codemirror/state';
import { EditorView, keymap, type Command } from '@codemirror/view';
import { completeSql } from './completion.js';

/** With nothing to accept, Tab leaves the editor, so that the keyboard is never trapped. */
const acceptChosenOrFirst: Command = (view) =>
  acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));

/** Left to itself, Chromium styles the new text like the old with an attribute, which the page's policy forbids. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  if (inputType !== 'insertText' || !data || state.selection.main.empty) return false;
  view.dispatch(
    insertBracket(state, data) ??
      state.update(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true }),
  );
  return true;
}

export const typing: Extension = [
  keymap.of([
    { key: 'Tab', run: acceptChosenOrFirst },
    ...closeBracketsKeymap,
    // That key runs the statement.
    ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
    ...historyKeymap,
  ]),
  history(),
  closeBrackets(),
  // Were the first choice selected, Enter after an alias such as `o` would turn it into a keyword.
  autocompletion({ override: [completeSql], selectOnOpen: false }),
  EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
];
