// usage: node benches/race.js FILE...
//
// Times the package against Chromium's screenshots. Each writes 120 PNG frames of a file, at 30 a
// second and 1280 pixels on the longer side. Chromium is warm, with the page loaded and its fastest
// PNG setting. The package is timed twice, with its loading: warm, and as a whole new process.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { open } from 'svgplay';

import { launchChromium } from '../tests/support/chromium.js';

const CLIP = { fps: 30, duration: 4, background: 'white' };
const FRAMES = CLIP.fps * CLIP.duration;
const LONGER_SIDE = 1280;

async function saveFrames(open, writeFileSync, file, options, folder) {
  const document = await open(file, { onWarning() {} });
  for (const frame of document.frames(options)) {
    writeFileSync(`${folder}/${frame.time}.png`, frame.png());
  }
}

function saveInNewProcess(...args) {
  const script = `
    import { writeFileSync } from 'node:fs';
    import { open } from '${import.meta.resolve('svgplay')}';
    await (${saveFrames})(open, writeFileSync, ...${JSON.stringify(args)});`;
  execFileSync(process.execPath, ['--input-type=module', '-e', script]);
}

/** Runs in the page. It sizes the document as an `<img>` would. */
function prepare({ natural, width, height }) {
  const root = document.documentElement;
  root.setAttribute('viewBox', root.getAttribute('viewBox') ?? `0 0 ${natural.join(' ')}`);
  Object.assign(root.style, { width: `${width}px`, height: `${height}px` });

  const animations = document.getAnimations();
  root.pauseAnimations();
  animations.forEach((animation) => animation.pause());
  window.seek = (time) => {
    root.setCurrentTime(time);
    animations.forEach((animation) => (animation.currentTime = 1000 * time));
  };
}

async function saveScreenshots(devtools, folder) {
  for (let frame = 0; frame < FRAMES; frame++) {
    await devtools.send('Runtime.evaluate', { expression: `seek(${frame / CLIP.fps})` });
    const { data } = await devtools.send('Page.captureScreenshot', { optimizeForSpeed: true });
    writeFileSync(`${folder}/${frame}.png`, data, 'base64');
  }
}

async function millisecondsPerFrame(save) {
  const folder = mkdtempSync(join(tmpdir(), 'svgplay-'));
  const start = performance.now();
  await save(folder);
  const elapsed = performance.now() - start;
  rmSync(folder, { recursive: true });
  return elapsed / FRAMES;
}

async function race(browser, file) {
  const source = await open(file, { onWarning() {} });
  const natural = [source.width, source.height];
  const [width, height] = natural.map((side) =>
    Math.round((side * LONGER_SIDE) / Math.max(...natural)),
  );

  const page = await browser.newPage({ viewport: { width, height }, offline: true });
  await page.goto(pathToFileURL(file).href);
  await page.evaluate(prepare, { natural, width, height });
  const devtools = await page.context().newCDPSession(page);
  const chromium = await millisecondsPerFrame((folder) => saveScreenshots(devtools, folder));
  await page.close();

  const options = { ...CLIP, width, height };
  const here = (folder) => saveFrames(open, writeFileSync, file, options, folder);
  await millisecondsPerFrame(here);
  const warm = await millisecondsPerFrame(here);
  const cold = await millisecondsPerFrame((folder) => saveInNewProcess(file, options, folder));
  return { chromium, warm, cold };
}

const browser = await launchChromium();
const results = [];
for (const file of process.argv.slice(2)) {
  const result = await race(browser, file);
  results.push(result);
  const times = Object.entries(result).map(([name, ms]) => `${name} ${ms.toFixed(1).padStart(6)}`);
  console.log(basename(file).padEnd(48), times.join('  '), ' ms a frame');
}
await browser.close();

for (const way of ['warm', 'cold']) {
  const ratios = results.map((result) => result.chromium / result[way]);
  const mean = ratios.reduce((a, b) => a * b) ** (1 / ratios.length);
  console.log(
    `${way}: ${mean.toFixed(1)} times as fast, and ${Math.min(...ratios).toFixed(1)} at worst`,
  );
}
