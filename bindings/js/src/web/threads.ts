// Web workers.

import type { Thread, ThreadListener, Threads } from '../platform.js';

export const threads: Threads = { start, countCores: () => navigator.hardwareConcurrency || 1 };

function start(listener: ThreadListener): Thread {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  worker.onmessage = (event) => listener.message(event.data);
  worker.onerror = (event) => {
    event.preventDefault();
    listener.failure(event);
  };

  return {
    post: (message) => worker.postMessage(message),
    setBusy: () => undefined,
    terminate: () => worker.terminate(),
  };
}
