// What differs between Node and a browser. The entry point for each says which is in use.

import type { LinkReader } from './options.js';

export interface Platform {
  /** A path or a URL that a caller gave, as a URL. */
  urlOf(location: string | URL): URL;

  /** Reads a document, and says where its links start from. */
  readDocument(location: string | URL, signal: AbortSignal | undefined): Promise<OpenedFile>;

  /** Follows links from the folder `base`, and only into the folder `allowed`. */
  linkReader(base: URL, allowed: URL): LinkReader;

  compile(url: URL): Promise<WebAssembly.Module>;

  /** Reads a file of the package, and blocks until it has. */
  readNow(url: URL): Uint8Array;

  /** Reads one without blocking. A platform has this if `readNow` may wait for a network. */
  download?: (url: URL) => Promise<Uint8Array>;

  /** The fonts that are installed, where they can be read. */
  fontFiles?: FontFiles;

  /** A worker's own script leaves this out, or a bundler would follow it round in a circle. */
  threads?: Threads;
}

export interface Threads {
  start(listener: ThreadListener): Thread;
  countCores(): number;
}

export interface OpenedFile {
  bytes: Uint8Array;
  name: string | undefined;
  fragment: string | undefined;
  folder: URL | undefined;
}

export interface FontFiles {
  /** The full path of a folder. It fails if there is none. */
  folderOf(location: string | URL): string;
  /** The font files below a folder, or those of the machine. */
  list(folder: string | undefined): string[];
  read(file: string, start: number, end: number): Uint8Array | undefined;
}

export interface Thread {
  post(message: unknown): void;
  /** A thread that is not busy does not keep a program from ending. */
  setBusy(isBusy: boolean): void;
  terminate(): void;
}

export interface ThreadListener {
  message(data: unknown): void;
  failure(cause: unknown): void;
}

let current: Platform | undefined;

export function usePlatform(platform: Platform): void {
  current ??= platform;
}

export function platform(): Platform {
  if (!current) {
    throw new Error("svgplay must be imported as 'svgplay', or from its node.js or web.js");
  }
  return current;
}

/** The URL of a folder, with the slash that makes links lead into it. */
export function asFolder(url: URL): URL {
  const folder = new URL(url);
  folder.pathname += folder.pathname.endsWith('/') ? '' : '/';
  return folder;
}
