// Bundles the web console into dist/console/, so that none of its libraries is a dependency of the package.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** The licence of each package that went into the bundle, as those licences ask. */
function licenses(root, inputs) {
  const folders = inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const sections = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence file`);
    return `== ${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(join(root, folder, file), 'utf8')}`;
  });
  return sections.join('\n');
}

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
  writeFileSync(join(outdir, 'licenses.txt'), licenses(root, Object.keys(metafile.inputs)));
}
