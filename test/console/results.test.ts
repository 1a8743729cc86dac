import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { consoleForSuite } from './suite.js';

describe('the console: results', () => {
  const ui = consoleForSuite();

  async function downloaded() {
    const [download] = await Promise.all([ui.page.waitForEvent('download'), ui.button('Download CSV').click()]);
    return readFileSync(await download.path(), 'utf8');
  }

  describe('the grid', () => {
    it('keeps numbers exact, and NULL apart from text', async () => {
      const decimal = '12345678901234567890123456789.123456780';
      await ui.run(`SELECT 9007199254740993L, CAST('${decimal}' AS DECIMAL(38,9)), NULL, 'NULL', '', 'a\\nb'`);
      expect(await ui.cells()).to.eql([['9007199254740993', decimal, null, 'NULL', '', 'a↵b']]);
      const cut = await ui.page.$$eval('[role=gridcell]', (cells) =>
        cells.filter((c) => c.scrollWidth > c.clientWidth),
      );
      expect(cut).to.eql([]);
    });

    it('copies the selected value whole', async () => {
      await ui.run("SELECT repeat('x', 500)");
      await ui.page.getByRole('gridcell').click();
      await ui.page.keyboard.press('ControlOrMeta+c');
      await ui.editor.press('ControlOrMeta+a');
      await ui.page.keyboard.press('ControlOrMeta+v');
      expect(await ui.editor.textContent()).to.equal('x'.repeat(500));
    });

    it('reaches the last of 100,000 rows by keyboard, with few in the document', async () => {
      await ui.run("SELECT id, concat('row ', id) FROM range(100000) ORDER BY id");
      expect(await ui.status.textContent()).to.equal('100,000 rows');
      await ui.page.getByRole('grid').press('ControlOrMeta+End');
      expect(await ui.textOf('#selected-cell')).to.equal('row 99999');
      expect((await ui.cells()).length).to.be.below(60);
    });

    it('draws only the columns in sight', async () => {
      await ui.run(`SELECT ${Array.from({ length: 300 }, (_, i) => `${i} AS c${i}`)}`);
      await ui.page.getByRole('grid').press('End');
      expect(await ui.textOf('#selected-cell')).to.equal('299');
      expect((await ui.cells())[0].length).to.be.below(60);
    });
  });

  describe('the download', () => {
    it('keeps names and values that start like a formula as text', async () => {
      await ui.run(`SELECT '=1+1' AS \`=a\`, '+1' b, '-1' c, '@x' d, '\\t=1' e, -1.5 f, 'é,"' g, NULL h, '' i`);
      expect(await downloaded()).to.equal(`\ufeff'=a,b,c,d,e,f,g,h,i\n'=1+1,'+1,'-1,'@x,'\t=1,-1.5,"é,""",,""\n`);
    });

    it('has every row of a result that the grid shows a part of', async () => {
      await ui.run('SELECT id FROM range(110000) ORDER BY id');
      expect(await ui.status.textContent()).to.include('First 100,000 rows');
      const expected = `\ufeffid\n${Array.from({ length: 110_000 }, (_, id) => `${id}\n`).join('')}`;
      expect((await downloaded()) === expected).to.equal(true, 'each row once, in order');
    });

    it('can be stopped, and then saves nothing', async () => {
      await ui.run('SELECT id FROM range(1000000000000)');
      await ui.button('Download CSV').click();
      await ui.button('Stop the download').click();
      expect(await ui.page.getByRole('alert').textContent()).to.equal('No file was saved: The download was stopped');
    });
  });

  describe('the chart', () => {
    before(async () => {
      await ui.run('SELECT 1');
      await ui.button('Chart').click();
    });
    after(() => ui.button('Chart').click());

    it('draws bars in proportion from zero, and none for NULL', async () => {
      await ui.run("SELECT * FROM VALUES ('a', 10), ('b', 40), ('c', NULL), ('d', -20) AS t (name, n)");
      const [a, b, d, ...others] = await ui.page.$$eval('.mark', (bars) =>
        bars.map((bar) => bar.getBoundingClientRect().toJSON()),
      );
      expect(others).to.eql([]);
      expect(b.height / a.height).to.be.closeTo(4, 0.01);
      expect(d.height / a.height).to.be.closeTo(2, 0.01);
      expect(d.top).to.be.closeTo(a.bottom, 0.01);
      await ui.page.locator('.mark').nth(1).hover();
      expect(await ui.page.getByRole('tooltip').textContent()).to.equal('bn 40');
    });

    it('draws dates as a line, in order and to scale', async () => {
      await ui.run(
        "SELECT CAST(d AS DATE), n FROM VALUES ('2024-01-05', 1), ('2024-01-01', 2), ('2024-01-02', 3) AS t (d, n)",
      );
      const path = await ui.page.locator('.line').getAttribute('d');
      const [first, second, fifth] = [...path.matchAll(/[ML]([\d.]+)/g)].map(([, x]) => Number(x));
      expect((fifth - first) / (second - first)).to.be.closeTo(4, 0.01);
    });

    it('says when it leaves rows out', async () => {
      await ui.run('SELECT id FROM range(150)');
      await ui.page.getByRole('combobox', { name: 'Kind' }).selectOption({ label: 'Bar' });
      expect(await ui.textOf('.chart-note')).to.equal('Shows the first 100 of 150 rows');
    });
  });
});
