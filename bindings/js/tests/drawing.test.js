import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

import { ArgumentError, load, open } from 'svgplay';

import { BLUE, BUTTON, CLEAR, LOOP, RED, SAMPLES, SLIDE, svg } from './support/documents.js';
import { levelsApart, pixelAt } from './support/pixels.js';

test('a document loads from every form of its contents', async () => {
  const bytes = Buffer.from(SLIDE);
  const forms = [SLIDE, bytes, new Uint8Array(bytes).buffer, gzipSync(bytes)];

  for (const contents of [...forms, new Blob([bytes]), new Response(bytes)]) {
    const document = await load(contents);
    assert.deepEqual([document.width, document.height, document.duration], [100, 50, 2]);
  }
});

test('a string is not decoded twice', async () => {
  const source = `<?xml version="1.0" encoding="ISO-8859-1"?>${svg('<g id="é"/>')}`;
  assert.ok('é' in (await load(source)).sample());
});

test('the timing is known', async () => {
  const document = await load(LOOP);
  assert.equal(document.duration, null);
  assert.deepEqual(document.loop, { start: 0, period: 2 });
  assert.deepEqual(document.clip, { start: 0, duration: 2, seamless: true });

  const [{ target, attribute, iteration }] = document.animations;
  assert.deepEqual([target, attribute, iteration], ['box', 'x', 2]);
});

test('a frame has straight RGBA at the size that is asked for', async () => {
  const document = await load(SLIDE.replace('fill="red"', 'fill="red" opacity="0.2"'));
  const frame = document.render(1, { width: 200 });

  assert.deepEqual([frame.width, frame.height, frame.data.length], [200, 100, 80_000]);
  assert.deepEqual(pixelAt(frame, 80, 0), [255, 0, 0, 51]);
  assert.deepEqual(pixelAt(frame, 79, 0), CLEAR);
});

test('a time may be written as on the command line', async () => {
  const document = await load(SLIDE);
  assert.equal(document.render('250ms').time, 0.25);
  assert.equal(document.render('50%').time, 1);
});

test('a frame that is read late has the pixels of its own time and events', async () => {
  const player = (await load(BUTTON)).player();
  const before = player.render(2);
  player.send(1, { type: 'click', x: 5, y: 5 });
  const after = player.render(2);
  player.resize({ width: 10 });

  assert.deepEqual(pixelAt(before, 40, 40), RED);
  assert.deepEqual(pixelAt(after, 40, 40), BLUE);
});

test('a frame as PNG and as SVG is the same picture', async () => {
  const frame = (await load(SLIDE)).render(1);
  const href = `data:image/png;base64,${Buffer.from(frame.png()).toString('base64')}`;

  for (const source of [svg(`<image href="${href}"/>`), frame.svg()]) {
    assert.deepEqual((await load(source)).render().data, frame.data);
  }
});

test('frames come in order, to both kinds of loop', async () => {
  const frames = (await load(LOOP)).frames({ fps: 2 });
  assert.deepEqual(frames.times, [0, 0.5, 1, 1.5]);

  for (const frame of [...frames]) {
    assert.deepEqual(pixelAt(frame, 40 * frame.time, 0), RED);
  }
  const times = [];
  for await (const frame of frames) {
    times.push(frame.time);
  }
  assert.deepEqual(times, frames.times);
});

test('a sample has values and boxes', async () => {
  const { box } = (await load(SLIDE)).sample(0.5, { scale: 2 });
  assert.equal(box.attributes.x.animated, '20');
  assert.deepEqual(box.frameBbox, [40, 0, 20, 20]);
});

test('events are objects or strings', async () => {
  const document = await load(BUTTON);
  assert.ok(document.listensForPointer);

  for (const events of ['1s:click#button', { time: 1, type: 'click', x: 5, y: 5 }]) {
    assert.deepEqual(pixelAt(document.render(0.9, { events }), 5, 5), RED);
    assert.deepEqual(pixelAt(document.render(1, { events }), 5, 5), BLUE);
  }
});

test('a player says what is under a point, and when it next changes', async () => {
  const player = (await load(BUTTON)).player();
  assert.equal(player.elementAt(0, 5, 5), 'button');
  assert.equal(player.elementAt(0, 75, 5), null);
  assert.equal(player.nextChange(0), null);

  player.send(3, 'click#button');
  assert.equal(player.nextChange(0), 3);
  assert.deepEqual(player.events, [{ time: 3, type: 'click', id: 'button' }]);
});

test('values come from outside, at loading and later', async () => {
  const source = svg('<rect id="bar" width="1" height="50" style="fill: var(--ink)"/>');
  const document = await load(source, { set: { bar: { width: 20 } }, var: { ink: 'red' } });
  const player = document.player();
  player.send(1, { type: 'var', name: 'ink', value: 'blue' });

  assert.deepEqual(pixelAt(player.render(0), 19, 0), RED);
  assert.deepEqual(pixelAt(player.render(1), 19, 0), BLUE);

  player.forgetBefore(1);
  assert.throws(() => player.render(0), ArgumentError);
});

test('the options of loading reach the style', async () => {
  const dark = '@media (prefers-color-scheme: dark) { rect { fill: currentColor } }';
  const options = { colorScheme: 'dark', color: 'blue', stylesheet: dark };
  assert.deepEqual(pixelAt((await load(SLIDE, options)).render(), 0, 0), BLUE);
});

const program = process.env.SVGPLAY;

test("the samples are within 2 levels of the program's", { skip: !program }, async () => {
  const names = readdirSync(SAMPLES).filter((name) => name.endsWith('.svg'));
  assert.ok(names.length > 10);

  for (const name of names) {
    const path = join(SAMPLES, name);
    const document = await open(path, { systemFonts: false });

    for (const time of [0, 0.7, 2.3]) {
      const flags = ['render', path, '--time', `${time}`, '--no-system-fonts', '--format', 'rgba'];
      const options = { maxBuffer: Infinity, stdio: ['ignore', 'pipe', 'ignore'] };
      const expected = execFileSync(program, [...flags, '-o', '-'], options);
      assert.ok(levelsApart(document.render(time).data, expected) <= 2, `${name} at ${time} s`);
    }
  }
});
