import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let root;

/** A new empty folder, which goes when the tests end. */
export function scratchFolder() {
  if (!root) {
    root = realpathSync(mkdtempSync(join(tmpdir(), 'skep-test-')));
    process.on('exit', () => rmSync(root, { recursive: true, force: true }));
  }
  return mkdtempSync(join(root, 'f'));
}
