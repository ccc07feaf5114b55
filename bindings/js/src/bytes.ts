// The many ways in which JavaScript holds the contents of a file.

import { refuse } from './checks.js';
import { FileError } from './errors.js';

/** The contents of a file. */
export type Contents = string | ArrayBuffer | ArrayBufferView | Blob | Response;

/**
 * The library's limit on a file. One byte more is read, so that the library refuses it.
 * @internal
 */
export const MAX_FILE_BYTES = 256 * 2 ** 20;

/** A string has been decoded already, whatever encoding it says that it has. */
const DECLARED_ENCODING = /^(\ufeff?<\?xml[^>]*?)encoding\s*=\s*["'][^"']*["']/;

/**
 * A copy, so that the caller may go on to change its own.
 * @internal
 */
export async function bytesOf(contents: unknown, name: string): Promise<Uint8Array> {
  if (typeof contents === 'string') {
    return new TextEncoder().encode(contents.replace(DECLARED_ENCODING, '$1'));
  }
  if (ArrayBuffer.isView(contents)) {
    const bytes = new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
    return bytes.slice(0, MAX_FILE_BYTES + 1);
  }

  // `instanceof` fails for what comes from another frame, or from a test runner's sandbox.
  switch (Object.prototype.toString.call(contents).slice('[object '.length, -1)) {
    case 'ArrayBuffer':
    case 'SharedArrayBuffer':
      return bytesOf(new Uint8Array(contents as ArrayBuffer), name);
    case 'Blob':
    case 'File':
      return readLimited((contents as Blob).stream());
    case 'Response':
      return readResponse(contents as Response);
    default:
      return refuse(contents, name, 'a string, bytes, a Blob or a Response');
  }
}

async function readResponse(response: Response): Promise<Uint8Array> {
  if (!response.ok) {
    throw new FileError(`${response.url}: the server answered ${response.status}`);
  }
  return response.body ? readLimited(response.body) : new Uint8Array();
}

async function readLimited(stream: ReadableStream<Uint8Array<ArrayBuffer>>): Promise<Uint8Array> {
  const reader = stream.getReader();
  const chunks = [];

  for (let length = 0; length <= MAX_FILE_BYTES;) {
    const { done, value } = await reader.read();
    if (done) {
      break;
    }
    chunks.push(value);
    length += value.length;
  }

  await reader.cancel();
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
