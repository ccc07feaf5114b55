// What `convert` writes, in other people's players.

import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';

import { load, open } from 'svgplay';

import { visit } from './support/browser.js';
import { SAMPLES, svg } from './support/documents.js';
import { shareApart } from './support/pixels.js';

const require = createRequire(import.meta.url);

const TIMES = [0.2, 0.9, 1.7];
const SIZE = { width: 240, height: 240 };

/** Fitting and another rasterizer move edges. A wrong shape or time is many times this. */
const MOST_WRONG = 0.002;

const PAINTS = svg(`
<radialGradient id="glow" fx=".3"><stop stop-color="gold"/><stop offset="1" stop-color="teal" stop-opacity=".4"/></radialGradient>
<clipPath id="round"><circle cx="75" cy="25" r="9"><animate attributeName="r" to="22" dur="2s" fill="freeze"/></circle></clipPath>
<mask id="slot"><rect width="50" height="50" fill="white"/><rect y="20" width="50" height="9">
  <animateTransform attributeName="transform" type="skewY" values="-20;20" dur="2s" fill="freeze"/></rect></mask>
<rect x="2" y="2" width="46" height="30" fill="url(#glow)" mask="url(#slot)"/>
<g clip-path="url(#round)"><path d="M50 25Q75 0 100 25" fill="none" stroke="navy" stroke-width="20" stroke-dasharray="9 4">
  <animate attributeName="stroke-dashoffset" to="30" dur="2s" fill="freeze"/></path></g>
<text x="2" y="46" font-size="12">Text</text><circle cx="50" cy="42" r="4" style="filter: blur(1px)"/>`);

function sample(name) {
  return open(join(SAMPLES, `${name}.svg`), { systemFonts: false, onWarning() {} });
}

async function assertShows(page, document, time) {
  const href = `data:image/png;base64,${(await page.screenshot()).toString('base64')}`;
  const size = `width="${SIZE.width}" height="${SIZE.height}"`;
  const shot = (await load(`<svg ${size}><image href="${href}"/></svg>`)).render();
  const wrong = shareApart(shot, document.render(time, { ...SIZE, background: 'white' }));
  assert.ok(wrong <= MOST_WRONG, `${wrong} of the pixels are wrong at ${time} s`);
}

for (const name of ['card-flip', 'cube', 'transform-lists']) {
  test(`Chromium plays ${name} as svgplay does, and goes on doing so`, async (t) => {
    const source = await sample(name);
    const converted = await source.convert('svg', { ...SIZE, strict: true });
    const page = await visit(t, { 'a.svg': Buffer.from(converted) }, { viewport: SIZE });
    await page.goto(new URL('a.svg', page.url()).href);

    for (const time of [...TIMES, 1000.3]) {
      await page.evaluate((seconds) => {
        document.documentElement.pauseAnimations();
        document.documentElement.setCurrentTime(seconds);
        for (const animation of document.getAnimations()) {
          animation.pause();
          animation.currentTime = 1000 * seconds;
        }
      }, time);
      await assertShows(page, source, time);
    }
  });
}

for (const name of ['bounce', 'cube', 'morph', 'motion', 'sunrise', 'tick', 'paints']) {
  test(`lottie-web plays ${name} as svgplay does`, async (t) => {
    const source = await (name === 'paints' ? load(PAINTS, { onWarning() {} }) : sample(name));
    const json = Buffer.from(await source.convert('json', { ...SIZE, duration: 2 })).toString();
    const files = {
      'index.html': '<body style="margin: 0"><script src="lottie.js"></script>',
      'lottie.js': readFileSync(require.resolve('lottie-web/build/player/lottie_light.js')),
    };

    const page = await visit(t, files, { viewport: SIZE });
    await page.evaluate((json) => {
      const options = { container: document.body, autoplay: false };
      window.animation = window.lottie.loadAnimation({
        ...options,
        animationData: JSON.parse(json),
      });
      return new Promise((resolve) => window.animation.addEventListener('DOMLoaded', resolve));
    }, json);

    for (const time of TIMES) {
      await page.evaluate((seconds) => window.animation.goToAndStop(1000 * seconds), time);
      await assertShows(page, source, time);
    }
  });
}

test("every sample's Lottie is valid by the published schema", async () => {
  const specs = '@lottie-animation-community/lottie-specs/src';
  const { LottieValidator } = require(`${specs}/validator.js`);
  const { Ajv2020 } = createRequire(require.resolve(`${specs}/validator.js`))('ajv/dist/2020');
  const validator = new LottieValidator(Ajv2020, require(`${specs}/data/lottie.schema.json`));

  const names = readdirSync(SAMPLES).filter((name) => name.endsWith('.svg'));
  const sources = names.map((name) => sample(name.replace('.svg', '')));
  for (const source of await Promise.all([...sources, load(PAINTS, { onWarning() {} })])) {
    const json = Buffer.from(await source.convert('json', { duration: 2 })).toString();
    assert.deepEqual(validator.validate(json, false), []);
  }
  assert.notDeepEqual(validator.validate('{}', false), []);
});
