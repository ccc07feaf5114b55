// The frames of a clip, each drawn when it is asked for.

import { Frame } from './frame.js';
import type { Playback } from './playback.js';

/** How long `for await` keeps the thread before it lets timers and input in. */
const TURN_MILLISECONDS = 50;

/** Use `for of`, or `for await` to let the rest of the program run and to hear a timeout. */
export class Frames implements Iterable<Frame>, AsyncIterable<Frame> {
  /** The time of each frame, in seconds. */
  readonly times: readonly number[];

  readonly #playback: Playback;
  readonly #signal: AbortSignal | undefined;

  /** @internal */
  constructor(playback: Playback, times: number[], signal: AbortSignal | undefined) {
    this.times = times;
    this.#playback = playback;
    this.#signal = signal;
  }

  get length(): number {
    return this.times.length;
  }

  *[Symbol.iterator](): Generator<Frame, void> {
    for (const time of this.times) {
      this.#signal?.throwIfAborted();
      yield new Frame(this.#playback, time);
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Frame, void> {
    let turnStart = performance.now();
    for (const frame of this) {
      yield frame;
      if (performance.now() - turnStart > TURN_MILLISECONDS) {
        await new Promise((resolve) => setTimeout(resolve));
        turnStart = performance.now();
      }
    }
  }
}
