// What a worker does with a request.

import { prepare } from '../engine.js';
import { fieldsOf } from '../errors.js';
import { Loaded } from '../loaded.js';
import { configure } from '../settings.js';
import { type JobReply, type JobRequest, type OneOrTwo, perform } from './job.js';

/** Progress is posted no more often than this, but for the last frame's. */
const PROGRESS_MILLISECONDS = 15;

export async function serve(
  request: JobRequest,
  reply: (message: JobReply, transfer?: ArrayBuffer[]) => void,
): Promise<void> {
  reply({ kind: 'started' });

  let postedAt = -Infinity;
  const progress = (done: number, total: number): boolean => {
    if (done === total || performance.now() - postedAt >= PROGRESS_MILLISECONDS) {
      postedAt = performance.now();
      reply({ kind: 'progress', done, total });
    }
    return true;
  };

  const documents = request.recipes.map((recipe) => new Loaded(recipe)) as OneOrTwo<Loaded>;
  try {
    const { builtInFonts, module } = request;
    configure({ wasm: module, builtInFonts: builtInFonts && new URL(builtInFonts) });
    await prepare();

    const result = perform(request.job, documents, progress);
    reply({ kind: 'result', result }, result.bytes ? [result.bytes.buffer as ArrayBuffer] : []);
  } catch (error) {
    reply({ kind: 'error', error: fieldsOf(error) });
  } finally {
    for (const document of documents) {
      document.handle.release();
    }
  }
}
