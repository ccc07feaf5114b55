// The fonts of last resort. They are files of their own, and are read once some text needs them.

import { FileError, messageOf } from './errors.js';
import { asFolder, platform } from './platform.js';
import { settings } from './settings.js';

/** Each URL is written out, because that is how a bundler knows to copy the file. */
const FILES: Record<string, () => URL> = {
  'DejaVuSans.ttf': () => new URL('./fonts/DejaVuSans.ttf', import.meta.url),
  'DejaVuSans-Bold.ttf': () => new URL('./fonts/DejaVuSans-Bold.ttf', import.meta.url),
  'DejaVuSansMono.ttf': () => new URL('./fonts/DejaVuSansMono.ttf', import.meta.url),
  'DejaVuSerif.ttf': () => new URL('./fonts/DejaVuSerif.ttf', import.meta.url),
};

/** How a TrueType file starts. Many servers answer with a page where there is no file. */
const SIGNATURE = [0, 1, 0, 0];

let fonts: Uint8Array[] | undefined;
let downloading: Promise<void> | undefined;

/** Whether using the fonts now would mean waiting for a network. */
export function mustBeDownloaded(): boolean {
  return !fonts && platform().download !== undefined;
}

export function downloadBuiltInFonts(): Promise<void> {
  downloading ??= download().finally(() => (downloading = undefined));
  return downloading;
}

/** The fonts, even if that means blocking. */
export function builtInFonts(): Uint8Array[] {
  try {
    fonts ??= urls().map((url) => checked(url, platform().readNow(url)));
    return fonts;
  } catch (cause) {
    throw failure(cause);
  }
}

async function download(): Promise<void> {
  const read = async (url: URL): Promise<Uint8Array> =>
    checked(url, (await platform().download?.(url)) ?? platform().readNow(url));

  try {
    fonts ??= await Promise.all(urls().map(read));
  } catch (cause) {
    throw failure(cause);
  }
}

function urls(): URL[] {
  const { builtInFonts: moved } = settings;
  const folder = moved === undefined ? undefined : asFolder(platform().urlOf(moved));
  return Object.entries(FILES).map(([name, inPackage]) =>
    folder ? new URL(name, folder) : inPackage(),
  );
}

function checked(url: URL, font: Uint8Array): Uint8Array {
  if (SIGNATURE.some((byte, index) => font[index] !== byte)) {
    throw new Error(`${url.href} is not a font`);
  }
  return font;
}

function failure(cause: unknown): FileError {
  const remedy = 'configure({ builtInFonts }) says where they are';
  const message = `cannot read the built-in fonts: ${messageOf(cause)}; ${remedy}`;
  return new FileError(message, null, { cause });
}
