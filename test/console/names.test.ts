import { expect } from 'chai';
import { consoleForSuite } from './suite.js';

const CHOICES = '.cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) li';
const MARKUP = '<img src=x onerror=alert(1)><b id=injected>';

describe('the console: names', () => {
  const ui = consoleForSuite();

  describe('completion', () => {
    for (const [before, typed, after, completed] of [
      ['', 'sele', '', 'SELECT'],
      ['SELECT ', 'regexp_repl', '', 'regexp_replace'],
      ['SELECT * FROM ', 'sho', '', 'shop'],
      ['SELECT * FROM shop.', 'orders', '', 'orders'],
      ['SELECT * FROM shop.', 'order', '', '`order`'],
      ['SELECT ', 'order_', ' FROM shop.orders', 'order_id'],
      ['SELECT o.', 'uni', ' FROM shop.`order`, shop.orders AS o', '`unit price`'],
    ]) {
      it(`completes ${before}${typed} to ${completed}`, async () => {
        await ui.write(before + after || ' ');
        await ui.page.keyboard.press('Home');
        for (let i = 0; i < before.length; i++) await ui.page.keyboard.press('ArrowRight');
        await ui.page.keyboard.type(typed);
        await ui.page
          .locator(CHOICES, {
            hasText: completed.replaceAll('`', ''),
          })
          .first()
          .click();
        expect((await ui.editor.textContent()).trim()).to.equal(before + completed + after);
      });
    }

    it('accepts the first choice on Tab, and none on Enter', async () => {
      for (const [key, lines] of [
        ['Tab', ['SELECT']],
        ['Enter', ['sele', '']],
      ]) {
        await ui.editor.press('ControlOrMeta+a');
        await ui.page.keyboard.type('sele');
        await ui.page.locator(CHOICES, { hasText: 'SELECT' }).waitFor();
        // CodeMirror ignores these keys for 75 ms after its list opens.
        await ui.page.waitForTimeout(150);
        await ui.page.keyboard.press(key);
        expect(await ui.page.locator('.cm-line').allTextContents()).to.eql(lines);
      }
    });
  });

  describe('the catalog', () => {
    it('opens by keyboard down to the files of a partition', async () => {
      await ui.page.keyboard.press('ControlOrMeta+k');
      await ui.page.keyboard.type('orders');
      await ui.treeItem('default').waitFor({ state: 'detached' });
      await ui.treeItem('order').waitFor({ state: 'detached' });
      for (const next of ['Partitions', 'day=mon', '000000_0']) {
        await ui.page.getByRole('tree').press('End');
        await ui.page.keyboard.press('ArrowRight');
        await ui.treeItem(next).waitFor();
      }
      expect(await ui.treeItem('unit price').textContent()).to.include('double');
      expect(await ui.treeItem('000000_0').textContent()).to.include(`${'7\x011.5\n'.length} B`);
    });

    it('previews a table below what the editor holds', async () => {
      await ui.write('SELECT 1 -- mine');
      await ui.treeItem('orders').getByRole('button').click();
      await ui.idle();
      expect(await ui.cells()).to.eql([['7', '1.5', 'mon']]);
      expect(await ui.page.locator('.cm-line').allTextContents()).to.eql([
        'SELECT 1; -- mine',
        '',
        'SELECT * FROM shop.orders LIMIT 100',
      ]);
      await ui.page.getByRole('searchbox').fill('');
    });

    it('shows a new table, and its many partitions a part at a time', async () => {
      const partitions = Array.from({ length: 203 }, (_, i) => `PARTITION (p = ${1000 + i})`).join(' ');
      await ui.run(`CREATE TABLE many (a INT) PARTITIONED BY (p INT); ALTER TABLE many ADD ${partitions}`);
      for (const name of ['many', 'Partitions', '3 more…']) await ui.treeItem(name).click();
      await ui.treeItem('p=1202').waitFor();
      expect(await ui.page.getByRole('treeitem', { name: /^p=/ }).count()).to.equal(203);
      await ui.treeItem('many').click();
    });
  });

  describe('the page', () => {
    it('shows markup in names, values, errors, plans and queries as text', async () => {
      const shows = async (selector) => {
        await ui.page.locator(selector, { hasText: MARKUP }).first().waitFor();
        expect(await ui.page.locator('#injected, img[src=x]').count()).to.equal(0);
      };
      await ui.run(`CREATE TABLE odd (\`${MARKUP}\` INT COMMENT '${MARKUP}') PARTITIONED BY (p STRING);
      INSERT INTO odd PARTITION (p = '${MARKUP}') VALUES (1); SELECT * FROM odd WHERE p >= '${MARKUP}'`);
      await ui.page.getByRole('gridcell').last().click();
      await ui.button('Chart').click();
      await ui.page.locator('.mark').hover();
      for (const place of ['[role=tooltip]', '[role=gridcell]', '[role=columnheader]', '.cell-detail', '.legend'])
        await shows(place);
      await ui.treeItem('odd').click();
      await shows('[role=treeitem]');
      await ui.tab('Plan').click();
      await shows('.plan');
      await ui.tab('Queries').click();
      await shows('.queries');
      await ui.run(`SELECT raise_error('${MARKUP}')`);
      for (const place of ['[role=alert]', '.cm-error-note']) await shows(place);
    });

    it('keeps the draft and the theme over a reload', async () => {
      const background = () => ui.page.evaluate('getComputedStyle(document.body).backgroundColor');
      const light = await background();
      await ui.write('SELECT 42');
      await ui.button('Light or dark').click();
      await ui.page.reload();
      expect(await ui.editor.textContent()).to.equal('SELECT 42');
      expect(await background()).not.to.equal(light);
    });
  });
});
