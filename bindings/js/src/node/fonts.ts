// The font files of the machine, and of folders. WebAssembly cannot wait, so all this blocks.

import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

import { ArgumentError } from '../errors.js';
import type { FontFiles } from '../platform.js';
import { pathOf } from './files.js';

const FONT_FILE = /\.(ttf|ttc|otf|otc)$/i;

export const fontFiles: FontFiles = {
  folderOf(location) {
    const folder = resolve(pathOf(location));
    if (!attempt(() => fs.statSync(folder).isDirectory())) {
      throw new ArgumentError(`\`fontDir\` must be a folder, and ${folder} is not`);
    }
    return folder;
  },

  list(folder) {
    const seen = new Set<string>();
    const folders = folder === undefined ? systemFolders() : [folder];
    return folders.flatMap((one) => fontsBelow(one, seen));
  },

  read: (file, start, end) => attempt(() => readPart(file, start, end)),
};

/** A file or a folder that cannot be read is passed over. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function readPart(file: string, start: number, end: number): Uint8Array {
  const descriptor = fs.openSync(file, 'r');
  try {
    const bytes = new Uint8Array(Math.min(end, fs.fstatSync(descriptor).size) - start);
    return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, start));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** `seen` has real paths, so that links neither repeat a font nor lead round in a circle. */
function fontsBelow(path: string, seen: Set<string>): string[] {
  const real = attempt(() => fs.realpathSync.native(path));
  if (real === undefined || seen.has(real)) {
    return [];
  }
  seen.add(real);

  const status = attempt(() => fs.statSync(real));
  if (status?.isDirectory()) {
    return namesIn(real).flatMap((name) => fontsBelow(join(real, name), seen));
  }
  return status?.isFile() && FONT_FILE.test(path) ? [real] : [];
}

function namesIn(folder: string): string[] {
  return attempt(() => fs.readdirSync(folder).sort()) ?? [];
}

function systemFolders(): string[] {
  const home = attempt(homedir) ?? '/';

  switch (process.platform) {
    case 'win32':
      return [
        join(process.env.SYSTEMROOT ?? 'C:\\Windows', 'Fonts'),
        join(home, 'AppData/Local/Microsoft/Windows/Fonts'),
        join(home, 'AppData/Roaming/Microsoft/Windows/Fonts'),
      ];
    case 'darwin': {
      const assets = '/System/Library/AssetsV2';
      const downloaded = namesIn(assets).filter((name) => name.includes('MobileAsset_Font'));
      return [
        '/Library/Fonts',
        '/System/Library/Fonts',
        ...downloaded.map((name) => join(assets, name)),
        join(home, 'Library/Fonts'),
      ];
    }
    default:
      return unixFolders(home);
  }
}

/** The usual folders, and any others that fontconfig's main files name. */
function unixFolders(home: string): string[] {
  const { FONTCONFIG_FILE, FONTCONFIG_PATH, XDG_CONFIG_HOME, XDG_DATA_HOME } = process.env;
  const data = XDG_DATA_HOME ?? join(home, '.local/share');
  const folders = ['/usr/share/fonts', '/usr/local/share/fonts', `${data}/fonts`, `${home}/.fonts`];

  const configurations = [
    FONTCONFIG_FILE ?? join(FONTCONFIG_PATH ?? '/etc/fonts', 'fonts.conf'),
    '/etc/fonts/local.conf',
    join(XDG_CONFIG_HOME ?? join(home, '.config'), 'fontconfig/fonts.conf'),
  ];
  for (const file of configurations) {
    const text = attempt(() => fs.readFileSync(file, 'utf8').replace(/<!--.*?-->/gs, '')) ?? '';
    for (const [, attributes = '', folder = ''] of text.matchAll(/<dir\b([^>]*)>([^<]+)</g)) {
      const base = attributes.includes('xdg') ? data : dirname(file);
      folders.push(resolve(base, folder.trim().replace(/^~/, home)));
    }
  }
  return folders;
}
