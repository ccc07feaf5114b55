// Times svgplay against Chromium on any files: 120 PNG frames at 30 a second, 1280 px on the
// longer side. docs/performance.md says how to run it.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const FRAMES = 120;
const RATE = 30;
const LONGER_SIDE = 1280;

const [svgplay, ...files] = process.argv.slice(2);
if (files.length === 0) {
  console.error("usage: node chromium.mjs SVGPLAY FILE...");
  process.exit(2);
}

// It is installed in the folder that this is run from, not beside this file.
const puppeteer = createRequire(join(process.cwd(), "index.js"))("puppeteer-core");

function frameSize(file) {
  const report = execFileSync(svgplay, ["inspect", "--json", file], { maxBuffer: 1 << 30 });
  const { width, height } = JSON.parse(report);
  const scale = LONGER_SIDE / Math.max(width, height);
  return { width: Math.round(width * scale), height: Math.round(height * scale) };
}

/** Milliseconds a frame, for the whole process. */
function timeSvgplay(file, { width, height }, folder) {
  const options = ["--width", width, "--height", height, "--background", "white"];
  options.push("--fps", RATE, "--duration", FRAMES / RATE, "-o", join(folder, "s%d.png"));

  const start = performance.now();
  execFileSync(svgplay, ["render", file, ...options.map(String)], { stdio: "ignore" });
  return (performance.now() - start) / FRAMES;
}

/** Milliseconds a frame, once the page has loaded. */
async function timeChromium(browser, file, size, folder) {
  const page = await browser.newPage();
  await page.setViewport(size);
  await page.goto(pathToFileURL(file).href);
  await page.evaluate(fillWindow);

  const start = performance.now();
  for (let frame = 0; frame < FRAMES; frame++) {
    await page.evaluate(seek, frame / RATE);
    writeFileSync(join(folder, `c${frame}.png`), await page.screenshot({ optimizeForSpeed: true }));
  }
  const elapsed = performance.now() - start;

  await page.close();
  return elapsed / FRAMES;
}

// These two run in the page.

function fillWindow() {
  const root = document.documentElement;
  if (!root.hasAttribute("viewBox")) {
    root.setAttribute("viewBox", `0 0 ${root.width.baseVal.value} ${root.height.baseVal.value}`);
  }
  root.style.width = root.style.height = "100%";
}

function seek(seconds) {
  document.documentElement.pauseAnimations();
  document.documentElement.setCurrentTime(seconds);
  for (const animation of document.getAnimations()) {
    animation.pause();
    animation.currentTime = seconds * 1000;
  }
}

const folder = mkdtempSync(join(tmpdir(), "svgplay-"));
const browser = await puppeteer.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  // Chromium will not start as root with its sandbox.
  args: process.getuid?.() === 0 ? ["--no-sandbox"] : [],
});

try {
  let logRatios = 0;
  for (const file of files.map((name) => resolve(name))) {
    const size = frameSize(file);
    const theirs = await timeChromium(browser, file, size, folder);
    const ours = timeSvgplay(file, size, folder);

    logRatios += Math.log(theirs / ours);
    console.log(`${basename(file)}: Chromium ${theirs.toFixed(1)} ms, svgplay ${ours.toFixed(2)} ms`);
  }
  console.log(`geometric mean: ${Math.exp(logRatios / files.length).toFixed(1)} times as fast`);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
