import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';

import { FileError, load, open } from 'svgplay';

import { BLUE, CLEAR, SLIDE, folderWith, svg } from './support/documents.js';
import { pixelAt } from './support/pixels.js';

const PICTURE = svg('<rect width="100" height="50" fill="blue"/>');
const MONO = readFileSync(fileURLToPath(import.meta.resolve('svgplay/fonts/DejaVuSansMono.ttf')));
const QUIET = { onWarning() {} };

function linking(href) {
  return svg(`<image href="${href}" width="100" height="50"/>`);
}

test('open takes a path, a file URL and a fragment', async () => {
  const view = SLIDE.replace('<rect', '<view id="corner" viewBox="0 0 10 5"/><rect');
  const path = join(folderWith({ 'a.svg': view }), 'a.svg');

  assert.deepEqual(pixelAt((await open(pathToFileURL(path))).render(), 90, 40), CLEAR);
  assert.notDeepEqual(pixelAt((await open(`${path}#corner`)).render(), 90, 40), CLEAR);
  await assert.rejects(
    open(`${path}z`),
    (e) => e instanceof FileError && /no such/.test(e.message),
  );
});

test("links lead into the document's folder, and no further", async () => {
  const folder = folderWith({
    'outside.svg': PICTURE,
    'own/art/a b.svg': PICTURE,
    'own/inside.svg': linking('art/a%20b.svg'),
    'own/up.svg': linking('../outside.svg'),
    'own/probe.svg': linking('../absent.svg'),
    'own/indirect.svg': linking('shortcut.svg'),
  });
  symlinkSync('../outside.svg', join(folder, 'own/shortcut.svg'));
  const opened = (name, options) => open(join(folder, 'own', name), { ...QUIET, ...options });

  assert.deepEqual(pixelAt((await opened('inside.svg')).render(), 0, 0), BLUE);
  for (const name of ['up.svg', 'probe.svg', 'indirect.svg']) {
    const document = await opened(name);
    assert.deepEqual(pixelAt(document.render(), 0, 0), CLEAR);
    assert.match(document.warnings[0].message, /outside the allowed folder/);
  }
  assert.deepEqual(pixelAt((await opened('up.svg', { resources: folder })).render(), 0, 0), BLUE);
});

test('a document from memory reads nothing unless it is allowed to', async () => {
  const path = join(folderWith({ 'picture.svg': PICTURE }), 'picture.svg');
  const document = await load(linking(path), QUIET);
  assert.deepEqual(pixelAt(document.render(), 0, 0), CLEAR);
  assert.match(document.warnings[0].message, /no folder is allowed/);
});

test('a callback gives links, and the links that those have', async () => {
  const files = { 'a.css': '@import "b.css";', 'b.css': 'rect { fill: blue }' };
  const asked = [];
  const links = async (url) => {
    asked.push(url);
    return files[url];
  };

  const source = SLIDE.replace('<rect', '<style>@import "a.css";</style><rect');
  const document = await load(source, { links });
  assert.deepEqual(pixelAt(document.render(), 0, 0), BLUE);
  assert.ok((await document.encode('gif')).length > 0);
  assert.deepEqual(asked, ['a.css', 'b.css']);
});

test('what a callback throws is a warning', async () => {
  const warnings = [];
  const links = () => Promise.reject(new Error('not today'));
  await load(linking('a.png'), { links, onWarning: (warning) => warnings.push(warning) });
  assert.match(warnings[0].message, /a\.png.*not today/);
});

test('a signal ends a load that waits for a link', async () => {
  const controller = new AbortController();
  const links = () => new Promise(() => controller.abort());
  const loading = load(linking('a.png'), { links, signal: controller.signal });
  await assert.rejects(loading, { name: 'AbortError' });
});

/** A font that no machine has, made by renaming one. */
function renamedFont() {
  const inUtf16 = (text) => Buffer.from(text, 'utf16le').swap16().toString('latin1');
  const renamed = MONO.toString('latin1').replaceAll(inUtf16('DejaVu'), inUtf16('Tested'));
  return Buffer.from(renamed.replaceAll('DejaVu', 'Tested'), 'latin1');
}

async function widthOfText(family, options) {
  const source = svg(`<text id="t" font-family="${family}" font-size="100">iiii</text>`);
  return Math.round((await load(source, { ...QUIET, ...options })).sample().t.bbox[2]);
}

test('fonts come as bytes, from a folder, and from the machine', async () => {
  const monospaced = await widthOfText('monospace', { systemFonts: false });
  assert.equal(monospaced, 241);
  assert.notEqual(await widthOfText('Tested Sans Mono'), monospaced);

  const fontDir = folderWith({ 'fonts/a.ttf': renamedFont(), 'fonts/b.ttf': 'not a font' });
  assert.equal(await widthOfText('Tested Sans Mono', { fonts: renamedFont() }), monospaced);
  assert.equal(await widthOfText('Tested Sans Mono', { fontDir }), monospaced);

  if (process.platform === 'linux') {
    // The machine's fonts are read again when the search changes, as it has just done.
    process.env.XDG_DATA_HOME = fontDir;
    assert.equal(await widthOfText('Tested Sans Mono'), monospaced);
  }
});
