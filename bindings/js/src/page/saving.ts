// Saves the open document as a GIF.

import { messageOf } from '../errors.js';
import type { EncodeReport, SvgDocument } from '../web.js';
import { listItem, page, secondsText } from './elements.js';

/** A download has long begun after this, so its memory can go. */
const DOWNLOAD_MILLISECONDS = 60_000;

let saving: AbortController | undefined;

export function isSaving(): boolean {
  return saving !== undefined;
}

export function cancelSaving(): void {
  saving?.abort();
  page.report.replaceChildren();
}

export async function saveGif(source: SvgDocument, fileName: string): Promise<void> {
  saving = new AbortController();
  const { signal } = saving;
  showProgress(true);

  try {
    let report: EncodeReport | undefined;
    const gif = await source.encode('gif', {
      width: page.width.valueAsNumber,
      background: page.background.value,
      signal,
      onProgress: (value, max) => Object.assign(page.progress, { max, value }),
      onReport: (made) => (report = made),
    });

    download(gif, `${fileName.replace(/\.svgz?$/i, '')}.gif`);
    page.report.replaceChildren(...linesOf(report, gif.length).map((line) => listItem(line)));
  } catch (error) {
    if (!signal.aborted) {
      page.report.replaceChildren(listItem(messageOf(error)));
    }
  } finally {
    saving = undefined;
    showProgress(false);
  }
}

function showProgress(isShown: boolean): void {
  page.save.textContent = isShown ? 'Cancel' : 'Save GIF';
  page.progress.hidden = !isShown;
  page.progress.removeAttribute('value');
  if (isShown) {
    page.report.replaceChildren();
  }
}

function linesOf(report: EncodeReport | undefined, bytes: number): string[] {
  if (!report) {
    return [];
  }

  const size =
    bytes < 1e6 ? `${Math.ceil(bytes / 1e3)}\u00a0kB` : `${(bytes / 1e6).toFixed(1)}\u00a0MB`;
  const frames =
    report.frames === 1 ? '1 frame' : `${report.frames} frames, ${secondsText(report.duration)}`;
  const lines = [`Saved ${report.width} × ${report.height}, ${frames}, ${size}.`];

  if (report.awaitedEvent !== null) {
    lines.push('The document waits for a click or a key, so the GIF stands still.');
  }
  return [...lines, ...report.warnings, ...report.notes];
}

function download(gif: Uint8Array<ArrayBuffer>, name: string): void {
  const href = URL.createObjectURL(new Blob([gif], { type: 'image/gif' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}
