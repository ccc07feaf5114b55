// The program's rule on links: only plain files inside one folder, and never a network.
//
// The library's own guard cannot serve here, since WebAssembly has no file system and knows nothing
// of Windows' paths.

import { realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { unescape } from 'node:querystring';
import { fileURLToPath } from 'node:url';

import type { LinkReader } from '../options.js';
import { readLimited, reasonOf } from './files.js';

const OUTSIDE = 'it is outside the allowed folder (see `resources`)';
const ON_A_NETWORK = 'it is on a network, which svgplay never uses';

export function linkReader(base: URL, allowed: URL): LinkReader {
  return async (url, { signal }) => {
    const path = await locate(url, fileURLToPath(base), fileURLToPath(allowed));
    try {
      return path === undefined ? undefined : await readLimited(path, signal);
    } catch (cause) {
      throw new Error(reasonOf(cause), { cause });
    }
  };
}

/** The real path of the file that a URL names. It throws if the document may not read that. */
async function locate(url: string, base: string, allowed: string): Promise<string | undefined> {
  const written = localPaths(url);
  const from = (await realPathOf(base)) ?? base;
  const folder = await realPathOf(allowed);
  const paths = written.map((path) => resolve(from, path));

  for (const path of paths) {
    const real = await realPathOf(path);
    if (real === undefined) {
      continue;
    }
    if (!isInside(real, folder)) {
      throw new Error(OUTSIDE);
    }
    if (!(await stat(real)).isFile()) {
      throw new Error('it is not a plain file');
    }
    return real;
  }

  // The same words as for a file that is there, so that a document cannot probe what lies outside.
  if (!isInside(await nearestRealFolder(paths[0] ?? from), folder)) {
    throw new Error(OUTSIDE);
  }
  return undefined;
}

/**
 * The paths that a URL may stand for, likeliest first. Windows opens a connection as soon as it is
 * asked about `//host/share`, so every spelling of that is refused before anything is asked.
 */
function localPaths(url: string): string[] {
  const path = url.replace(/^file:(\/\/(localhost)?(?=[/\\])|\/\/(?=[a-z]:[/\\]))?/i, '');

  // People also write a file's name as it stands, with its % or ?.
  const paths = [unescape(path.replace(/\?.*/s, '')), path];
  const hasScheme = /^[a-z]{2,}:/i.test(path);
  if (hasScheme || paths.some((one) => /^[/\\]([/\\]|\?\?[/\\])/.test(one))) {
    throw new Error(ON_A_NETWORK);
  }

  // The URL's path `/C:/a` is `C:/a` to Windows.
  return sep === '/' ? paths : paths.map((one) => one.replace(/^\/(?=[a-z]:[/\\])/i, ''));
}

async function realPathOf(path: string): Promise<string | undefined> {
  return realpath(path).catch(() => undefined);
}

async function nearestRealFolder(path: string): Promise<string> {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const real = await realPathOf(folder);
    if (real !== undefined || folder === dirname(folder)) {
      return real ?? folder;
    }
  }
}

function isInside(path: string, folder: string | undefined): boolean {
  if (folder === undefined) {
    return false;
  }
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}
