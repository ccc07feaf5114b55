// One picture.

import type { Playback } from './playback.js';

/**
 * The frame of a document at one time. It never changes.
 *
 * Its pixels stay in WebAssembly until `data` is first read, so a PNG costs no copy of them. A frame
 * that is read after later ones is drawn again, which gives the same pixels.
 */
export class Frame {
  /** In seconds. */
  readonly time: number;
  readonly width: number;
  readonly height: number;
  /** RGBA with straight alpha, row by row from the top, as `ImageData` has it. */
  declare readonly data: Uint8ClampedArray<ArrayBuffer>;

  readonly #playback: () => Playback;

  /** @internal */
  constructor(playback: Playback, time: number) {
    playback.use((player) => player.render(time));

    this.time = time;
    [this.width, this.height] = playback.size();
    this.#playback = playback.snapshot(time);

    // The frame's own property, so that spreading or cloning a frame takes the pixels too.
    let data: Uint8ClampedArray | undefined;
    Object.defineProperty(this, 'data', { enumerable: true, get: () => (data ??= this.#pixels()) });
  }

  /** The bytes of a PNG file. */
  png(): Uint8Array<ArrayBuffer> {
    return this.#playback().use((player) => player.png(this.time)) as Uint8Array<ArrayBuffer>;
  }

  /** A static SVG that needs no other file. Text becomes outlines. */
  svg(): string {
    return this.#playback().use((player) => player.svg(this.time));
  }

  #pixels(): Uint8ClampedArray {
    const view = this.#playback().use((player, { memory }) => {
      player.updatePixels(this.time);
      const address = player.pixelsAddress();
      return new Uint8ClampedArray(memory.buffer, address, 4 * this.width * this.height);
    });
    return view.slice();
  }
}
