import { expect } from 'chai';
import { ENDLESS } from '../support/server.js';
import { runOverRest } from './browser.js';
import { consoleForSuite } from './suite.js';

describe('the console: statements', () => {
  const ui = consoleForSuite();

  describe('running', () => {
    it('offers a query to try', async () => {
      await ui.button('Try a query').click();
      await ui.idle();
      expect((await ui.cells()).at(-1)).to.eql(['12', '144']);
    });

    it('runs the statement at the cursor, or the selection', async () => {
      await ui.write("SELECT 'a;b';\nSELECT 2 + 3;");
      await ui.page.keyboard.press('ControlOrMeta+Enter');
      await ui.idle();
      expect(await ui.cells()).to.eql([['5']]);
      await ui.editor.press('ControlOrMeta+Home');
      await ui.button('Run').click();
      await ui.idle();
      expect(await ui.cells()).to.eql([['a;b']]);
      await ui.editor.press('ArrowDown');
      for (let i = 0; i < 'SELECT 2'.length; i++) await ui.page.keyboard.press('Shift+ArrowRight');
      await ui.page.keyboard.press('ControlOrMeta+Enter');
      await ui.idle();
      expect(await ui.cells()).to.eql([['2']]);
    });

    it('stops a script at its first error, and marks the place until the text changes', async () => {
      await ui.run("SELECT 1; SELECT '🐝', nope FROM shop.orders;\nCREATE TABLE never (a INT)");
      expect(await ui.textOf('.cm-error')).to.equal('nope');
      expect(await ui.textOf('.cm-error-note')).to.include('nope');
      expect((await runOverRest(ui.origin, "SHOW TABLES LIKE 'never'")).rows).to.eql([]);
      await ui.page.keyboard.type(' ');
      expect(await ui.page.locator('.cm-error').count()).to.equal(0);
    });

    for (const [sql, marked] of [
      ['-- note\nSELECT *\n  FROM shop.nowhere', 'shop.nowhere'],
      ['SELECT 1 +', '+'],
      ['SET hivevar:n=123456789; SELECT ${n}, nope', 'SELECT ${n}, nope'],
    ]) {
      it(`marks ${marked}`, async () => {
        await ui.run(sql);
        expect((await ui.page.locator('.cm-error').allTextContents()).join('')).to.equal(marked);
      });
    }

    it('shows no rows of a query that fails after its first rows', async () => {
      await ui.run("SELECT if(id < 90000, 'fine', raise_error('too far')) FROM range(100000)");
      expect(await ui.failure()).to.include('too far');
      expect(await ui.cells()).to.eql([]);
    });

    it('cancels, and does not go on with the script', async () => {
      await ui.write(`${ENDLESS}; SELECT 1`);
      await ui.button('Run all').click();
      await ui.page.waitForRequest(/waitMs/);
      await ui.button('Cancel').click();
      await ui.idle();
      expect(await ui.status.textContent()).to.equal('Cancelled');
      const { statements } = await (await fetch(`${ui.origin}/api/v1/statements`)).json();
      expect(statements[0]).to.include({ sql: ENDLESS, state: 'cancelled' });
    });

    it('reports a write as done if the cancel came after its commit', async () => {
      await ui.run('SET skep.dialect=spark; CREATE TEMPORARY TABLE late (a INT)');
      const holdBack = async (route) => {
        const response = await route.fetch();
        await ui.page.request.get(`${ui.origin}/api/v1/statements/${(await response.json()).id}?waitMs=10000`);
        await ui.button('Cancel').click();
        await route.fulfill({ response });
      };
      await ui.page.route('**/statements', holdBack, { times: 1 });
      await ui.run('INSERT INTO late VALUES (1)');
      expect(await ui.status.textContent()).to.equal('Done');
      await ui.run('SET skep.dialect=hive; SELECT * FROM late');
      expect(await ui.cells()).to.eql([['1']]);
    });

    it('says that its session has ended, rather than run in a new one', async () => {
      const session = ui.requests.findLast((url) => url.includes('/sessions/'));
      await fetch(session, { method: 'DELETE' });
      await ui.run('SELECT 1');
      expect(await ui.failure()).to.include('session had ended');
      await ui.run('SELECT 1');
      expect(await ui.cells()).to.eql([['1']]);
    });

    it('switches the database and the dialect', async () => {
      for (const [name, label] of [
        ['Database', 'shop'],
        ['Dialect', 'Spark'],
      ]) {
        await ui.page.getByRole('combobox', { name }).selectOption({ label });
        await ui.idle();
      }
      await ui.run('SELECT current_database(), 1 + 1');
      expect((await ui.cells())[0][0]).to.equal('shop');
      expect(await ui.page.locator('[role=columnheader] b').last().textContent()).to.equal('(1 + 1)');
      await ui.run('USE default; SET skep.dialect=hive');
      expect(await ui.page.locator('.editor-pane option:checked').allTextContents()).to.eql(['default', 'Hive']);
    });
  });

  describe('queries', () => {
    it('shows the plan of the latest run', async () => {
      await ui.run('SELECT count(*) FROM shop.orders WHERE order_id > 1');
      await ui.tab('Plan').click();
      expect(await ui.page.locator('.plan li').last().textContent()).to.match(/^Scan shop\.orders/);
    });

    it("shows another client's query, with its progress and plan, and cancels it", async () => {
      const outcome = runOverRest(ui.origin, ENDLESS).catch((error) => error.message);
      await ui.tab('Queries').click();
      const query = ui.page.locator('.queries > li').first();
      await query.getByRole('progressbar').waitFor();
      await query.locator('.summary').click();
      expect(await query.locator('.plan li').last().textContent()).to.include('1000000000000000');
      await ui.button('Cancel').click();
      expect(await outcome).to.include('cancelled');
      await query.getByText('Cancelled').waitFor();
    });
  });
});
