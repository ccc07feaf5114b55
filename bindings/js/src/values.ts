// What is learnt of a document. Times are in seconds.

/** From `start` on, the frame at any time is the frame one `period` later. */
export interface Loop {
  readonly start: number;
  readonly period: number;
}

export interface Timing {
  /** When the last change is over: 0 for a still, and `null` if there is no end. */
  readonly duration: number | null;
  /** How the document repeats, if it does. */
  readonly loop: Loop | null;
}

/** The stretch of a document that `frames` and `encode` take when no time is asked for. */
export interface Clip {
  readonly start: number;
  readonly duration: number;
  /** Whether the end runs on into the start with no jump. */
  readonly seamless: boolean;
}

/** Something that is ignored or left out, or that browsers would not play. */
export interface Warning {
  readonly message: string;
  /** From 1. The line and the column are `null` for a warning about an export. */
  readonly line: number | null;
  readonly column: number | null;
  /** True if svgplay plays the feature, and the warning is only that browsers will not. */
  readonly portability: boolean;
  /** How many warnings of its kind this one stands for. */
  readonly count: number;
}

/** A warning or a likely mistake. The message gives its cause and its remedy. */
export interface Finding {
  readonly rule: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

/** One animation of one attribute. */
export interface Animation {
  /** An id, or a path such as `/svg/g[2]`. */
  readonly target: string;
  readonly attribute: string;
  /** The element or the rule that animates it. */
  readonly source: string;
  readonly line: number;
  /** Each run through the first loop. An end that never comes is `null`. */
  readonly intervals: readonly { readonly begin: number; readonly end: number | null }[];
  /** Whether more intervals follow. */
  readonly continues: boolean;
  /** How long one iteration takes. */
  readonly iteration: number | null;
}

/** An x, a y, a width and a height. */
export type Box = readonly [x: number, y: number, width: number, height: number];

/** One element at one time. The matrix and the boxes are `null` if it is not drawn. */
export interface ElementState {
  /** An id, or a path such as `/svg/g[2]`. */
  readonly name: string;
  readonly transform: string;
  /** From the element's coordinates to the frame's pixels, as 6 numbers, or 16 in 3D. */
  readonly ctm: readonly number[] | null;
  /** In the element's own coordinates. */
  readonly bbox: Box | null;
  /** In the frame's pixels. */
  readonly frameBbox: Box | null;
  /** The computed values, without animation and with it. */
  readonly attributes: Readonly<Record<string, { base: string; animated: string }>>;
}

/** What `encode` has made, and what may be worth knowing of it. */
export interface EncodeReport {
  readonly width: number;
  readonly height: number;
  /** How many frames there are, once equal ones have merged. */
  readonly frames: number;
  readonly duration: number;
  /** Where the file is not what was asked for. */
  readonly warnings: readonly string[];
  /** What you may not have meant, such as an option with no effect, each with its remedy. */
  readonly notes: readonly string[];
  /** What went, to meet `maxBytes`. */
  readonly givenUp: readonly string[];
  /** Whether a GIF had translucent pixels, which were blended with the `matte`. */
  readonly usedMatte: boolean;
  /** If the document stood still, an event that would start it, such as `click#start`. */
  readonly awaitedEvent: string | null;
}

/** What `convert` has made. */
export interface ConvertReport {
  /** What became pictures or was lost. */
  readonly warnings: readonly Warning[];
  readonly notes: readonly string[];
  readonly keyframes: number;
  readonly pictures: number;
  /** Whether the document needed nothing, so that the file is its source. */
  readonly unchanged: boolean;
}

/** How two documents compare. */
export interface Difference {
  readonly same: boolean;
  readonly firstDifference: number | null;
  readonly worstDifference: number | null;
  /** What differs and when, and then the elements that are to blame. */
  readonly reasons: readonly string[];
}
