import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { catalogVersion, databaseNames } from '../api/catalog.js';
import { isBusy, runScript, stopRun } from '../state/run.js';
import { session } from '../state/session.js';
import { useLoaded } from '../widgets/hooks.js';
import { Icon } from '../widgets/icon.js';
import { Picker } from '../widgets/picker.js';
import { MODIFIER } from '../widgets/shortcuts.js';
import { editor, runAll, runChosen } from './editor.js';
import { quoteName } from './names.js';

function SessionPickers(): JSX.Element | null {
  const { value: databases = [] } = useLoaded(databaseNames, [catalogVersion.value]);
  if (!session.value) return null;
  const { database, dialect } = session.value;
  const choices = [...new Set([...databases, database])];
  return (
    <>
      <Picker
        label="Database"
        value={database}
        choices={choices.map((name) => [name, name])}
        disabled={isBusy.value}
        onPick={(name) => void runScript([{ text: `USE ${quoteName(name)}` }])}
      />
      <Picker
        label="Dialect"
        value={dialect}
        choices={[
          ['hive', 'Hive'],
          ['spark', 'Spark'],
        ]}
        disabled={isBusy.value}
        onPick={(name) => void runScript([{ text: `SET skep.dialect=${name}` }])}
      />
    </>
  );
}

export function EditorPane(): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    host.current?.append(editor.dom);
    editor.focus();
  }, []);
  return (
    <section class="editor-pane" aria-label="Editor">
      <div class="bar">
        <button
          class="primary"
          disabled={isBusy.value}
          onClick={runChosen}
          title="Run the selection, or the statement at the cursor"
        >
          <Icon name="play" /> Run <kbd aria-hidden="true">{MODIFIER} Enter</kbd>
        </button>
        <button disabled={isBusy.value} onClick={runAll} title={`Run every statement (${MODIFIER} Shift Enter)`}>
          Run all
        </button>
        {isBusy.value && (
          <button class="danger" onClick={stopRun} title={`Cancel (${MODIFIER} .)`}>
            <Icon name="stop" /> Cancel
          </button>
        )}
        <span class="spacer" />
        <SessionPickers />
      </div>
      <div class="editor" ref={host} />
    </section>
  );
}
