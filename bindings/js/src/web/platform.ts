// A page or a web worker, where every file is at a URL.

import { bytesOf } from '../bytes.js';
import { FileError, messageOf } from '../errors.js';
import type { LinkReader } from '../options.js';
import type { OpenedFile, Platform } from '../platform.js';

export const webPlatform: Platform = {
  urlOf,
  readDocument,
  linkReader,
  compile,
  readNow,
  download: async (url) => bytesOf(await fetch(url), 'url'),
};

function urlOf(location: string | URL): URL {
  const scope: { document?: Document; location?: Location } = globalThis;
  return new URL(location, scope.document?.baseURI ?? scope.location?.href);
}

async function readDocument(
  location: string | URL,
  signal: AbortSignal | undefined,
): Promise<OpenedFile> {
  try {
    const url = urlOf(location);
    const response = await fetch(url, { signal: signal ?? null });

    // A `data:` or a `blob:` URL is in no folder, and makes no name.
    const isInFolder = url.pathname.startsWith('/');
    return {
      bytes: await bytesOf(response, 'location'),
      name: isInFolder ? url.pathname.split('/').at(-1) : undefined,
      fragment: url.hash.slice(1) || undefined,
      folder: isInFolder ? new URL('.', response.url || url) : undefined,
    };
  } catch (cause) {
    const message = `${String(location).slice(0, 200)}: cannot be fetched: ${messageOf(cause)}`;
    throw cause instanceof FileError ? cause : new FileError(message, null, { cause });
  }
}

function linkReader(base: URL, allowed: URL): LinkReader {
  return (link, { signal }) => {
    const url = new URL(link, base);

    // Some servers take an escaped slash for a real one, and so `..%2f` for a step up.
    if (!url.href.startsWith(allowed.href) || /%2f|%5c/i.test(url.pathname)) {
      throw new Error('it is outside the allowed folder (see `resources`)');
    }
    return fetch(url, { redirect: 'error', signal: signal ?? null });
  };
}

async function compile(url: URL): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  const canStream = response.ok && response.headers.get('content-type') === 'application/wasm';
  return canStream
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile((await bytesOf(response, 'url')) as BufferSource);
}

/** A page may not ask for bytes while it blocks, so they come as text with a character for each. */
function readNow(url: URL): Uint8Array {
  const request = new XMLHttpRequest();
  request.open('GET', url, false);
  request.overrideMimeType('text/plain; charset=x-user-defined');
  request.send();

  const text = request.responseText;
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    bytes[index] = text.charCodeAt(index) & 0xff;
  }
  return bytes;
}
