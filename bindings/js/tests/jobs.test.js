import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { describe, test, before } from 'node:test';

import { LimitError, configure, diff, load } from 'svgplay';

import { BUTTON, LOOP, RED, SLIDE, svg } from './support/documents.js';
import { pixelAt } from './support/pixels.js';

/** A document that plays an animated picture, since svgplay can read those too. */
function showing(bytes, type) {
  return load(svg(`<image href="data:${type};base64,${Buffer.from(bytes).toString('base64')}"/>`));
}

for (const workers of [true, false]) {
  describe(workers ? 'in workers' : 'on the same thread', () => {
    before(() => configure({ workers }));

    test('a GIF and an APNG move as the document does', async () => {
      const document = await load(LOOP);

      for (const [format, type] of Object.entries({ gif: 'image/gif', apng: 'image/png' })) {
        let report;
        const bytes = await document.encode(format, { fps: 5, onReport: (it) => (report = it) });
        assert.deepEqual([report.frames, report.duration], [10, 2]);
        assert.deepEqual(pixelAt((await showing(bytes, type)).render(1), 45, 5), RED);
      }
    });

    test('one moment is a PNG or a static SVG', async () => {
      const document = await load(SLIDE);
      const png = await document.encode('png', { time: 1 });
      assert.deepEqual((await showing(png, 'image/png')).render().data, document.render(1).data);

      const still = await load(await document.encode('svg', { time: 1 }));
      assert.equal(still.duration, 0);
      assert.deepEqual(pixelAt(still.render(), 45, 5), RED);
    });

    test('a limit on bytes is met, or is an error', async () => {
      const document = await load(LOOP);
      assert.ok((await document.encode('gif')).length > 1500);
      assert.ok((await document.encode('gif', { maxBytes: '1.5kB' })).length <= 1500);
      await assert.rejects(document.encode('gif', { maxBytes: 10 }), LimitError);
    });

    test('a signal ends an export, and the next one works', async () => {
      const document = await load(LOOP);
      const controller = new AbortController();
      const onProgress = () => controller.abort('enough');

      const endless = { duration: 30_000, signal: controller.signal, onProgress };
      await assert.rejects(document.encode('gif', endless), (reason) => reason === 'enough');
      assert.ok((await document.encode('gif')).length > 0);
    });

    test('what a callback throws ends the export', async () => {
      const onProgress = () => assert.fail('from the callback');
      await assert.rejects((await load(LOOP)).encode('gif', { onProgress }), /from the callback/);
    });

    test('a document that waits for a click says so', async () => {
      const warnings = [];
      const document = await load(BUTTON, { onWarning: ({ message }) => warnings.push(message) });
      await document.encode('gif');
      assert.match(warnings.join(), /events: \["0s:click#button"\]/);
    });

    test('a document converts to Lottie, and to an SVG with its links inside', async () => {
      const links = () => LOOP;
      const document = await load(svg('<image href="loop.svg"/>'), { links });

      const lottie = JSON.parse(Buffer.from(await document.convert('json', { width: 50 })));
      assert.deepEqual([lottie.w, lottie.op / lottie.fr], [50, 2]);
      assert.equal(Buffer.from(await document.convert('lottie')).toString('latin1', 0, 2), 'PK');

      const alone = await load(await document.convert('svg', { strict: true }));
      assert.deepEqual(pixelAt(alone.render(1), 45, 5), RED);
    });

    test('lint finds a mistake, with its line', async () => {
      const document = await load(SLIDE.replace(' dur="2s"', ''), { onWarning() {} });
      const [finding] = await document.lint();
      assert.equal(finding.line, 3);
      assert.deepEqual(await document.lint({ allow: finding.rule }), []);
    });

    test('diff compares pictures over time', async () => {
      assert.ok((await diff(SLIDE, SLIDE.replace('dur="2s"', 'dur="2000ms"'))).same);

      const { same, reasons } = await diff(await load(SLIDE), SLIDE.replace('"80"', '"60"'));
      assert.equal(same, false);
      assert.match(reasons.join(), /box/);
    });

    test('many jobs at once each get their own result', async () => {
      const document = await load(SLIDE);
      const widths = [10, 20, 30, 40, 50, 60, 70, 80, 90, 100];
      const files = await Promise.all(widths.map((width) => document.encode('gif', { width })));
      assert.deepEqual(
        files.map((gif) => Buffer.from(gif).readUInt16LE(6)),
        widths,
      );
    });
  });
}

test('an idle worker does not keep a program from ending', () => {
  const script = `
    import { load } from '${import.meta.resolve('svgplay')}';
    await (await load(process.argv[1])).encode('gif');
    console.log(JSON.stringify(process.getActiveResourcesInfo()));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script, SLIDE]);
  assert.doesNotMatch(output.toString(), /Timeout|Worker/);
});
