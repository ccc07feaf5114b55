// The button, the scrubber and the time, under the picture.

import type { Timing } from '../web.js';

export type ButtonAction = 'Play' | 'Pause' | 'Replay';

/** In a box of 16 by 16. */
const ICONS: Record<ButtonAction, string> = {
  Play: 'M4 2.5v11l9.5-5.5z',
  Pause: 'M3.5 2.5h3v11h-3zm6 0h3v11h-3z',
  Replay: 'M8 0v2.5a6 6 0 1 1-6 6h2a4 4 0 1 0 4-4V7L3.5 3.5z',
};

/** A document with no end and no loop has a scrubber that grows by this many seconds at a time. */
const ENDLESS_STEP_SECONDS = 10;

const ARROW_SECONDS = 1 / 30;
const ARROW_DIRECTIONS = new Map([
  ['ArrowLeft', -1],
  ['ArrowDown', -1],
  ['ArrowRight', 1],
  ['ArrowUp', 1],
]);

export interface ControlsListener {
  press(action: ButtonAction): void;
  seek(time: number): void;
  /** The clock should stand while the scrubber is held. */
  hold(isHeld: boolean): void;
}

export class Controls {
  readonly root = part('div', 'controls');

  readonly #button = part('button', 'button');
  readonly #icon = document.createElementNS('http://www.w3.org/2000/svg', 'path');
  readonly #scrubber = part('input', 'scrubber');
  readonly #label = part('span', 'time');
  #action: ButtonAction | undefined;

  constructor(listener: ControlsListener) {
    const picture = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
    picture.setAttribute('viewBox', '0 0 16 16');
    picture.append(this.#icon);
    this.#button.append(picture);
    this.#button.addEventListener('click', () => listener.press(this.#action ?? 'Play'));

    const scrubber = this.#scrubber;
    Object.assign(scrubber, { type: 'range', min: '0', step: 'any', ariaLabel: 'Time' });
    scrubber.addEventListener('input', () => listener.seek(scrubber.valueAsNumber));
    scrubber.addEventListener('pointerdown', () => listener.hold(true));
    for (const type of ['pointerup', 'pointercancel', 'change', 'blur']) {
      scrubber.addEventListener(type, () => listener.hold(false));
    }
    scrubber.addEventListener('keydown', (event) => {
      const direction = ARROW_DIRECTIONS.get(event.key);
      if (direction !== undefined) {
        event.preventDefault();
        const frame = Math.round(scrubber.valueAsNumber / ARROW_SECONDS) + direction;
        listener.seek(Math.min(Math.max(0, frame * ARROW_SECONDS), Number(scrubber.max)));
      }
    });

    this.root.append(this.#button, scrubber, this.#label);
    this.show('Play', 0, { duration: 0, loop: null });
  }

  show(action: ButtonAction, time: number, timing: Timing): void {
    const { position, length } = placeOnScrubber(time, timing);
    const isStill = length === 0;

    const shown = isStill ? 'Play' : action;
    if (shown !== this.#action) {
      this.#action = shown;
      this.#icon.setAttribute('d', ICONS[shown]);
      this.#button.ariaLabel = this.#button.title = shown;
    }
    this.#button.disabled = this.#scrubber.disabled = isStill;

    this.#scrubber.max = String(length);
    this.#scrubber.valueAsNumber = position;
    this.#scrubber.style.setProperty('--played', `${isStill ? 0 : (100 * position) / length}%`);

    // Figure spaces keep the label's width, and so the scrubber's, from changing.
    const total = length.toFixed(2);
    this.#label.textContent = `${position.toFixed(2).padStart(total.length, '\u2007')} / ${total} s`;
  }
}

/** The scrubber covers any lead-in and one loop, which later times are folded into. */
function placeOnScrubber(time: number, timing: Timing): { position: number; length: number } {
  const { duration, loop } = timing;
  if (loop) {
    const length = loop.start + loop.period;
    const folded = loop.start + ((time - loop.start) % loop.period);
    return { position: time <= length ? time : folded, length };
  }

  const length =
    duration ?? Math.max(1, Math.ceil(time / ENDLESS_STEP_SECONDS)) * ENDLESS_STEP_SECONDS;
  return { position: Math.min(time, length), length };
}

/** An element that a page can style with `::part()`. */
export function part<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  name: string,
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.setAttribute('part', name);
  return element;
}
