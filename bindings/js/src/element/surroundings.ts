// What the page and its user tell a player: its size, whether it is seen, and their preferences.

import type { DrawOptions, LoadOptions } from '../web.js';

export interface SurroundingsListener {
  resized(): void;
  sightChanged(): void;
  preferencesChanged(): void;
}

export class Surroundings {
  readonly #canvas: HTMLCanvasElement;
  readonly #reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  readonly #darkScheme = matchMedia('(prefers-color-scheme: dark)');
  #intersects = false;
  #watching: AbortController | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
  }

  get isInSight(): boolean {
    return this.#intersects && document.visibilityState === 'visible';
  }

  get prefersReducedMotion(): boolean {
    return this.#reducedMotion.matches;
  }

  /** The document sees what it would if it were inline. */
  get loadOptions(): LoadOptions {
    const { color, colorScheme } = getComputedStyle(this.#canvas);
    const schemes = ['light', 'dark'].filter((scheme) => colorScheme.split(' ').includes(scheme));
    const isDark = schemes.length === 1 ? schemes[0] === 'dark' : this.#darkScheme.matches;
    return {
      color: color || undefined,
      colorScheme: isDark ? 'dark' : 'light',
      reducedMotion: this.prefersReducedMotion,
    };
  }

  /** The canvas's size in the layout, or nothing if it has none. */
  get size(): DrawOptions | undefined {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    return width > 0 && height > 0 ? { width, height, scale: devicePixelRatio } : undefined;
  }

  watch(listener: SurroundingsListener): void {
    this.#watching = new AbortController();
    const { signal } = this.#watching;

    const sight = new IntersectionObserver((entries) => {
      this.#intersects = entries.at(-1)?.isIntersecting ?? false;
      listener.sightChanged();
    });
    const size = new ResizeObserver(() => listener.resized());
    for (const observer of [sight, size]) {
      observer.observe(this.#canvas);
      signal.addEventListener('abort', () => observer.disconnect());
    }

    document.addEventListener('visibilitychange', () => listener.sightChanged(), { signal });
    this.#canvas.addEventListener('contextrestored', () => listener.resized(), { signal });
    for (const query of [this.#reducedMotion, this.#darkScheme]) {
      query.addEventListener('change', () => listener.preferencesChanged(), { signal });
    }

    // A query can only ask whether the density is still what it is now.
    const watchDensity = (): void => {
      const onChange = (): void => {
        listener.resized();
        watchDensity();
      };
      const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
      query.addEventListener('change', onChange, { once: true, signal });
    };
    watchDensity();
  }

  stopWatching(): void {
    this.#watching?.abort();
    this.#intersects = false;
  }
}
