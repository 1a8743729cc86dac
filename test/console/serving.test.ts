import { expect } from 'chai';
import { serverForSuite } from '../support/server.js';

describe('serving the console', () => {
  const server = serverForSuite();
  const get = (path, headers) => fetch(`http://127.0.0.1:${server.httpPort}${path}`, { headers });

  it('gives the page a policy that admits only its own files and a nonce that is new each time', async () => {
    const nonces = [];
    for (const response of [await get('/'), await get('/')]) {
      const policy = response.headers.get('content-security-policy');
      const [, nonce] = /'nonce-([^']+)'/.exec(policy);
      const sources = policy.split('; ').flatMap((directive) => directive.split(' ').slice(1));
      expect([...new Set(sources)]).to.have.members(["'none'", "'self'", `'nonce-${nonce}'`, "'script'"]);
      expect(policy).to.include("default-src 'none'").and.include("frame-ancestors 'none'");
      expect(await response.text()).to.include(`nonce="${nonce}"`);
      nonces.push(nonce);
    }
    expect(nonces[0]).not.to.equal(nonces[1]);
  });

  it('does not send a file again that the browser has', async () => {
    const etag = (await get('/console/page.css')).headers.get('etag');
    expect((await get('/console/page.css', { 'if-none-match': etag })).status).to.equal(304);
    expect((await get('/console/page.js', { 'if-none-match': etag })).status).to.equal(200);
  });

  it('serves no file from outside its folder, nor the page without its policy', async () => {
    for (const name of ['..%2Fmain.js', '..%5Cmain.js', 'page.js%00.js', 'missing.js', 'index.html']) {
      expect((await get(`/console/${name}`)).status, name).to.equal(404);
    }
  });

  it('carries the licences of what it bundles', async () => {
    const licenses = await (await get('/console/licenses.txt')).text();
    expect(licenses).to.include('== @codemirror/view').and.include('SIL OPEN FONT LICENSE');
  });
});
