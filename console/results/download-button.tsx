import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { failureOf } from '../api/request.js';
import type { Result } from '../state/result.js';
import { Icon } from '../widgets/icon.js';
import { counted } from '../wording.js';
import { csvOf } from './csv.js';

/** Serves one result, so give it a key. */
export function DownloadButton({ result }: { readonly result: Result }): JSX.Element {
  const [rowsWritten, setRowsWritten] = useState<number>();
  const [problem, setProblem] = useState<string>();
  // Kept for a second download, since the server gives the rows of a large result only once.
  const fileUrl = useRef<string | undefined>(undefined);
  useEffect(() => () => URL.revokeObjectURL(fileUrl.current ?? ''), []);

  const isStopped = useRef(false);

  function onProgress(rowCount: number): void {
    if (isStopped.current) throw new Error('The download was stopped');
    setRowsWritten(rowCount);
  }

  async function download(): Promise<void> {
    isStopped.current = false;
    setProblem(undefined);
    setRowsWritten(0);
    try {
      fileUrl.current ??= URL.createObjectURL(await csvOf(result, onProgress));
      Object.assign(document.createElement('a'), { href: fileUrl.current, download: 'result.csv' }).click();
    } catch (error) {
      setProblem(`No file was saved: ${failureOf(error).message}`);
    }
    setRowsWritten(undefined);
  }

  return (
    <>
      {problem && (
        <span class="problem" role="alert" title={problem}>
          {problem}
        </span>
      )}
      {rowsWritten === undefined ? (
        <button
          aria-label="Download CSV"
          title="Download every row as CSV"
          disabled={result.extent.value === 'loading'}
          onClick={() => void download()}
        >
          <Icon name="download" /> CSV
        </button>
      ) : (
        <button aria-label="Stop the download" title="Stop the download" onClick={() => (isStopped.current = true)}>
          <Icon name="stop" /> {counted(rowsWritten, 'row')}
        </button>
      )}
    </>
  );
}
