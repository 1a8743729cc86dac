import type { JSX } from 'preact';
import type { Column } from '../api/shapes.js';
import { Icon } from '../widgets/icon.js';

export const NullMark = (): JSX.Element => (
  <span class="null" role="img" aria-label="No value">
    NULL
  </span>
);

interface CellDetailProps {
  readonly column: Column;
  readonly value: string | null;
  readonly onClose: () => void;
}

/** The whole of the selected value, which its cell may have cut. */
export const CellDetail = ({ column, value, onClose }: CellDetailProps): JSX.Element => (
  <aside class="cell-detail" aria-label="Selected value">
    <b>{column.name}</b>
    <pre>{value === null ? <NullMark /> : value || <i>empty text</i>}</pre>
    <button class="quiet" aria-label="Close" onClick={onClose}>
      <Icon name="close" />
    </button>
  </aside>
);
