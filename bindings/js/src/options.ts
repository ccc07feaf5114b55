// The options, which are the command line's in camelCase.

import type { Contents } from './bytes.js';
import type { Time, TimedEvent } from './events.js';
import type { Box, ConvertReport, EncodeReport, Warning } from './values.js';

type OneOrMore<T> = T | readonly T[];
type ByName<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;

/** Any option may be left out, or be `undefined`. */
type Optional<T> = { [Name in keyof T]?: T[Name] | undefined };

/**
 * Gives a linked image, font, style sheet or SVG, or nothing if there is none. It gets each URL
 * once, as the document would write it. URLs on a network are given to it too, so it alone decides
 * what a document may read. What it throws becomes a warning.
 */
export type LinkReader = (
  url: string,
  options: { signal: AbortSignal | undefined },
) => Contents | null | undefined | Promise<Contents | null | undefined>;

export type Abortable = Optional<{
  /** Ends the call, which then throws the signal's reason. */
  signal: AbortSignal;
}>;

export type LoadOptions = Abortable &
  Optional<{
    /** What errors call the document. */
    name: string;
    /** What would follow the `#` in its URL, such as the id of a `<view>`. */
    fragment: string;
    /** What `currentColor` is where the document sets no `color`. The default is black. */
    color: string;
    colorScheme: 'light' | 'dark';
    /** The text of CSS, which is applied after the document's own. */
    stylesheet: OneOrMore<string>;
    /** Whether `prefers-reduced-motion` is `reduce`. */
    reducedMotion: boolean;
    /** The language that `systemLanguage` sees. The default is `'en'`. */
    lang: string;
    /** Shows only the element or the symbol with this id. */
    select: string;
    /** New texts by id. They are never read as markup. */
    text: ByName<string | number>;
    /** Attributes or properties by id, as in `{ bar: { width: 40 } }`. */
    set: ByName<ByName<string | number>>;
    /** Custom properties of the root. */
    var: ByName<string | number>;
    /** TTF, OTF, WOFF or WOFF2 files, which text finds by their families' names. */
    fonts: OneOrMore<Exclude<Contents, string>>;
    /** Folders of fonts, in Node. */
    fontDir: OneOrMore<string | URL>;
    /** Whether the machine's fonts are used, as they are by default in Node. */
    systemFonts: boolean;
    /**
     * The folder that links may lead into: a path in Node, and a URL in a browser. The default is
     * the document's own for `open`, and none for `load`.
     */
    resources: string | URL;
    /** Reads every link, in place of `resources`. */
    links: LinkReader;
    /**
     * Is told of whatever is left out of the picture or of an export. The default is
     * `console.warn`.
     */
    onWarning: (warning: Warning) => void;
  }>;

export type DrawOptions = Optional<{
  /** In pixels. With only one of the width and the height, the aspect ratio is kept. */
  width: number;
  height: number;
  /** Multiplies the size, as a denser screen does. */
  scale: number;
  /** A CSS colour. The default is transparent. */
  background: string;
  /** Shows only this part, in the document's own pixels. */
  crop: Box;
  /** Crops to what is drawn at any time. */
  trim: boolean;
  /** Pixels of background on each side. */
  padding: number;
  events: OneOrMore<TimedEvent>;
}>;

/** Which frames are taken. The default is those of the document's clip. */
export type SequenceOptions = Optional<{
  /** Exactly these moments, in this order. */
  time: OneOrMore<Time>;
  /** The default is 30, and 25 for a GIF. */
  fps: number;
  start: Time;
  duration: Time;
  /** The number of the first frame, and the number after the last. */
  frames: readonly [first: number, end: number];
  /** Below zero it plays backwards. */
  speed: number;
  /** Plays to the end, and then back to the start. */
  bounce: boolean;
  /** Whether the lead-in before a loop is included. By default the clip decides. */
  intro: boolean;
  /** Starts on a picture that shows the document well. */
  poster: boolean;
}>;

export type FramesOptions = Abortable & DrawOptions & SequenceOptions;

/** `'svg'` is one frame as static SVG, and `'rgba'` is every frame's raw pixels. */
export type Format = 'png' | 'jpeg' | 'jpg' | 'svg' | 'gif' | 'apng' | 'rgba';

/** How frames become a file. */
export type FileOptions = Optional<{
  /** How long the last picture of a document that ends is shown. The default is a second. */
  hold: Time;
  /** Changes the speed of each loop a little, so that all come round together. */
  seamless: boolean;
  /** A shutter angle in degrees, or `true` for 180. */
  motionBlur: boolean | number;
  /** Puts the frames together in one PNG. */
  sheet: 'sprite' | 'contact';
  columns: number;
  /** How many times an animation plays. The default, 0, is for ever. */
  loops: number;
  /** From 1 to 100: fewer colours in a GIF, or the quality of a JPEG. */
  quality: number;
  dither: boolean;
  /** How far a GIF's colours may be off where that compresses better, from 0 to 255. */
  lossy: number;
  /** What a GIF's translucent pixels and a JPEG are blended with. The default is white. */
  matte: string;
  /** Finds the best GIF or APNG that fits, as in `'256kB'`. */
  maxBytes: number | string;
}>;

export type EncodeOptions = FramesOptions &
  FileOptions &
  Optional<{
    /** With `maxBytes`, the count starts again for each attempt. */
    onProgress: (done: number, total: number) => void;
    /** Is called once, before the promise is fulfilled. */
    onReport: (report: EncodeReport) => void;
  }>;

/** SVG that browsers play, Lottie, or Lottie in a dotLottie archive, as their files end. */
export type VectorFormat = 'svg' | 'json' | 'lottie';

export type VectorOptions = Optional<{
  /** How far a fitted motion may stray, in pixels. The default is a quarter of one. */
  tolerance: number;
  /** The stretch of time that a Lottie has. The default is the document's clip. */
  start: Time;
  duration: Time;
  /** Whether it is an error if anything would become pictures or be lost. */
  strict: boolean;
}>;

export type ConvertOptions = Abortable &
  DrawOptions &
  VectorOptions &
  Optional<{
    /** Is called once, before the promise is fulfilled. */
    onReport: (report: ConvertReport) => void;
  }>;

export type LintOptions = Abortable &
  Optional<{
    /** The rules whose findings are left out. */
    allow: OneOrMore<string>;
  }>;

export type DiffOptions = Abortable &
  DrawOptions &
  Optional<{
    /** Whether every pixel must be the same. By default anti-aliasing may differ. */
    exact: boolean;
  }>;
