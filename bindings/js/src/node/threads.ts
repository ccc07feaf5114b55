// Worker threads.

import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

import type { Thread, ThreadListener, Threads } from '../platform.js';

export const threads: Threads = { start, countCores: availableParallelism };

function start(listener: ThreadListener): Thread {
  // The program's own flags, such as its loaders, are not for this script.
  const worker = new Worker(new URL('./worker.js', import.meta.url), { execArgv: [] });
  worker.on('message', (data) => listener.message(data));
  worker.on('error', (cause) => listener.failure(cause));
  worker.on('exit', (status) => listener.failure(`its status is ${status}`));

  return {
    post: (message) => worker.postMessage(message),
    setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}
