/** Real Chromium, and the console as a person uses it. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

export const chromiumPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export const launchBrowser = () =>
  chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--disable-quic'] });

/** Runs statements as another client would. */
export async function runOverRest(origin, ...statements) {
  let reply;
  for (const body of statements) {
    reply = await (await fetch(`${origin}/api/v1/query`, { method: 'POST', body })).json();
    if (reply.error) throw new Error(`${body}: ${reply.error.message}`);
  }
  return reply;
}

export function consoleOn(page) {
  const editor = page.getByRole('textbox', { name: 'SQL' });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const idle = () => page.locator('button.primary:enabled').waitFor();
  const write = async (sql) => {
    await editor.press('ControlOrMeta+a');
    await page.keyboard.insertText(sql);
  };
  return {
    editor,
    button,
    idle,
    write,
    textOf: (selector) => page.locator(selector).textContent(),
    failure: () => page.getByRole('alert').locator('pre').textContent(),
    status: page.getByRole('status').locator('b'),
    treeItem: (name) => page.getByRole('treeitem', { name, exact: true }),
    tab: (name) => page.getByRole('tab', { name }),
    async run(sql) {
      await write(sql);
      await page.keyboard.press('ControlOrMeta+Shift+Enter');
      await idle();
    },
    /** The rows in the document. A NULL is null. */
    cells: () =>
      page.$$eval('.grid-body [role=row]', (rows) =>
        rows.map((row) =>
          [...row.querySelectorAll('[role=gridcell]')].map((cell) =>
            cell.querySelector('.null') ? null : cell.textContent,
          ),
        ),
      ),
  };
}
