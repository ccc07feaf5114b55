// A thread that does one job at a time, seen from the thread that gives them.

import { SvgplayError, errorOf, messageOf } from '../errors.js';
import type { Thread, Threads } from '../platform.js';
import type { JobReply, JobRequest, JobResult } from './job.js';

export type ProgressListener = (done: number, total: number) => void;

/** No worker can start here, as when a policy forbids it or a bundler has left its script out. */
export class WorkersUnavailable extends Error {}

interface RunningJob {
  resolve: (result: JobResult) => void;
  reject: (error: unknown) => void;
  onProgress: ProgressListener;
}

export class JobWorker {
  readonly #threads: Threads;
  #thread: Thread | undefined;
  #hasStarted = false;
  #job: RunningJob | undefined;

  constructor(threads: Threads) {
    this.#threads = threads;
  }

  /** Whether the thread is there, and has no job. */
  get isIdle(): boolean {
    return this.#thread !== undefined && this.#job === undefined;
  }

  run(request: JobRequest, onProgress: ProgressListener): Promise<JobResult> {
    return new Promise((resolve, reject) => {
      this.#job = { resolve, reject, onProgress };
      try {
        this.#thread ??= this.#threads.start({
          message: (reply) => this.#receive(reply as JobReply),
          failure: (cause) => this.#fail(cause),
        });
        this.#thread.setBusy(true);
        this.#thread.post(request);
      } catch (cause) {
        this.#fail(cause);
      }
    });
  }

  /** Stops at once, even in the middle of a frame. A job under way never settles. */
  terminate(): void {
    this.#thread?.terminate();
    this.#thread = undefined;
    this.#job = undefined;
  }

  #receive(reply: JobReply): void {
    switch (reply.kind) {
      case 'started':
        this.#hasStarted = true;
        break;
      case 'progress':
        try {
          this.#job?.onProgress(reply.done, reply.total);
        } catch (error) {
          this.#abandon(error);
        }
        break;
      case 'result':
        this.#finish()?.resolve(reply.result);
        break;
      case 'error':
        this.#finish()?.reject(errorOf(reply.error));
        break;
    }
  }

  #finish(): RunningJob | undefined {
    const job = this.#job;
    this.#job = undefined;
    this.#thread?.setBusy(false);
    return job;
  }

  #fail(cause: unknown): void {
    this.#abandon(
      this.#hasStarted
        ? new SvgplayError(`a worker stopped: ${messageOf(cause)}`, null, { cause })
        : new WorkersUnavailable(),
    );
  }

  #abandon(error: unknown): void {
    this.#job?.reject(error);
    this.terminate();
  }
}
