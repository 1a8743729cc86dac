import type { JSX } from 'preact';
import { request } from './api/request.js';
import { CatalogTree } from './catalog/catalog-tree.js';
import { EditorPane } from './editor/editor-pane.js';
import { OutputPane } from './results/output-pane.js';
import { remembered } from './state/preferences.js';
import { useLoaded } from './widgets/hooks.js';
import { Icon } from './widgets/icon.js';
import { Splitter } from './widgets/splitter.js';

const sidebarWidth = remembered<number>('sidebarWidth', 272);
const editorHeight = remembered<number>('editorHeight', 320);
const theme = remembered<'system' | 'light' | 'dark'>('theme', 'system');
theme.subscribe((name) => void (document.documentElement.dataset.theme = name));

/** To the other theme; back at the system's own, it follows the system again. */
function switchTheme(): void {
  const opposite = matchMedia('(prefers-color-scheme: dark)').matches ? 'light' : 'dark';
  theme.value = theme.value === opposite ? 'system' : opposite;
}

function Brand(): JSX.Element {
  const { value: server } = useLoaded(() => request<{ version: string }>(['server']), []);
  return (
    <header class="brand">
      <img src="console/logo.svg" alt="" />
      <h1>Skep</h1>
      <small>{server?.version}</small>
      <span class="spacer" />
      <button class="quiet" title="Light or dark" aria-label="Light or dark" onClick={switchTheme}>
        <Icon name="theme" />
      </button>
    </header>
  );
}

export const App = (): JSX.Element => (
  <div
    class="app"
    style={{ '--sidebar-width': `${sidebarWidth.value}px`, '--editor-height': `${editorHeight.value}px` }}
  >
    <nav class="sidebar">
      <Brand />
      <CatalogTree />
    </nav>
    <Splitter label="Width of the catalog" orientation="vertical" size={sidebarWidth} />
    <main>
      <EditorPane />
      <Splitter label="Height of the editor" orientation="horizontal" size={editorHeight} />
      <OutputPane />
    </main>
  </div>
);
