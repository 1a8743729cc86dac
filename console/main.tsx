import { render } from 'preact';
import { App } from './app.js';
import { editor, runAll, runChosen } from './editor/editor.js';
import { isBusy, stopRun } from './state/run.js';
import { closeSession, openSession } from './state/session.js';
import { bindShortcuts } from './widgets/shortcuts.js';

// If this fails, the first run tries again and shows why.
openSession().catch(console.warn);
addEventListener('pagehide', closeSession);
// Leaving ends the session, and with it the statement that runs.
addEventListener('beforeunload', (event) => {
  if (isBusy.value) event.preventDefault();
});

bindShortcuts({
  Enter: runChosen,
  'Shift Enter': runAll,
  '.': stopRun,
  k: () => document.querySelector<HTMLElement>('.catalog-filter input')?.focus(),
  e: () => editor.focus(),
});

render(<App />, document.body);
