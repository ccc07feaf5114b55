import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after } from 'node:test';
import { fileURLToPath } from 'node:url';

/** `.ci/js` runs the tests away from the checkout, and says where that is. */
const CHECKOUT =
  process.env.SVGPLAY_CHECKOUT ?? fileURLToPath(new URL('../../../..', import.meta.url));

export const SAMPLES = join(CHECKOUT, 'samples');

export const RED = [255, 0, 0, 255];
export const BLUE = [0, 0, 255, 255];
export const CLEAR = [0, 0, 0, 0];

export function svg(content) {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="100" height="50">${content}</svg>`;
}

/** A red square of 10 pixels, whose x is 40 times the seconds. It ends at 2 s. */
export const SLIDE = svg(`
<rect id="box" width="10" height="10" fill="red">
  <animate attributeName="x" from="0" to="80" dur="2s" fill="freeze"/>
</rect>`);

export const LOOP = SLIDE.replace('fill="freeze"', 'repeatCount="indefinite"');

/** Red, until a click makes it blue. */
export const BUTTON = svg(`
<rect id="button" width="50" height="50" fill="red">
  <set attributeName="fill" to="blue" begin="click"/>
</rect>`);

export const TEXT = svg('<text id="label" y="40" font-size="40">Hi</text>');

/** A new folder with some files, by their paths. It is removed when the tests are over. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'svgplay-'));
  after(() => rmSync(folder, { recursive: true }));

  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}

/** Groups inside one another, each with the same attributes, round a red square. */
export function nested(depth, attributes = '') {
  const square = '<rect width="10" height="10" fill="red"/>';
  return svg(`<g ${attributes}>`.repeat(depth) + square + '</g>'.repeat(depth));
}
