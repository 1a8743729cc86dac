/** TPC-H's data and queries, from Python packages that are installed into the cache at the first run. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CACHE } from './server.js';

const PACKAGES = ['tpchgen-cli==4.0.0', 'duckdb==1.5.5', 'duckdb-extension-tpch==1.5.5'];
const PRINT_QUERIES = `
import duckdb, duckdb_extension_tpch, json, pathlib
duckdb.load_extension(str(next(pathlib.Path(duckdb_extension_tpch.__file__).parent.rglob('*.duckdb_extension'))))
print(json.dumps([query.strip().rstrip(';') for _, query in duckdb.sql('FROM tpch_queries()').fetchall()]))`;

const tool = (name, ...args) => execFileSync(join(CACHE, 'python', 'bin', name), args, { encoding: 'utf8' });

export function tpchQueries() {
  const path = join(CACHE, 'tpch-queries.json');
  if (!existsSync(path)) {
    execFileSync('python3', ['-m', 'venv', join(CACHE, 'python')]);
    tool('pip', 'install', '--quiet', '--disable-pip-version-check', ...PACKAGES);
    writeFileSync(path, tool('python', '-c', PRINT_QUERIES));
  }
  return JSON.parse(readFileSync(path, 'utf8'));
}

/** The name and the folder of each table, in Parquet. */
export function tpchTables(scale) {
  const folder = join(CACHE, `tpch-${scale}`);
  if (!existsSync(folder)) {
    tpchQueries();
    const draft = `${folder}-draft`;
    rmSync(draft, { recursive: true, force: true });
    tool('tpchgen-cli', 'parquet', '--quiet', '-s', String(scale), '--output-dir', draft);
    for (const file of readdirSync(draft)) {
      mkdirSync(join(draft, basename(file, '.parquet')));
      renameSync(join(draft, file), join(draft, basename(file, '.parquet'), file));
    }
    renameSync(draft, folder);
  }
  return readdirSync(folder).map((name) => [name, join(folder, name)]);
}
