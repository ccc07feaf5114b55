// Plays a document at one size, with events as they come.

import { FRAMING, argumentsOf } from './arguments.js';
import * as check from './checks.js';
import { ArgumentError } from './errors.js';
import {
  type DocumentEvent,
  type EventFields,
  type Time,
  type TimedEvent,
  checkEvent,
  checkTimedEvent,
} from './events.js';
import { Frame } from './frame.js';
import type { DrawOptions } from './options.js';
import type { Playback } from './playback.js';
import type { Box, ElementState, Timing } from './values.js';

/** A `<canvas>` or an `OffscreenCanvas`. */
export interface Canvas {
  width: number;
  height: number;
  getContext(kind: '2d'): unknown;
}

/**
 * A frame depends only on its time and on the events sent for that time or earlier. Times may be
 * asked for in any order, and nearby times are the cheapest.
 */
export class Player {
  readonly #playback: Playback;
  #size: [width: number, height: number];
  /** The canvas that has the last frame which `draw` gave. */
  #canvas: Canvas | undefined;

  /** @internal */
  constructor(playback: Playback) {
    this.#playback = playback;
    this.#size = playback.size();
  }

  /** The width of its frames, in pixels. */
  get width(): number {
    return this.#size[0];
  }

  get height(): number {
    return this.#size[1];
  }

  /** How long the document plays, given the events so far. */
  get timing(): Timing {
    return JSON.parse(this.#playback.use((player) => player.timing())) as Timing;
  }

  /** The events so far, in order of time. Setting them starts again with others. */
  get events(): (EventFields & { time: number })[] {
    return this.#playback.events() as (EventFields & { time: number })[];
  }

  set events(events: readonly TimedEvent[]) {
    this.#playback.setEvents(check.several(checkTimedEvent)(events, 'events'));
  }

  render(time: Time = 0): Frame {
    return new Frame(this.#playback, this.#playback.seconds(time));
  }

  /**
   * Shows the frame at a time on a canvas, which is given the frame's size. Only what has changed
   * since the last call is written, so nothing else may draw there. Returns the parts written.
   */
  draw(canvas: Canvas, time: Time): Box[] {
    const seconds = this.#playback.seconds(time);
    const { width, height } = this;
    const context = canvas.getContext('2d') as CanvasImageData | null;
    if (!context) {
      throw new ArgumentError('the canvas has a context that is not 2D');
    }

    const { damage, pixels } = this.#playback.use((player, { memory }) => {
      const damage = player.updateCanvas(seconds);
      const address = player.pixelsAddress();
      return { damage, pixels: new Uint8ClampedArray(memory.buffer, address, 4 * width * height) };
    });

    let parts = boxesOf(damage);
    if (canvas !== this.#canvas || canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
      this.#canvas = canvas;
      parts = [[0, 0, width, height]];
    }

    const image = new ImageData(pixels, width, height);
    for (const part of parts) {
      context.putImageData(image, 0, 0, ...part);
    }
    return parts;
  }

  /** The values at a time of each element that has an id or is animated, by its name. */
  sample(time: Time = 0): Record<string, ElementState> {
    const seconds = this.#playback.seconds(time);
    const json = this.#playback.use((player) => player.sample(seconds));

    // With no prototype, an id such as `constructor` is a key like any other.
    const states = Object.create(null) as Record<string, ElementState>;
    for (const state of JSON.parse(json) as ElementState[]) {
      states[state.name] ??= state;
    }
    return states;
  }

  /** The id or the path of the topmost element that takes the pointer at a pixel. */
  elementAt(time: Time, x: number, y: number): string | null {
    const seconds = this.#playback.seconds(time);
    const point = [check.number(x, 'x'), check.number(y, 'y')] as const;
    return this.#playback.use((player) => player.elementAt(seconds, ...point)) ?? null;
  }

  /**
   * A time before which the frame stays as it is at `time`, or `null` if it never changes again.
   * While something moves, that is the very next instant.
   */
  nextChange(time: Time): number | null {
    const seconds = this.#playback.seconds(time);
    return this.#playback.use((player) => player.nextChange(seconds)) ?? null;
  }

  /** Adds an event, which affects the frames from its time on. */
  send(time: Time, event: DocumentEvent): void {
    this.#playback.send({ ...checkEvent(event, 'event'), time: this.#playback.seconds(time) });
  }

  /**
   * Drops the past, so that a program can send values for days in the same memory. Earlier frames
   * and events are then errors.
   */
  forgetBefore(time: Time): void {
    this.#playback.forgetBefore(this.#playback.seconds(time));
  }

  /** Replaces the size and the other options of drawing. Events keep their places in the picture. */
  resize(options: Omit<DrawOptions, 'events'>): void {
    check.refuseUnknown(options, FRAMING);
    this.#playback.reframe(argumentsOf(options, FRAMING));
    this.#size = this.#playback.size();
  }
}

function boxesOf(numbers: Uint32Array): Box[] {
  const boxes: Box[] = [];
  for (let start = 0; start < numbers.length; start += 4) {
    const [x = 0, y = 0, width = 0, height = 0] = numbers.subarray(start, start + 4);
    boxes.push([x, y, width, height]);
  }
  return boxes;
}
