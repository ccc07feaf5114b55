// usage: node benches/parity.js SVGPLAY CASES [PREFIX...]
//
// Compares the package's frames with the program's, on each case of the corpus whose id starts with
// a prefix. It fails if any channel of any pixel, premultiplied, is further off than MOST_LEVELS.
//
// WebAssembly cannot fuse a multiplication with an addition. vello_cpu does where it can, and may
// then cut a curve at other points. So a case that is too far off is reported, and is tried again
// with the program on an emulated processor that cannot either.

import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

import { open } from 'svgplay';

import { levelsApart } from '../tests/support/pixels.js';

const MOST_LEVELS = 2;
const FONTS = '/usr/share/fonts/truetype/liberation';

const WITHOUT_FUSING = ['qemu-x86_64', '-cpu', 'Nehalem'];

const [program, root, ...prefixes] = process.argv.slice(2);

function readCases() {
  const manifests = readdirSync(root).filter((name) => name.endsWith('.jsonl'));
  const lines = manifests.flatMap((name) => readFileSync(join(root, name), 'utf8').split('\n'));
  const cases = lines.filter(Boolean).map((line) => JSON.parse(line));
  return cases.filter(({ id }) => !prefixes.length || prefixes.some((one) => id.startsWith(one)));
}

async function compare({ file, width, height, frames, events = [] }, emulator = []) {
  const path = join(root, file);
  const time = frames.map((frame) => frame.time);

  const flags = [
    ...['render', path, '--format', 'rgba', '-o', '-', '--time', time.join(',')],
    ...['--width', width, '--height', height, ...events.flatMap((event) => ['--event', event])],
    ...['--resources', root, '--no-system-fonts', '--font-dir', FONTS],
  ];
  const stdio = ['ignore', 'pipe', 'ignore'];
  const [command, ...words] = [...emulator, program, ...flags.map(String)];
  const expected = execFileSync(command, words, { maxBuffer: Infinity, stdio });

  const options = { resources: root, systemFonts: false, fontDir: FONTS, onWarning() {} };
  const document = await open(path, options);
  const drawn = [...document.frames({ time, width, height, events })];
  return levelsApart(Buffer.concat(drawn.map(({ data }) => Buffer.from(data.buffer))), expected);
}

const counts = new Map();
for (const item of readCases()) {
  const levels = await compare(item).catch((error) => error.message);
  counts.set(levels, (counts.get(levels) ?? 0) + 1);
  if (levels <= MOST_LEVELS) {
    continue;
  }

  const unfused = await compare(item, WITHOUT_FUSING).catch((error) => error.message);
  console.log(`${item.id}: ${levels} apart, and ${unfused} without fused multiplication`);
  if (!(unfused <= MOST_LEVELS)) {
    process.exitCode = 1;
  }
}

if (counts.size === 0) {
  throw new Error('no case matches');
}
const sorted = [...counts].sort(([a], [b]) => a - b);
console.log(sorted.map(([levels, count]) => `${count} cases at most ${levels} apart`).join(', '));
