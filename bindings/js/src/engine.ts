// The instance of WebAssembly that this thread calls, and its replacement after a call is cut short.
//
// A trap, an overflow of the stack or an exception that passes through WebAssembly leaves its memory
// half changed. So the whole instance is dropped, and the next call makes another. Nothing is lost,
// because each `Handle` can make its object again.

import { type Bindings, newBindings } from './bindings.js';
import { builtInFonts } from './built-in-fonts.js';
import { type ErrorFields, LimitError, SvgplayError, errorOf, messageOf } from './errors.js';
import { compiledModule } from './module.js';
import { platform } from './platform.js';
import { Residents } from './residents.js';

/** What one call answers when the library asks. */
export interface Callbacks {
  /** Gives the bytes, why they cannot be read, or nothing if they are not found. */
  readLink?: (url: string) => Uint8Array | string | undefined;
  /** Returns whether the export may go on. */
  progress?: (done: number, total: number) => boolean;
  /** May throw a `SvgplayError`, to end the call rather than wait for the fonts. */
  beforeBuiltInFonts?: () => void;
}

export class Engine {
  readonly bindings: Bindings = newBindings();
  readonly memory: WebAssembly.Memory;
  readonly residents = new Residents(() => this.bindings.bytesInUse());

  /** Those of the calls under way. There are several if a callback has called svgplay. */
  readonly calls: Callbacks[] = [];
  panic: string | undefined;

  constructor(module: WebAssembly.Module) {
    this.memory = this.bindings.initSync({ module }).memory;
    this.bindings.connect(new Host(this));
  }
}

/** What `wasm/host.rs` calls. */
class Host {
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  get #callbacks(): Callbacks {
    return this.#engine.calls.at(-1) ?? {};
  }

  builtInFont(index: number): Uint8Array | undefined {
    this.#callbacks.beforeBuiltInFonts?.();
    return builtInFonts()[index];
  }

  fontFiles(folder: string | undefined): string[] {
    return platform().fontFiles?.list(folder) ?? [];
  }

  readFont(file: string, start: number, end: number): Uint8Array | undefined {
    return platform().fontFiles?.read(file, start, end);
  }

  linkBytes(url: string): Uint8Array | undefined {
    const outcome = this.#callbacks.readLink?.(url);
    return typeof outcome === 'string' ? undefined : outcome;
  }

  linkFailure(url: string): string | undefined {
    const outcome = this.#callbacks.readLink?.(url);
    return typeof outcome === 'string' ? outcome : undefined;
  }

  progress(done: number, total: number): boolean {
    return this.#callbacks.progress?.(done, total) ?? true;
  }

  panicked(message: string): void {
    this.#engine.panic = message;
  }
}

let module: WebAssembly.Module | undefined;
let current: Engine | undefined;

/** Must have been awaited before the first `call`. */
export async function prepare(): Promise<void> {
  module ??= await compiledModule();
}

/** Does some work in WebAssembly. What it throws is a `SvgplayError`. */
export function call<T>(work: (engine: Engine) => T, callbacks: Callbacks = {}): T {
  if (!module) {
    throw new SvgplayError('no document has been loaded');
  }
  const engine = (current ??= new Engine(module));

  engine.calls.push(callbacks);
  try {
    // An outer call may be using any object.
    if (engine.calls.length === 1) {
      engine.residents.makeRoom();
    }
    const result = work(engine);
    if (engine !== current) {
      throw new SvgplayError('a call that a callback made was cut short, which spoils this one');
    }
    return result;
  } catch (thrown) {
    if (typeof thrown === 'string') {
      throw errorOf(JSON.parse(thrown) as ErrorFields);
    }
    current = engine === current ? undefined : current;
    throw explained(thrown, engine.panic);
  } finally {
    engine.calls.pop();
  }
}

/** Frees the object that is kept under a key, if there is one. */
export function release(key: object): void {
  if (current?.calls.length === 0) {
    call((engine) => engine.residents.free(key));
  }
}

/** The error for a call that was cut short. */
function explained(cause: unknown, panic: string | undefined): SvgplayError {
  if (cause instanceof SvgplayError) {
    return cause;
  }

  const message = panic ?? messageOf(cause);
  if (/call stack|too much recursion/i.test(message)) {
    return new LimitError("nested too deeply for this JavaScript engine's stack", null, { cause });
  }
  // Rust traps without a panic when it is refused memory.
  if (/^unreachable|capacity overflow/i.test(message)) {
    return new LimitError('out of memory, of which WebAssembly has at most 4 GiB', null, { cause });
  }
  return new SvgplayError(`a bug in svgplay: ${message}`, null, { cause });
}
