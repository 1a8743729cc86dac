// Bundles the web console into dist/console/, so that none of its libraries is a dependency of the package.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { writeLicenses } from './licenses.js';

export async function buildConsole(root) {
  const outdir = join(root, 'dist', 'console');
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [
      { in: 'console/main.tsx', out: 'page' },
      { in: 'console/styles/page.css', out: 'page' },
    ],
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    loader: { '.woff2': 'file' },
    assetNames: '[name]',
    metafile: true,
    logLevel: 'warning',
  });
  cpSync(join(root, 'console', 'static'), outdir, { recursive: true });
  writeLicenses(root, metafile, outdir);
}
