// JavaScript's hold on an object in WebAssembly.

import { type Engine, release } from './engine.js';
import type { Native } from './residents.js';

const finalizers = new FinalizationRegistry(release);

/** The object is made when it is needed, and again if it has been evicted or its instance dropped. */
export class Handle<T extends Native> {
  /** The engine holds this, and not the handle, so that the handle can be collected. */
  readonly #key = {};
  readonly #make: (engine: Engine) => T;

  constructor(make: (engine: Engine) => T) {
    this.#make = make;
    finalizers.register(this, this.#key);
  }

  in(engine: Engine): T {
    return engine.residents.use(this.#key, () => this.#make(engine));
  }

  /** Takes an object that is what `make` would give. */
  adopt(engine: Engine, native: T): void {
    engine.residents.free(this.#key);
    engine.residents.keep(this.#key, native);
  }

  /** Frees the object now. The handle still works. */
  release(): void {
    release(this.#key);
  }
}
