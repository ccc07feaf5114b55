// A player in WebAssembly, with the log from which it can be made again.

import type { NativePlayer } from './bindings.js';
import * as check from './checks.js';
import { type Engine, call } from './engine.js';
import type { EventArgument } from './events.js';
import { Handle } from './handle.js';
import type { Loaded } from './loaded.js';

/** A log is not worth replacing by the player's own, shorter one until it is this long. */
const MIN_EVENTS_TO_SHORTEN = 256;

export class Playback {
  readonly #document: Loaded;
  readonly #handle: Handle<NativePlayer>;

  /** `DrawArguments` of `wasm/options.rs`, as JSON. */
  #draw: string;
  /**
   * Every event, once they are other than those of `#draw`. The array is only ever added to or
   * replaced, so a length of it is a snapshot.
   */
  #log: EventArgument[] | undefined;
  #lengthWhenShortened = 0;
  #forgottenBefore = 0;

  constructor(document: Loaded, draw: string, log?: EventArgument[]) {
    this.#document = document;
    this.#draw = draw;
    this.#log = log;
    this.#handle = new Handle((engine) => this.#make(engine));
  }

  use<T>(work: (player: NativePlayer, engine: Engine) => T): T {
    return call((engine) => work(this.#handle.in(engine), engine));
  }

  /** The seconds that a caller's time stands for. */
  seconds(time: unknown): number {
    const checked = check.time(time, 'time');
    return typeof checked === 'number' ? checked : this.use((player) => player.seconds(checked));
  }

  size(): [width: number, height: number] {
    const [width = 0, height = 0] = this.use((player) => player.size());
    return [width, height];
  }

  /** Gives a playback that draws a time as this one does now, whatever happens to this one. */
  snapshot(time: number): () => Playback {
    const [draw, log, length] = [this.#draw, this.#log, this.#log?.length];
    return () => {
      const hasSameEvents = log === this.#log && length === log?.length;
      const canDraw = hasSameEvents && draw === this.#draw && time >= this.#forgottenBefore;
      return canDraw ? this : new Playback(this.#document, draw, log?.slice(0, length));
    };
  }

  events(): EventArgument[] {
    return JSON.parse(this.use((player) => player.events())) as EventArgument[];
  }

  send(event: EventArgument): void {
    const log = (this.#log ??= this.events());
    this.use((player) => player.send(JSON.stringify(event)));
    log.push(event);
  }

  setEvents(events: EventArgument[]): void {
    this.use((player) => player.setEvents(JSON.stringify(events)));
    this.#log = events;
    this.#forgottenBefore = 0;
  }

  forgetBefore(time: number): void {
    this.use((player) => player.forgetBefore(time));
    this.#forgottenBefore = Math.max(this.#forgottenBefore, time);

    const worthShortening = Math.max(MIN_EVENTS_TO_SHORTEN, 2 * this.#lengthWhenShortened);
    if (this.#log && this.#log.length >= worthShortening) {
      this.#log = this.events();
      this.#lengthWhenShortened = this.#log.length;
    }
  }

  reframe(draw: string): void {
    this.use((player, engine) => this.#handle.adopt(engine, player.withOptions(draw)));
    this.#draw = draw;
    this.#log = this.events();
  }

  #make(engine: Engine): NativePlayer {
    const player = this.#document.handle.in(engine).player(this.#draw);
    if (this.#log) {
      player.setEvents(JSON.stringify(this.#log));
    }
    if (this.#forgottenBefore > 0) {
      player.forgetBefore(this.#forgottenBefore);
    }
    return player;
  }
}
