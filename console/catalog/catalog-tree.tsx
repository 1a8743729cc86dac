import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { catalogVersion, refreshCatalog } from '../api/catalog.js';
import { appendAndRun, insertAtCursor } from '../editor/editor.js';
import { session } from '../state/session.js';
import { useLoaded } from '../widgets/hooks.js';
import { Icon } from '../widgets/icon.js';
import { treeRows, type TreeNode, type TreeRow } from './nodes.js';

function preview({ previewSql }: TreeNode): void {
  if (previewSql) appendAndRun(previewSql);
}

function insertName({ sqlName }: TreeNode): void {
  if (sqlName) insertAtCursor(sqlName);
}

function RowContent({ node }: { readonly node: TreeNode }): JSX.Element {
  return (
    <>
      <span class="twisty">{node.children && !node.isContinuation && <Icon name="chevron" />}</span>
      {node.icon && <Icon name={node.icon} />}
      <span class={node.icon ? 'label' : 'label remark'}>{node.label}</span>
      {node.detail && <span class="detail">{node.detail}</span>}
      {node.previewSql && (
        <button
          class="quiet"
          tabIndex={-1}
          title="Show the first 100 rows (P)"
          aria-label="Preview"
          onClick={(event) => {
            event.stopPropagation();
            preview(node);
          }}
        >
          <Icon name="play" />
        </button>
      )}
    </>
  );
}

export function CatalogTree(): JSX.Element {
  const [filter, setFilter] = useState('');
  const [toggled, setToggled] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [activeId, setActiveId] = useState<string>();
  const tree = useRef<HTMLDivElement>(null);
  const database = session.value?.database;
  const { value: rows = [] } = useLoaded(
    () =>
      treeRows(
        filter.trim().toLowerCase(),
        ({ id, level, node }) => toggled.get(id) ?? (level === 1 && (filter !== '' || node.key === database)),
      ),
    [filter, toggled, database, catalogVersion.value],
  );
  const active = Math.max(
    0,
    rows.findIndex(({ id }) => id === activeId),
  );
  useEffect(() => tree.current?.querySelector('.active')?.scrollIntoView({ block: 'nearest' }), [activeId]);

  const toggle = ({ id, isOpen }: TreeRow): void => setToggled(new Map(toggled).set(id, !isOpen));
  const moveTo = (index: number): void => setActiveId((rows[index] ?? rows[active]).id);
  const keys: Partial<Record<string, (row: TreeRow) => void>> = {
    ArrowDown: () => moveTo(active + 1),
    ArrowUp: () => moveTo(active - 1),
    Home: () => moveTo(0),
    End: () => moveTo(rows.length - 1),
    ArrowRight: (row) => (row.isOpen ? moveTo(active + 1) : toggle(row)),
    ArrowLeft: (row) => (row.isOpen ? toggle(row) : setActiveId(row.parentId || row.id)),
    ' ': toggle,
    Enter: (row) => (row.node.sqlName ? insertName(row.node) : toggle(row)),
    p: (row) => preview(row.node),
  };

  return (
    <>
      <div class="catalog-filter">
        <label>
          <Icon name="search" />
          <input
            type="search"
            placeholder="Find a table"
            aria-label="Find a table"
            spellcheck={false}
            value={filter}
            onInput={({ currentTarget }) => {
              setFilter(currentTarget.value);
              setToggled(new Map());
            }}
          />
        </label>
        <button class="quiet" title="Refresh the catalog" aria-label="Refresh the catalog" onClick={refreshCatalog}>
          <Icon name="refresh" />
        </button>
      </div>
      <div
        class="tree"
        role="tree"
        aria-label="Catalog"
        aria-activedescendant={`tree-row-${active}`}
        tabIndex={0}
        ref={tree}
        onKeyDown={(event) => {
          const action = keys[event.key];
          if (!action || event.ctrlKey || event.metaKey || event.altKey || rows.length === 0) return;
          event.preventDefault();
          action(rows[active]);
        }}
      >
        {rows.map((row, index) => (
          <div
            key={row.id}
            id={`tree-row-${index}`}
            class={index === active ? 'active' : undefined}
            role="treeitem"
            aria-label={row.node.label}
            aria-level={row.level}
            aria-expanded={row.node.children && row.isOpen}
            title={row.node.hint}
            style={{ '--level': row.level }}
            onClick={() => {
              setActiveId(row.id);
              if (row.node.children) toggle(row);
            }}
            onDblClick={() => insertName(row.node)}
          >
            <RowContent node={row.node} />
          </div>
        ))}
      </div>
    </>
  );
}
