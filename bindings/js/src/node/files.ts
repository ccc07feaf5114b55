// Reading a document from the file system.

import { createReadStream, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath, pathToFileURL } from 'node:url';

import { MAX_FILE_BYTES } from '../bytes.js';
import { ArgumentError, FileError, messageOf } from '../errors.js';
import { type OpenedFile, asFolder } from '../platform.js';

export function urlOf(location: string | URL): URL {
  return pathToFileURL(pathOf(location));
}

export function pathOf(location: string | URL): string {
  const written = String(location);
  if (/^https?:\/\//i.test(written)) {
    const remedy = 'load(await fetch(url)) does';
    throw new ArgumentError(`in Node, svgplay reads no URL on a network; ${remedy}`);
  }
  return written.startsWith('file:') ? fileURLToPath(written) : written;
}

export async function readDocument(
  location: string | URL,
  signal: AbortSignal | undefined,
): Promise<OpenedFile> {
  const [path, fragment] = splitFragment(location);
  try {
    const bytes = await readLimited(path, signal);
    return { bytes, name: path, fragment, folder: asFolder(pathToFileURL(dirname(path))) };
  } catch (cause) {
    throw new FileError(`${path}: cannot read the file: ${reasonOf(cause)}`, null, { cause });
  }
}

/** A pipe or a device may have no end, so this stops one byte past the limit. */
export function readLimited(path: string, signal: AbortSignal | undefined): Promise<Uint8Array> {
  return buffer(createReadStream(path, { end: MAX_FILE_BYTES, highWaterMark: 2 ** 20, signal }));
}

/** Node's message without its code and its path, as in `no such file or directory`. */
export function reasonOf(cause: unknown): string {
  const message = messageOf(cause);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** A `#` is part of a name if there is such a file. */
function splitFragment(location: string | URL): [path: string, fragment: string | undefined] {
  const path = pathOf(location);
  if (String(location).startsWith('file:')) {
    return [path, new URL(location).hash.slice(1) || undefined];
  }

  const mark = path.lastIndexOf('#');
  if (mark < 0 || existsSync(path)) {
    return [path, undefined];
  }
  return [path.slice(0, mark), path.slice(mark + 1)];
}
