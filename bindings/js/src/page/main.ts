// The page: opens a dropped file, plays it, and shows its findings.

import { messageOf } from '../errors.js';
import { type SvgDocument, load } from '../web.js';
import { listItem, page, secondsText } from './elements.js';
import { cancelSaving, isSaving, saveGif } from './saving.js';

/** The longer side of a GIF is first offered between these, whatever the document's own is. */
const GIF_SIDES = { least: 128, most: 800 };

let opening: AbortController | undefined;

async function openFile(file: File): Promise<void> {
  opening?.abort();
  cancelSaving();
  opening = new AbortController();
  const { signal } = opening;

  try {
    const source = await load(file, {
      name: file.name,
      signal,
      links: () => {
        throw new Error('this page has only the one file');
      },
      // They are among the findings.
      onWarning: () => undefined,
    });
    show(source, file.name);
    await showFindings(source, signal);
  } catch (error) {
    if (!signal.aborted) {
      page.failure.textContent = messageOf(error);
      show(null, '');
    }
  }
}

function show(source: SvgDocument | null, name: string): void {
  page.welcome.hidden = source !== null;
  page.opened.hidden = source === null;
  page.name.textContent = name;
  page.player.paused = false;
  page.player.document = source;

  if (source) {
    const [width, height] = [source.width, source.height].map(Math.round);
    page.facts.textContent = `${width} × ${height}, ${lengthText(source)}`;

    const side = Math.max(source.width, source.height);
    const scale = Math.min(Math.max(side, GIF_SIDES.least), GIF_SIDES.most) / side;
    page.width.valueAsNumber = Math.max(1, Math.round(scale * source.width));
  }
}

function lengthText({ duration, loop, listensForPointer }: SvgDocument): string {
  if (loop) {
    return `a loop of ${secondsText(loop.period)}`;
  }
  if (duration === 0) {
    return listensForPointer ? 'waits for the pointer' : 'still';
  }
  return duration === null ? 'endless' : secondsText(duration);
}

async function showFindings(source: SvgDocument, signal: AbortSignal): Promise<void> {
  page.verdict.textContent = 'Looking…';
  page.findings.replaceChildren();

  try {
    const findings = await source.lint({ signal });
    page.verdict.textContent = findings.length === 0 ? 'Nothing looks wrong.' : '';
    for (const { line, rule, message } of findings) {
      page.findings.append(listItem(message, `Line ${line} · ${rule}`));
    }
  } catch (error) {
    if (!signal.aborted) {
      page.verdict.textContent = messageOf(error);
    }
  }
}

function openFirst(files: FileList | null | undefined): void {
  if (files?.[0]) {
    void openFile(files[0]);
  }
}

page.choose.addEventListener('click', () => page.file.click());
page.file.addEventListener('change', () => {
  openFirst(page.file.files);
  // Choosing the same file again, once it has been edited, is then a change too.
  page.file.value = '';
});

addEventListener('dragover', (event) => {
  event.preventDefault();
  document.body.classList.add('dropping');
});
addEventListener('dragleave', () => document.body.classList.remove('dropping'));
addEventListener('drop', (event) => {
  event.preventDefault();
  document.body.classList.remove('dropping');
  openFirst(event.dataTransfer?.files);
});

page.backdrop.addEventListener('change', () => {
  page.player.dataset.backdrop = page.backdrop.value;
});

page.gif.addEventListener('submit', (event) => {
  event.preventDefault();
  if (isSaving()) {
    cancelSaving();
  } else if (page.player.document) {
    void saveGif(page.player.document, page.name.textContent);
  }
});
