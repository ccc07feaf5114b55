// A document in WebAssembly, with all that it takes to load it again, here or on another thread.

import { unlessAborted } from './aborting.js';
import type { NativeDocument } from './bindings.js';
import { downloadBuiltInFonts, mustBeDownloaded } from './built-in-fonts.js';
import { bytesOf } from './bytes.js';
import { type Engine, call, prepare } from './engine.js';
import { SvgplayError, messageOf } from './errors.js';
import { Handle } from './handle.js';
import type { LinkReader } from './options.js';

/** A document with more links than this takes more rounds, rather than opening them all at once. */
const LINKS_IN_A_ROUND = 256;
const LINKS_AT_ONCE = 8;

/** The library's limit on all linked files. It can count them only after they have been read. */
const MAX_LINKED_BYTES = 512 * 2 ** 20;

/** The bytes, why they cannot be read, or `undefined` if there are none. */
type LinkOutcome = Uint8Array | string | undefined;

/** Plain data, which can be posted to a worker. */
export interface Recipe {
  bytes: Uint8Array;
  fonts: Uint8Array[];
  /** `LoadArguments` of `wasm/options.rs`, as JSON. */
  arguments: string;
  links: Map<string, LinkOutcome>;
}

/** Ends a load that would have to wait for the built-in fonts. */
class FontsPending extends SvgplayError {}

export class Loaded {
  readonly recipe: Recipe;
  readonly handle: Handle<NativeDocument>;

  /** The links that the last load met, and that have not been read. */
  readonly #unread = new Set<string>();

  constructor(recipe: Recipe) {
    this.recipe = recipe;
    this.handle = new Handle((engine) => this.#load(engine));
  }

  /**
   * The library cannot wait for a promise. So it loads without what is missing, that is read, and
   * it loads again, until nothing is missing.
   */
  async complete(reader: LinkReader, signal: AbortSignal | undefined): Promise<void> {
    await unlessAborted(prepare(), signal);

    for (;;) {
      signal?.throwIfAborted();
      this.#unread.clear();
      this.handle.release();

      try {
        this.#loadWithoutWaiting();
        if (this.#unread.size === 0) {
          return;
        }
      } catch (error) {
        if (error instanceof FontsPending) {
          await unlessAborted(downloadBuiltInFonts(), signal);
        } else if (this.#unread.size === 0) {
          // With links still to read, it may have failed for want of them.
          throw error;
        }
      }
      await unlessAborted(this.#readLinks(reader, signal), signal);
    }
  }

  #loadWithoutWaiting(): void {
    if (!mustBeDownloaded()) {
      call((engine) => this.handle.in(engine));
      return;
    }

    // A frame would have to block on the download, so the need is found now. Throwing costs the
    // instance, but that happens only until the fonts are here.
    const beforeBuiltInFonts = (): never => {
      throw new FontsPending('the built-in fonts are not here yet');
    };
    const load = (engine: Engine): void => {
      const document = this.handle.in(engine);
      if (this.#unread.size === 0) {
        document.readFonts();
      }
    };
    call(load, { beforeBuiltInFonts });
  }

  #load(engine: Engine): NativeDocument {
    let loader = new engine.bindings.NativeLoader(this.recipe.arguments);
    for (const font of this.recipe.fonts) {
      loader = loader.withFont(font);
    }

    engine.calls.push({ ...engine.calls.at(-1), readLink: (url) => this.#link(url) });
    try {
      return loader.load(this.recipe.bytes);
    } finally {
      engine.calls.pop();
    }
  }

  #link(url: string): LinkOutcome {
    if (!this.recipe.links.has(url) && this.#unread.size < LINKS_IN_A_ROUND) {
      this.#unread.add(url);
    }
    return this.recipe.links.get(url);
  }

  async #readLinks(reader: LinkReader, signal: AbortSignal | undefined): Promise<void> {
    const { links } = this.recipe;
    let byteCount = 0;
    for (const outcome of links.values()) {
      byteCount += outcome?.length ?? 0;
    }

    // The loops share one iterator, so each link goes to whichever is free.
    const urls = this.#unread.values();
    const readSome = async (): Promise<void> => {
      for (const url of urls) {
        signal?.throwIfAborted();
        const isPastLimit = byteCount > MAX_LINKED_BYTES;
        const outcome = isPastLimit ? 'too much has been read' : await read(reader, url, signal);
        byteCount += outcome?.length ?? 0;
        links.set(url, outcome);
      }
    };
    await Promise.all(Array.from({ length: LINKS_AT_ONCE }, readSome));
  }
}

async function read(
  reader: LinkReader,
  url: string,
  signal: AbortSignal | undefined,
): Promise<LinkOutcome> {
  try {
    const contents = await reader(url, { signal });
    const isMissing = contents instanceof Response && contents.status === 404;
    if (contents === null || contents === undefined || isMissing) {
      return undefined;
    }
    return await bytesOf(contents, 'links');
  } catch (error) {
    return messageOf(error);
  }
}
