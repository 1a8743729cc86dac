import { expect } from 'chai';
import { serverForSuite } from '../support/server.js';
import { chromiumPath, consoleOn, launchBrowser, runOverRest } from './browser.js';

/** Gives the suite a server with a small shop, and its console open in Chromium: `consoleOn`, `page` and `origin`. */
export function consoleForSuite() {
  const server = serverForSuite();
  const [ui, requests, complaints] = [{}, [], []];
  let origin, browser;

  before(async function () {
    if (!chromiumPath) {
      console.log('\n  SKIPPED: the browser tests of the console, since there is no chromium on PATH.');
      this.skip();
    }
    origin = `http://127.0.0.1:${server.httpPort}`;
    await runOverRest(
      origin,
      'CREATE DATABASE shop',
      'CREATE TABLE shop.orders (order_id INT, `unit price` DOUBLE) PARTITIONED BY (day STRING)',
      "INSERT INTO shop.orders PARTITION (day = 'mon') VALUES (7, 1.5)",
      'CREATE TABLE shop.`order` (reserved INT)',
    );
    browser = await launchBrowser();
    const page = await browser.newPage();
    page.setDefaultTimeout(15_000);
    page.on('request', (request) => requests.push(request.url()));
    page.on('pageerror', (error) => complaints.push(error.message));
    // A statement that fails is logged as a resource that failed to load.
    page.on('console', (line) => /^Failed to load .* (400|404|409)/.test(line.text()) || complaints.push(line.text()));
    await page.goto(origin);
    Object.assign(ui, consoleOn(page), { page, origin, requests });
  });
  after(() => browser?.close());

  afterEach('no script error, no breach of the policy, no outside request', () => {
    expect(complaints.splice(0)).to.eql([]);
    expect(requests.filter((url) => new URL(url).origin !== origin)).to.eql([]);
  });
  return ui;
}
