/** The rows of a result. Only the cells in sight are in the document. */
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { isNumeric } from '../column-types.js';
import type { Result } from '../state/result.js';
import { clamp } from '../widgets/clamp.js';
import { useSize } from '../widgets/hooks.js';
import { shortened } from '../wording.js';
import { CellDetail, NullMark } from './cell-detail.js';
import {
  columnEdges,
  columnsInSight,
  HEADER_HEIGHT,
  ROW_HEIGHT,
  rowsInSight,
  scrollToShow,
  type CellAddress,
} from './grid-layout.js';

const LONGEST_DRAWN_VALUE = 120;
const FIRST_CONTROL_PICTURE = 0x2400;

/** On one line, with each control character as its symbol. */
const cellText = (value: string): string =>
  shortened(value, LONGEST_DRAWN_VALUE).replace(/[\0-\x1f]/g, (control) =>
    control === '\n' ? '↵' : String.fromCharCode(FIRST_CONTROL_PICTURE + control.charCodeAt(0)),
  );

/** How many rows and columns a key moves the selection by. */
function stepOf({ key, ctrlKey, metaKey }: KeyboardEvent, pageRows: number): readonly [number, number] | undefined {
  const far = ctrlKey || metaKey ? Infinity : undefined;
  const steps: Partial<Record<string, readonly [number, number]>> = {
    ArrowUp: [-(far ?? 1), 0],
    ArrowDown: [far ?? 1, 0],
    ArrowLeft: [0, -(far ?? 1)],
    ArrowRight: [0, far ?? 1],
    PageUp: [-pageRows, 0],
    PageDown: [pageRows, 0],
    Home: [-(far ?? 0), -Infinity],
    End: [far ?? 0, Infinity],
  };
  return steps[key];
}

export function Grid({ result }: { readonly result: Result }): JSX.Element {
  const { columns } = result;
  const rows = result.rows.value;
  const scroller = useRef<HTMLDivElement>(null);
  const [scroll, setScroll] = useState({ top: 0, left: 0 });
  const [selected, setSelected] = useState<CellAddress>();
  const view = { ...useSize(scroller), ...scroll };
  const edges = columnEdges(result);
  const shownColumns = columnsInSight(view, edges);

  const cellProps = (column: number) => ({
    'aria-colindex': column + 2,
    class: isNumeric(columns[column]) ? 'number' : undefined,
    style: { left: `${edges[column]}px`, width: `${edges[column + 1] - edges[column]}px` },
  });

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') setSelected(undefined);
    const step = stepOf(event, Math.floor((view.height - HEADER_HEIGHT) / ROW_HEIGHT));
    if (!step || rows.length === 0) return;
    event.preventDefault();
    const from = selected ?? {
      row: Math.ceil(view.top / ROW_HEIGHT) - Math.sign(step[0]),
      column: -Math.sign(step[1]),
    };
    const cell = {
      row: clamp(from.row + step[0], 0, rows.length - 1),
      column: clamp(from.column + step[1], 0, columns.length - 1),
    };
    setSelected(cell);
    scroller.current?.scrollTo(scrollToShow(cell, view, edges));
  }

  function onCopy(event: ClipboardEvent): void {
    if (!selected) return;
    event.clipboardData?.setData('text/plain', rows[selected.row][selected.column] ?? '');
    event.preventDefault();
  }

  function drawCell(row: number, column: number): JSX.Element {
    const value = rows[row][column];
    const isSelected = selected?.row === row && selected.column === column;
    return (
      <div
        key={column}
        id={isSelected ? 'selected-cell' : undefined}
        role="gridcell"
        aria-selected={isSelected}
        onClick={() => setSelected({ row, column })}
        {...cellProps(column)}
      >
        {value === null ? <NullMark /> : cellText(value)}
      </div>
    );
  }

  return (
    <div class="grid-pane">
      <div
        class="grid"
        role="grid"
        aria-label="Rows"
        aria-rowcount={rows.length + 1}
        aria-colcount={columns.length + 1}
        aria-activedescendant={selected && 'selected-cell'}
        tabIndex={0}
        ref={scroller}
        style={{
          '--row-height': `${ROW_HEIGHT}px`,
          '--header-height': `${HEADER_HEIGHT}px`,
          '--numbers-width': `${edges[0]}px`,
          '--row-width': `${edges[columns.length]}px`,
        }}
        onScroll={({ currentTarget }) => setScroll({ top: currentTarget.scrollTop, left: currentTarget.scrollLeft })}
        onKeyDown={onKeyDown}
        onCopy={onCopy}
      >
        <div class="grid-header" role="row" aria-rowindex={1}>
          <div class="row-number" />
          {shownColumns.map((i) => (
            <div key={i} role="columnheader" title={`${columns[i].name} ${columns[i].type}`} {...cellProps(i)}>
              <b>{columns[i].name}</b>
              <small>{columns[i].type}</small>
            </div>
          ))}
        </div>
        <div class="grid-body" role="rowgroup" style={{ height: `${rows.length * ROW_HEIGHT}px` }}>
          {rowsInSight(view, rows.length).map((row) => (
            <div key={row} role="row" aria-rowindex={row + 2} style={{ top: `${row * ROW_HEIGHT}px` }}>
              <div class="row-number" role="rowheader">
                {row + 1}
              </div>
              {shownColumns.map((column) => drawCell(row, column))}
            </div>
          ))}
        </div>
        {rows.length === 0 && <p class="grid-empty">No rows</p>}
      </div>
      {selected && (
        <CellDetail
          column={columns[selected.column]}
          value={rows[selected.row][selected.column]}
          onClose={() => setSelected(undefined)}
        />
      )}
    </div>
  );
}
