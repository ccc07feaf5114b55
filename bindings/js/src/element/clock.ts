// The document's time.

export class Clock {
  /** The time at which the clock last started, stopped or was set. */
  #base = 0;
  /** When it started, on the page's clock, if it runs. */
  #startedAt: number | undefined;

  /** In seconds. */
  get time(): number {
    const elapsed = this.#startedAt === undefined ? 0 : performance.now() - this.#startedAt;
    return this.#base + elapsed / 1000;
  }

  set time(time: number) {
    this.#base = time;
    this.#startedAt = this.#startedAt === undefined ? undefined : performance.now();
  }

  start(): void {
    this.#startedAt ??= performance.now();
  }

  stop(): void {
    this.#base = this.time;
    this.#startedAt = undefined;
  }
}
