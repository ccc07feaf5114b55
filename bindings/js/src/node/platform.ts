// Node: files, and the machine's fonts.

import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';

import type { Platform } from '../platform.js';
import { readDocument, urlOf } from './files.js';
import { fontFiles } from './fonts.js';
import { linkReader } from './links.js';

export const nodePlatform: Platform = {
  urlOf,
  readDocument,
  linkReader,
  compile: async (url) => WebAssembly.compile(await readFile(url)),
  readNow: (url) => readFileSync(url),
  fontFiles,
};
