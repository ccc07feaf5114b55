import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { load } from 'svgplay';
import { build } from 'vite';

import { visit } from './support/browser.js';
import { BLUE, CLEAR, RED, SLIDE, TEXT, folderWith, nested, svg } from './support/documents.js';
import { PACKAGE } from './support/package.js';

const EMPTY = { 'index.html': '<!doctype html>' };

const isFont = (path) => path.endsWith('.ttf');

/** What a script with `load` makes of a source. It is the same on every platform. */
async function outcome(load, source) {
  const document = await load(source, { systemFonts: false });
  const { data } = document.render(1);
  return { pixels: data.join(), gif: (await document.encode('gif')).join() };
}

test('a page with no bundler draws as Node does, and fetches fonts only for text', async (t) => {
  const page = await visit(t, EMPTY);
  const inPage = (source) =>
    page.evaluate(`import('/web.js').then(({ load }) => (${outcome})(load, \`${source}\`))`);

  assert.deepEqual(await inPage(SLIDE), await outcome(load, SLIDE));
  assert.equal(page.workers().length, 1);
  assert.ok(!page.paths.some(isFont));

  assert.deepEqual(await inPage(TEXT), await outcome(load, TEXT));
  assert.ok(page.paths.some(isFont));
});

test('a web worker draws as Node does', async (t) => {
  const script = `
    import { load } from '/web.js';
    postMessage(await (${outcome})(load, \`${TEXT}\`));`;
  const page = await visit(t, { ...EMPTY, 'mine.js': script });

  const result = await page.evaluate(async () => {
    const worker = new Worker('/mine.js', { type: 'module' });
    return (await new Promise((resolve) => (worker.onmessage = resolve))).data;
  });
  assert.deepEqual(result, await outcome(load, TEXT));
});

test('a page that forbids workers still encodes', async (t) => {
  const policy = `<meta http-equiv="Content-Security-Policy" content="worker-src 'none'">`;
  const page = await visit(t, { 'index.html': policy });
  const script = `import('/web.js').then(({ load }) => (${outcome})(load, \`${SLIDE}\`))`;
  assert.deepEqual(await page.evaluate(script), await outcome(load, SLIDE));
});

test('a bundle finds its WebAssembly, its worker and its fonts', async (t) => {
  const root = folderWith({
    'index.html': '<script type="module" src="main.js"></script><svg-player></svg-player>',
    'main.js': `
      import { load } from 'svgplay';
      import 'svgplay/element';
      window.result = (${outcome})(load, \`${TEXT}\`);`,
  });
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(PACKAGE, join(root, 'node_modules/svgplay'));
  await build({ root, logLevel: 'error' });

  const page = await visit(t, {}, { folder: join(root, 'dist') });
  assert.deepEqual(await page.evaluate(() => window.result), await outcome(load, TEXT));
  assert.equal(page.workers().length, 1);
  assert.ok(await page.getByRole('button', { name: 'Play' }).isVisible());
});

test('links from a URL lead into its folder, and no further', async (t) => {
  const picture = svg('<rect width="100" height="50" fill="blue"/>');
  const page = await visit(t, {
    ...EMPTY,
    'outside.svg': picture,
    'own/inside.svg': picture,
    'own/a.svg': svg('<image href="inside.svg"/>'),
    'own/b.svg': svg('<image href="../outside.svg"/>'),
  });
  const firstPixel = async (url) => {
    const { open } = await import('/web.js');
    return [...(await open(url)).render().data.slice(0, 4)];
  };

  assert.deepEqual(await page.evaluate(firstPixel, 'own/a.svg'), BLUE);
  assert.deepEqual(await page.evaluate(firstPixel, 'own/b.svg'), CLEAR);
  assert.ok(!page.paths.includes('outside.svg'));
});

test('a deep document draws, in a page and in its worker', async (t) => {
  const page = await visit(t, EMPTY);
  const pixels = await page.evaluate(
    async (source) => {
      const { load } = await import('/web.js');
      const document = await load(source);
      const both = [document.render().data, await document.encode('rgba', { time: 0 })];
      return both.map((data) => [...data.slice(0, 4)]);
    },
    nested(100, 'style="isolation: isolate"'),
  );
  assert.deepEqual(pixels, [RED, RED]);
});
