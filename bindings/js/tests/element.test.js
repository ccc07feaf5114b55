import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import { visit } from './support/browser.js';
import { BLUE, BUTTON, CLEAR, LOOP, RED, SLIDE } from './support/documents.js';

/** Runs in the page. `player` is the element, `writes` has each write to its canvas. */
function watch() {
  window.player = document.querySelector('svg-player');
  window.writes = [];
  window.colorAt = (x, y) => {
    const canvas = window.player.shadowRoot.querySelector('canvas');
    return canvas.getContext('2d').getImageData(x, y, 1, 1).data.join();
  };
  window.afterFrames = async (count) => {
    for (let frame = 0; frame < count; frame++) {
      await new Promise(requestAnimationFrame);
    }
  };

  const { putImageData } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.putImageData = function (image, x, y, ...part) {
    window.writes.push(part);
    putImageData.call(this, image, x, y, ...part);
  };
}

async function playing(t, source, attributes = '', options = {}) {
  const html = `<!doctype html>
    <body style="margin: 0; height: 5000px">
    <svg-player src="a.svg" ${attributes}></svg-player>
    <script>(${watch})()</script>
    <script type="module" src="element.js"></script>`;
  const page = await visit(t, { 'index.html': html, 'a.svg': source }, options);
  await page.waitForFunction('writes.length > 0 || player.error');
  return page;
}

function untilColor(page, x, y, color) {
  return page.waitForFunction(`colorAt(${x}, ${y}) === '${color}'`);
}

test('it plays to the end, and again', async (t) => {
  const page = await playing(t, SLIDE);
  await page.waitForFunction('player.ended');
  await untilColor(page, 85, 5, RED);

  await page.getByRole('button', { name: 'Replay' }).click();
  await untilColor(page, 85, 5, CLEAR);
});

test('the button pauses it, and the scrubber seeks exactly', async (t) => {
  const page = await playing(t, LOOP, 'style="width: 400px"');
  await page.getByRole('button', { name: 'Pause' }).click();
  assert.ok(await page.evaluate('player.paused'));

  await page.getByRole('slider').fill('1');
  await untilColor(page, 160, 0, RED);
  await untilColor(page, 159, 0, CLEAR);
  assert.equal(await page.evaluate('player.currentTime'), 1);

  await page.keyboard.press('ArrowRight');
  assert.equal(await page.evaluate('Math.round(30 * player.currentTime)'), 31);
});

test('it draws only the damage', async (t) => {
  const page = await playing(t, LOOP, 'paused style="width: 1000px"');
  await page.evaluate('afterFrames(3)');
  await page.evaluate('writes.length = 0; player.currentTime = 0.1');
  await untilColor(page, 135, 5, RED);

  const writes = await page.evaluate('writes');
  const area = writes.reduce((sum, [, , width, height]) => sum + width * height, 0);
  assert.ok(area < (1000 * 500) / 10, `${area} pixels were written`);
});

test('it sleeps out of sight', async (t) => {
  const page = await playing(t, LOOP);
  await page.evaluate('scrollTo(0, 3000); afterFrames(10)');
  const asleep = await page.evaluate('[writes.length, player.currentTime]');
  await page.evaluate('afterFrames(10)');
  assert.deepEqual(await page.evaluate('[writes.length, player.currentTime]'), asleep);

  await page.evaluate('scrollTo(0, 0)');
  await page.waitForFunction(`writes.length > ${asleep[0]}`);
});

test('the pointer reaches the document, at any density', async (t) => {
  const page = await playing(t, BUTTON, '', { deviceScaleFactor: 2 });
  await page.mouse.click(75, 25);
  await page.evaluate('afterFrames(3)');
  await untilColor(page, 99, 99, RED);

  await page.mouse.click(45, 25);
  await untilColor(page, 99, 99, BLUE);
});

test('with reduced motion it waits on the last picture', async (t) => {
  const page = await playing(t, SLIDE, '', { reducedMotion: 'reduce' });
  assert.ok(await page.evaluate('player.paused'));
  await untilColor(page, 85, 5, RED);
});

test('an error is shown as text', async (t) => {
  const page = await playing(t, '<svg xmlns="http://www.w3.org/2000/svg"><b></img></svg>');
  assert.equal(await page.evaluate('player.error.name'), 'ParseError');
  assert.match(await page.getByRole('alert').textContent(), /img/);
  assert.equal(await page.locator('img').count(), 0);
});

test('the page opens a dropped file, shows its findings and saves a GIF', async (t) => {
  const page = await visit(t, {});
  const faulty = LOOP.replace('</rect>', '<animate attributeName="y" to="5"/></rect>');
  await page.evaluate((source) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([source], '<i>slide.svg'));
    dispatchEvent(new DragEvent('drop', { dataTransfer }));
  }, faulty);

  assert.match(await page.locator('#findings li').first().textContent(), /Line 4.*dur/);
  assert.equal(await page.locator('#name').textContent(), '<i>slide.svg');

  await page.getByLabel('Width').fill('64');
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Save GIF' }).click();
  const gif = readFileSync(await (await download).path());
  assert.deepEqual([gif.toString('latin1', 0, 6), gif.readUInt16LE(6)], ['GIF89a', 64]);
});
