// The compiled WebAssembly. Every instance, on every thread, is made from this one module.

import { FileError, messageOf } from './errors.js';
import { platform } from './platform.js';
import { settings } from './settings.js';

let compiling: Promise<WebAssembly.Module> | undefined;

/** A failure is not remembered, so the next call tries again. */
export function compiledModule(): Promise<WebAssembly.Module> {
  compiling ??= compile().catch((cause: unknown) => {
    compiling = undefined;
    const remedy = 'configure({ wasm }) says where it is';
    throw new FileError(`cannot load svgplay.wasm: ${messageOf(cause)}; ${remedy}`, null, {
      cause,
    });
  });
  return compiling;
}

async function compile(): Promise<WebAssembly.Module> {
  const wasm = settings.wasm ?? new URL('./svgplay.wasm', import.meta.url);
  if (typeof wasm === 'string' || wasm instanceof URL) {
    return platform().compile(platform().urlOf(wasm));
  }
  return wasm instanceof WebAssembly.Module ? wasm : WebAssembly.compile(wasm as BufferSource);
}
