import assert from 'node:assert/strict';
import { readFileSync, writeFileSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

import typescript from 'typescript';

import { PACKAGE, packageFiles } from './support/package.js';

test('it needs no other package and no install script', () => {
  const { dependencies, scripts } = JSON.parse(readFileSync(`${PACKAGE}/package.json`));
  assert.equal(dependencies, undefined);
  assert.deepEqual(
    Object.keys(scripts).filter((name) => /install|prepare/.test(name)),
    [],
  );
});

test('a page downloads at most 3 MB without the fonts', () => {
  const files = packageFiles().filter((path) => /\.(js|wasm)$/.test(path));
  const sizes = files.map((path) => gzipSync(readFileSync(path), { level: 9 }).length);
  const bytes = sizes.reduce((a, b) => a + b);
  assert.ok(bytes <= 3e6, `${bytes} bytes`);
});

test('the element can be imported on a server', async () => {
  assert.equal(typeof (await import('svgplay/element')).SvgPlayerElement, 'function');
});

function typeErrors(source, options) {
  const path = fileURLToPath(new URL('./consumer.mts', import.meta.url));
  writeFileSync(path, source);
  try {
    const all = { strict: true, noEmit: true, target: 'es2022', ...options };
    const program = typescript.createProgram(
      [path],
      typescript.convertCompilerOptionsFromJson(all, '.').options,
    );
    const errors = typescript.getPreEmitDiagnostics(program);
    return errors.map((error) => typescript.flattenDiagnosticMessageText(error.messageText, ' '));
  } finally {
    rmSync(path);
  }
}

const CONSUMER = `
  import { type Frame, load } from 'svgplay';
  const source = await load('', { colorScheme: 'dark' });
  const frame: Frame = source.render('50%', { events: [{ time: 1, type: 'leave' }] });
  const files: Uint8Array[] = [frame.png(), await source.encode('gif', { maxBytes: '1MB' })];
  // @ts-expect-error
  source.render(0, { widht: 1 });`;

test('the types serve Node without the DOM', () => {
  const options = { module: 'nodenext', lib: ['es2022'], types: ['node'] };
  assert.deepEqual(typeErrors(CONSUMER, options), []);
});

test('the types serve a page without Node', () => {
  const source = `${CONSUMER}
    import 'svgplay/element';
    document.createElement('svg-player').currentTime = 1;
    source.player().draw(document.createElement('canvas'), 0);
    new ImageData(frame.data, frame.width);
    new Blob([frame.png()]);`;
  const options = { module: 'esnext', moduleResolution: 'bundler', lib: ['es2022', 'dom'] };
  assert.deepEqual(typeErrors(source, { ...options, types: [] }), []);
});
