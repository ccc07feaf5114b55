// The element, which ties a stage to its controls and to the page.

import * as check from '../checks.js';
import { messageOf } from '../errors.js';
import {
  type DocumentEvent,
  type LoadOptions,
  type Player,
  type SvgDocument,
  SvgplayError,
  open,
} from '../web.js';
import { type ButtonAction, Controls, part } from './controls.js';
import { forwardInput } from './input.js';
import { Stage } from './stage.js';
import { styleSheet } from './style.js';
import { Surroundings } from './surroundings.js';

/** A page may set these before the element is defined, and would so hide its accessors. */
const SETTABLE = ['options', 'paused', 'src', 'document'] as const;

const Base = typeof HTMLElement === 'undefined' ? (Object as never) : HTMLElement;

/**
 * Plays an animated SVG on a canvas. Its attributes are `src`, `alt`, `paused` and `nocontrols`. It
 * fires `load`, `error`, `play`, `pause` and `ended`.
 */
export class SvgPlayerElement extends Base {
  static readonly observedAttributes = ['src', 'alt', 'paused', 'nocontrols'];

  readonly #canvas = part('canvas', 'picture');
  readonly #message = part('p', 'error');
  readonly #surroundings = new Surroundings(this.#canvas);
  readonly #controls = new Controls({
    press: (action) => (action === 'Pause' ? this.pause() : this.play()),
    seek: (time) => (this.currentTime = time),
    hold: (isHeld) => {
      this.#isHeld = isHeld;
      this.#update();
    },
  });

  #options: LoadOptions = {};
  #stage: Stage | undefined;
  #error: unknown = null;
  /** That of the load of `src` which is under way, or whose document is shown. */
  #loading: AbortController | undefined;
  #isHeld = false;

  constructor() {
    super();
    const root = this.attachShadow({ mode: 'open' });
    root.adoptedStyleSheets = [styleSheet()];
    root.append(this.#canvas, this.#message, this.#controls.root);

    Object.assign(this.#message, { hidden: true, role: 'alert' });
    // A click gives the picture the keys, but Tab goes straight to the controls.
    Object.assign(this.#canvas, { tabIndex: -1, role: 'img' });
    forwardInput(this.#canvas, () => this.#stage);
  }

  /** The URL of the file. Its links may lead into its own folder. */
  get src(): string {
    return this.getAttribute('src') ?? '';
  }

  set src(url: string) {
    this.setAttribute('src', url);
  }

  /** How `src` is loaded. The page's colour, scheme and wish for less motion are the defaults. */
  get options(): LoadOptions {
    return this.#options;
  }

  set options(options: LoadOptions) {
    this.#options = options;
    this.#loadSource();
  }

  /** What plays. Setting it takes the place of `src`. */
  get document(): SvgDocument | null {
    return this.#stage?.document ?? null;
  }

  set document(document: SvgDocument | null) {
    this.removeAttribute('src');
    this.#show(document);
  }

  /** The player on the canvas, for its `sample`, `elementAt`, `render` and `forgetBefore`. */
  get player(): Player | null {
    return this.#stage?.player ?? null;
  }

  /** Why nothing plays, after an `error` event. */
  get error(): unknown {
    return this.#error;
  }

  /** The document's time in seconds, which goes on growing in a loop. Seeking is exact. */
  get currentTime(): number {
    return this.#stage?.time ?? 0;
  }

  set currentTime(time: number) {
    const seconds = Math.max(0, check.number(time, 'currentTime'));
    if (this.#stage) {
      this.#stage.time = seconds;
      this.#showTime();
    }
  }

  get paused(): boolean {
    return this.hasAttribute('paused');
  }

  set paused(isPaused: boolean) {
    this.toggleAttribute('paused', isPaused);
  }

  /** Whether nothing more changes unless an event comes. */
  get ended(): boolean {
    return this.#stage?.hasEnded ?? false;
  }

  /** Goes on, or starts again after the end. */
  play(): void {
    if (this.ended) {
      this.currentTime = 0;
    }
    this.paused = false;
  }

  pause(): void {
    this.paused = true;
  }

  /** Sends an event or a value at the current time. */
  send(event: DocumentEvent): void {
    if (!this.#stage) {
      throw new SvgplayError('no document has been loaded; wait for the `load` event');
    }
    this.#stage.send(event);
  }

  /** @internal */
  connectedCallback(): void {
    for (const name of SETTABLE.filter((name) => Object.hasOwn(this, name))) {
      const value = this[name];
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }

    this.#surroundings.watch({
      resized: () => this.#resize(),
      sightChanged: () => this.#update(),
      preferencesChanged: () => {
        this.#respectReducedMotion();
        this.#loadSource(this.currentTime);
      },
    });
    if (!this.#loading) {
      this.#loadSource();
    }
  }

  /** @internal */
  disconnectedCallback(): void {
    this.#surroundings.stopWatching();
    this.#update();
  }

  /** @internal */
  attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    if (name === 'src') {
      this.#show(null);
      this.#loadSource();
    } else if (name === 'alt') {
      this.#canvas.ariaLabel = value;
    } else {
      this.#update();
    }

    if (name === 'paused' && (before === null) !== (value === null)) {
      this.dispatchEvent(new Event(this.paused ? 'pause' : 'play'));
    }
  }

  #loadSource(startTime?: number): void {
    this.#loading?.abort();
    this.#loading = undefined;
    if (!this.src || !this.isConnected) {
      return;
    }

    this.#loading = new AbortController();
    const { signal } = this.#loading;
    open(this.src, { ...this.#surroundings.loadOptions, ...this.#options, signal }).then(
      (document) => signal.aborted || this.#show(document, startTime),
      (error: unknown) => signal.aborted || this.#fail(error),
    );
  }

  #show(document: SvgDocument | null, startTime?: number): void {
    this.#clear();
    if (!document) {
      return;
    }

    try {
      this.#stage = new Stage(document, this.#canvas, {
        showsTime: () => !this.hasAttribute('nocontrols'),
        drawn: () => this.#showTime(),
        ended: () => this.dispatchEvent(new Event('ended')),
        failed: (error) => this.#fail(error),
      });
      if (startTime === undefined) {
        this.#respectReducedMotion();
      } else {
        this.#stage.time = startTime;
      }
    } catch (error) {
      this.#fail(error);
      return;
    }

    this.#canvas.style.setProperty('--width', String(document.width));
    this.#canvas.style.setProperty('--height', String(document.height));
    this.#resize();
    this.#update();
    if (this.#stage as Stage | undefined) {
      this.dispatchEvent(new Event('load'));
    }
  }

  /** Pauses on the picture that the document settles on, since the first is often empty. */
  #respectReducedMotion(): void {
    const stage = this.#stage;
    if (stage && this.#surroundings.prefersReducedMotion && stage.timing.duration !== 0) {
      stage.time = Math.max(stage.time, stage.timing.duration ?? stage.timing.loop?.start ?? 0);
      this.pause();
    }
  }

  #fail(error: unknown): void {
    this.#clear();
    this.#error = error;

    const message = messageOf(error);
    Object.assign(this.#message, { textContent: message, hidden: false });
    this.dispatchEvent(new ErrorEvent('error', { error, message }));
  }

  #clear(): void {
    if (this.#stage) {
      this.#stage.isInSight = false;
    }
    this.#stage = undefined;
    this.#error = null;
    this.#message.hidden = true;
    this.#canvas.width = 0;
    this.#showTime();
  }

  #resize(): void {
    const { size } = this.#surroundings;
    if (size) {
      this.#stage?.resize(size);
    }
  }

  /** Tells the stage and the controls how things stand. */
  #update(): void {
    if (this.#stage) {
      this.#stage.isPlaying = !this.paused && !this.#isHeld;
      this.#stage.isInSight = this.#surroundings.isInSight;
    }
    this.#showTime();
  }

  #showTime(): void {
    if (!this.hasAttribute('nocontrols')) {
      const action: ButtonAction = this.ended ? 'Replay' : this.paused ? 'Play' : 'Pause';
      const timing = this.#stage?.timing ?? { duration: 0, loop: null };
      this.#controls.show(action, this.currentTime, timing);
    }
  }
}
