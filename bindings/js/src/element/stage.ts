// Keeps a canvas up to date with a player, and does nothing while nothing would be seen to change.

import type { DocumentEvent, DrawOptions, Player, SvgDocument, Timing } from '../web.js';
import { Clock } from './clock.js';

/** A change that is nearer than this is waited for frame by frame, and a later one with a timer. */
const NEAR_SECONDS = 0.03;

/** While the picture holds, the scrubber still moves this often. */
const SCRUBBER_SECONDS = 0.1;

/** A timer that is set for longer than 24 days goes off at once. */
const LONGEST_SLEEP_SECONDS = 3600;

export interface StageListener {
  /** Whether something shows the time, and so needs `drawn` even while the picture holds. */
  showsTime(): boolean;
  drawn(): void;
  ended(): void;
  failed(error: unknown): void;
}

export class Stage {
  readonly document: SvgDocument;
  readonly player: Player;
  timing: Timing;

  readonly #canvas: HTMLCanvasElement;
  readonly #listener: StageListener;
  readonly #clock = new Clock();

  #isPlaying = false;
  #isInSight = false;
  #hasEnded = false;
  #lastEventTime = 0;
  #frameRequest: number | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(document: SvgDocument, canvas: HTMLCanvasElement, listener: StageListener) {
    this.document = document;
    this.#canvas = canvas;
    this.#listener = listener;

    // The real size comes from the page's layout. The document's own may be past the limits.
    const longerSide = Math.max(document.width, document.height);
    this.player = document.player({ scale: Math.min(1, 4096 / longerSide) });
    this.timing = this.player.timing;
  }

  get time(): number {
    return this.#clock.time;
  }

  set time(time: number) {
    this.#clock.time = time;
    this.#wake();
  }

  /** Whether nothing more changes unless an event comes. */
  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  set isPlaying(isPlaying: boolean) {
    this.#isPlaying = isPlaying;
    this.#schedule();
  }

  /** Out of sight the clock stands, so what plays only once does so when it can be seen. */
  set isInSight(isInSight: boolean) {
    this.#isInSight = isInSight;
    this.#schedule();
  }

  /** Draws at once, since the page would otherwise show one stretched frame. */
  resize(options: DrawOptions): void {
    this.#guard(() => {
      this.player.resize(options);
      if (this.#isInSight) {
        this.player.draw(this.#canvas, this.time);
      }
    });
  }

  send(event: DocumentEvent): void {
    const { time } = this;
    this.player.send(time, event);
    this.#lastEventTime = Math.max(this.#lastEventTime, time);
    this.timing = this.player.timing;
    this.#wake();
  }

  /** What a user does after going back in time replaces what they did the first time. */
  sendInput(event: DocumentEvent): void {
    this.#guard(() => {
      const { time } = this;
      if (time < this.#lastEventTime) {
        this.player.events = this.player.events.filter((earlier) => earlier.time <= time);
        this.#lastEventTime = time;
      }
      this.send(event);
    });
  }

  #wake(): void {
    this.#hasEnded = false;
    this.#schedule();
  }

  /** Starts or stops the clock, and asks for one frame. */
  #schedule(): void {
    clearTimeout(this.#timer);
    if (this.#isPlaying && this.#isInSight && !this.#hasEnded) {
      this.#clock.start();
    } else {
      this.#clock.stop();
    }

    if (this.#isInSight) {
      this.#frameRequest ??= requestAnimationFrame(() => this.#guard(() => this.#draw()));
    } else if (this.#frameRequest !== undefined) {
      cancelAnimationFrame(this.#frameRequest);
      this.#frameRequest = undefined;
    }
  }

  #draw(): void {
    this.#frameRequest = undefined;
    const { time } = this;
    this.player.draw(this.#canvas, time);
    const nextChange = this.player.nextChange(time);

    const endsNow = nextChange === null && !this.#hasEnded;
    if (nextChange === null) {
      this.#hasEnded = true;
      this.#clock.stop();
      this.#clock.time = time;
    } else if (this.#isPlaying) {
      this.#sleepUntil(nextChange);
    }

    this.#listener.drawn();
    if (endsNow && this.#isPlaying) {
      this.#listener.ended();
    }
  }

  #sleepUntil(time: number): void {
    const longest = this.#listener.showsTime() ? SCRUBBER_SECONDS : LONGEST_SLEEP_SECONDS;
    const seconds = Math.min(time - this.time - NEAR_SECONDS, longest);
    if (seconds > 0) {
      this.#timer = setTimeout(() => this.#schedule(), 1000 * seconds);
    } else {
      this.#schedule();
    }
  }

  #guard(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.isInSight = false;
      this.#listener.failed(error);
    }
  }
}
