// Runs jobs in workers, so that the caller's thread stays free and a signal can end them at once.

import { unlessAborted } from '../aborting.js';
import type { Loaded, Recipe } from '../loaded.js';
import { compiledModule } from '../module.js';
import { type Threads, platform } from '../platform.js';
import { settings } from '../settings.js';
import { type Job, type JobRequest, type JobResult, type OneOrTwo, perform } from './job.js';
import { JobWorker, type ProgressListener, WorkersUnavailable } from './worker.js';

/** Each worker has memory of its own, so there are never more than this, or than there are cores. */
const MAX_WORKERS = 8;

/** A worker's memory never shrinks, so one that has had no job for this long is ended. */
const IDLE_MILLISECONDS = 5000;

const idle = new Map<JobWorker, ReturnType<typeof setTimeout>>();
/** Wakes each job that waits for its turn, oldest first. */
const waiting = new Set<() => void>();
let running = 0;
let areWorkersAvailable = true;

export async function runJob(
  job: Job,
  documents: OneOrTwo<Loaded>,
  signal: AbortSignal | undefined,
  onProgress: ProgressListener = () => undefined,
): Promise<JobResult> {
  signal?.throwIfAborted();

  const { threads } = platform();
  if (threads && areWorkersAvailable && settings.workers !== false) {
    const { builtInFonts } = settings;
    const request = {
      job,
      recipes: documents.map((document) => document.recipe) as OneOrTwo<Recipe>,
      module: await compiledModule(),
      builtInFonts: builtInFonts === undefined ? undefined : platform().urlOf(builtInFonts).href,
    };

    try {
      return await inTurn(() => runInWorker(threads, request, signal, onProgress), signal);
    } catch (error) {
      if (!(error instanceof WorkersUnavailable)) {
        throw error;
      }
      areWorkersAvailable = false;
    }
  }
  return runHere(job, documents, signal, onProgress);
}

async function inTurn<T>(work: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  let wake = (): void => undefined;
  const turn = new Promise<void>((resolve) => (wake = resolve));
  waiting.add(wake);
  startTurns();

  try {
    await unlessAborted(turn, signal);
    return await work();
  } finally {
    const wasStillWaiting = waiting.delete(wake);
    running -= wasStillWaiting ? 0 : 1;
    startTurns();
  }
}

function startTurns(): void {
  for (const wake of waiting) {
    if (running >= Math.min(MAX_WORKERS, platform().threads?.countCores() ?? 1)) {
      return;
    }
    running += 1;
    waiting.delete(wake);
    wake();
  }
}

async function runInWorker(
  threads: Threads,
  request: JobRequest,
  signal: AbortSignal | undefined,
  onProgress: ProgressListener,
): Promise<JobResult> {
  const [worker = new JobWorker(threads)] = idle.keys();
  clearTimeout(idle.get(worker));
  idle.delete(worker);

  try {
    return await unlessAborted(worker.run(request, onProgress), signal);
  } finally {
    if (worker.isIdle) {
      keepForAWhile(worker);
    } else {
      worker.terminate();
    }
  }
}

function keepForAWhile(worker: JobWorker): void {
  const timer = setTimeout(() => {
    idle.delete(worker);
    worker.terminate();
  }, IDLE_MILLISECONDS);
  idle.set(worker, timer);

  // Node's timers would otherwise keep a program from ending. A browser's are numbers.
  (timer as { unref?: () => void }).unref?.();
}

/** Nothing else runs meanwhile, so only `onProgress` can abort the signal. */
function runHere(
  job: Job,
  documents: OneOrTwo<Loaded>,
  signal: AbortSignal | undefined,
  onProgress: ProgressListener,
): JobResult {
  signal?.throwIfAborted();

  // What a callback throws must not pass through WebAssembly.
  const thrown: unknown[] = [];
  const progress = (done: number, total: number): boolean => {
    try {
      onProgress(done, total);
      signal?.throwIfAborted();
    } catch (error) {
      thrown.push(error);
    }
    return thrown.length === 0;
  };

  try {
    return perform(job, documents, progress);
  } catch (error) {
    throw thrown.length > 0 ? thrown[0] : error;
  }
}
