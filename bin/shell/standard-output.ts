import type { Write } from './printers.js';
import { throwIfCancelled } from './runner.js';

/** The reader has had enough, as `head` does. */
export class OutputClosed extends Error {}

// Each write's own callback gets the error, which would otherwise end the process.
process.stdout.on('error', () => undefined);

/** Writes no faster than the reader reads, until the signal aborts. */
export const standardOutput =
  (signal: AbortSignal): Write =>
  (text) =>
    new Promise((resolve, reject) => {
      throwIfCancelled(signal);
      process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
        // A terminal's writes finish at once, so without a turn of the event loop no key or signal would be seen.
        if (!error) setImmediate(resolve);
        else reject(error.code === 'EPIPE' ? new OutputClosed() : error);
      });
    });
