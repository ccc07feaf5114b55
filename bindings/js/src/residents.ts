// The documents and players that are in one instance's memory.
//
// The collector cannot see their size, and runs no finalizer while a loop keeps a thread busy. So
// they are a cache. The key belongs to a `Handle`, which makes its object again when it is missing.
// None goes stale, and `BUDGET_BYTES` bounds those that are not in use.

/** An object of the WebAssembly half. */
export interface Native {
  free(): void;
}

const BUDGET_BYTES = 128 * 2 ** 20;

/** What was used this lately is in use. Many players on a page would else evict one another. */
const IN_USE_MILLISECONDS = 500;

export class Residents {
  /** The one that was used longest ago comes first. */
  readonly #entries = new Map<object, { native: Native; usedAt: number }>();
  readonly #bytesInUse: () => number;
  #lastCall = 0;

  constructor(bytesInUse: () => number) {
    this.#bytesInUse = bytesInUse;
  }

  /** The object under a key, which `make` gives if there is none. */
  use<T extends Native>(key: object, make: () => T): T {
    const native = (this.#entries.get(key)?.native as T | undefined) ?? make();
    this.keep(key, native);
    return native;
  }

  keep(key: object, native: Native): void {
    this.#lastCall = performance.now();
    this.#entries.delete(key);
    this.#entries.set(key, { native, usedAt: this.#lastCall });
  }

  free(key: object): void {
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    entry?.native.free();
  }

  /** Age counts up to the last call and not up to now, so a slow frame does not evict its player. */
  makeRoom(): void {
    for (const [key, { usedAt }] of this.#entries) {
      if (this.#lastCall - usedAt < IN_USE_MILLISECONDS || this.#bytesInUse() <= BUDGET_BYTES) {
        return;
      }
      this.free(key);
    }
  }
}
