import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';

import { ArgumentError, LimitError, ParseError, SvgplayError, load } from 'svgplay';

import { BLUE, BUTTON, RED, SLIDE, nested, svg } from './support/documents.js';
import { pixelAt } from './support/pixels.js';

test('a malformed document is an error with a line', async () => {
  const error = await load(svg('\n\n<g></h>'), { name: 'bad.svg' }).catch((thrown) => thrown);
  assert.ok(error instanceof ParseError && error instanceof SvgplayError && error instanceof Error);
  assert.equal(error.line, 3);
  assert.match(error.message, /^bad\.svg:3/);
});

test('a bad argument is an error that names it', async () => {
  const document = await load(SLIDE);
  const mistakes = [
    [() => document.render(NaN), /`time`/],
    [() => document.render(0, { widht: 5 }), /no option "widht"/],
    [() => document.render(0, { width: 1.5 }), /`width`/],
    [() => document.render(0, { background: 'reddish' }), /reddish/],
    [() => document.render(0, { events: '0s:click#absent' }), /absent/],
    [() => document.player().send(0, { type: 'move', x: 1 }), /`event\.y`/],
    [() => document.encode('mp4'), /`format`/],
    [() => load(42), /`contents`/],
  ];

  for (const [mistake, message] of mistakes) {
    const isRight = (error) => error instanceof ArgumentError && message.test(error.message);
    await assert.rejects(async () => mistake(), isRight, String(message));
  }
});

test('the limits hold', async () => {
  await assert.rejects(load(nested(100_000)), LimitError);
  await assert.rejects(
    load(SLIDE).then((it) => it.render(0, { width: 2 ** 32 - 1 })),
    LimitError,
  );

  let copies = '<rect id="u0" width="1" height="1"/>';
  for (let level = 1; level < 40; level++) {
    copies += `<g id="u${level}">${`<use href="#u${level - 1}"/>`.repeat(2)}</g>`;
  }
  await assert.rejects(
    load(svg(copies)).then((it) => it.render()),
    LimitError,
  );
});

test('a deep document draws, here and in a worker', async () => {
  for (const attributes of ['', 'opacity="0.999"', 'style="filter: saturate(1)"']) {
    const document = await load(nested(100, attributes));
    assert.deepEqual(pixelAt(document.render(), 0, 0).slice(0, 3), [255, 0, 0]);
    assert.ok((await document.encode('svg', { time: 0 })).length > 0);
  }
});

test('a call that runs out of stack spoils no document and no player', async () => {
  const player = (await load(BUTTON)).player();
  player.send(1, 'click#button');
  const deep = await load(nested(100));
  deep.render();

  // Tries the call with ever more room, from the very end of the stack, until it works.
  const errors = [];
  let padding = 0;
  const tryFromBelow = (depth) => {
    try {
      return tryFromBelow(depth + 1);
    } catch (error) {
      if (error instanceof SvgplayError) {
        errors.push(error);
      }
      if (depth % 200 !== 0) {
        throw new RangeError('not yet', { cause: error });
      }
      return deep.render(0, { padding: ++padding });
    }
  };

  assert.deepEqual(pixelAt(tryFromBelow(0), padding, padding), RED);
  assert.ok(errors.length > 0 && errors.every((error) => error instanceof LimitError));
  assert.deepEqual(pixelAt(player.render(0), 0, 0), RED);
  assert.deepEqual(pixelAt(player.render(1), 0, 0), BLUE);
});

test('memory is freed even while a loop keeps the thread', () => {
  // Each player has 16 MB of pixels, so together they would need more than WebAssembly can have.
  const script = `
    import { load } from '${import.meta.resolve('svgplay')}';
    const document = await load(process.argv[1]);
    const players = [];
    for (let count = 0; count < 300; count++) {
      players.push(document.player({ width: 2000, height: 2000, background: 'blue' }));
      players.at(-1).render(1);
    }
    console.log(JSON.stringify([...players[0].render(1).data.slice(0, 4)]));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script, SLIDE]);
  assert.deepEqual(JSON.parse(output), BLUE);
});
