import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { after } from 'node:test';

import { launchChromium } from './chromium.js';
import { PACKAGE } from './package.js';

const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

const browser = await launchChromium();
after(() => browser.close());

/**
 * Shows `/index.html` of a site in a new page. `files` has contents by path, and any other path is
 * one in `folder`. The page's `paths` are the paths that have been asked for.
 */
export async function visit(test, files, { folder = join(PACKAGE, 'dist'), ...options } = {}) {
  const requests = [];
  const server = createServer((request, response) => {
    const path = new URL(request.url, 'http://localhost').pathname.slice(1);
    requests.push(path);

    const contents =
      files[path] ?? (existsSync(join(folder, path)) && readFileSync(join(folder, path)));
    response.writeHead(contents ? 200 : 404, { 'content-type': TYPES[extname(path)] ?? '' });
    response.end(contents || '');
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));

  const page = await browser.newPage(options);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  test.after(async () => {
    await page.close();
    server.close().closeAllConnections();
    if (errors.length > 0) {
      throw errors[0];
    }
  });

  await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
  return Object.assign(page, { paths: requests });
}
