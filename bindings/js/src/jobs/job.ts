// Work that draws many frames, as data that can be posted to a worker.

import { call } from '../engine.js';
import type { ErrorFields } from '../errors.js';
import type { Loaded, Recipe } from '../loaded.js';

/** The options are JSON, as `wasm/options.rs` reads it. */
export type Job =
  | { kind: 'encode'; format: string; draw: string; export: string }
  | { kind: 'convert'; format: string; draw: string; convert: string }
  | { kind: 'lint'; allow: string[] }
  | { kind: 'diff'; draw: string; exact: boolean };

/** One, or two to compare. */
export type OneOrTwo<T> = [T] | [T, T];

export interface JobResult {
  /** The report, the findings or the difference. */
  json: string;
  bytes?: Uint8Array;
}

export interface JobRequest {
  job: Job;
  recipes: OneOrTwo<Recipe>;
  module: WebAssembly.Module;
  builtInFonts: string | undefined;
}

export type JobReply =
  | { kind: 'started' }
  | { kind: 'progress'; done: number; total: number }
  | { kind: 'result'; result: JobResult }
  | { kind: 'error'; error: ErrorFields };

/** Does a job on this thread. `progress` returns whether to go on. */
export function perform(
  job: Job,
  [first, second = first]: OneOrTwo<Loaded>,
  progress: (done: number, total: number) => boolean,
): JobResult {
  return call(
    (engine): JobResult => {
      const document = first.handle.in(engine);
      switch (job.kind) {
        case 'encode': {
          const file = document.encode(job.format, job.draw, job.export);
          return { json: file.report(), bytes: file.intoBytes() };
        }
        case 'convert': {
          const file = document.convert(job.format, job.draw, job.convert);
          return { json: file.report(), bytes: file.intoBytes() };
        }
        case 'lint':
          return { json: document.lint(job.allow) };
        case 'diff':
          return { json: document.diff(second.handle.in(engine), job.draw, job.exact) };
      }
    },
    // Converting to SVG reads the links again, to embed them.
    { progress, readLink: (url) => first.recipe.links.get(url) },
  );
}
