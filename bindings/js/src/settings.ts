// Where the package's own files are, for bundlers and hosts that move them.

import * as check from './checks.js';

export interface Settings {
  /** `svgplay.wasm`: a path or a URL, its bytes, or a `WebAssembly.Module`. */
  wasm?: string | URL | object | undefined;
  /** The path or the URL of a copy of the package's folder `dist/fonts`. */
  builtInFonts?: string | URL | undefined;
  /** Whether `encode`, `convert`, `lint` and `diff` run in workers, as they do wherever one can start. */
  workers?: boolean | undefined;
}

const CHECKS = {
  wasm: (value, name) => (check.isRecord(value) ? value : check.location(value, name)),
  builtInFonts: check.location,
  workers: check.flag,
} satisfies check.Checks<Settings>;

/** @internal */
export const settings: Settings = {};

/** Changes some settings. Those of files count only until the files have been read. */
export function configure(changes: Settings): void {
  check.refuseUnknown(changes, CHECKS);
  Object.assign(settings, check.pick(changes, CHECKS));
}
