// The check of each option, in the groups that `wasm/options.rs` reads.

import * as check from './checks.js';
import type { Checks } from './checks.js';
import { checkTimedEvent } from './events.js';
import type {
  Abortable,
  DrawOptions,
  FileOptions,
  LoadOptions,
  SequenceOptions,
  VectorOptions,
} from './options.js';

const MAX_U32 = 2 ** 32 - 1;
const FILM_SHUTTER_DEGREES = 180;

export const ABORTABLE = { signal: check.signal } satisfies Checks<Abortable>;

export const LOAD = {
  ...ABORTABLE,
  name: check.text,
  fragment: check.text,
  color: check.text,
  colorScheme: check.oneOf('light', 'dark'),
  stylesheet: check.several(check.text),
  reducedMotion: check.flag,
  lang: check.text,
  select: check.text,
  text: check.entriesOf(check.textOrNumber),
  set: check.entriesOf(check.entriesOf(check.textOrNumber)),
  var: check.entriesOf(check.textOrNumber),
  fonts: check.several((font, name) =>
    typeof font === 'string' ? check.refuse(font, name, 'the bytes of font files') : font,
  ),
  fontDir: check.several(check.location),
  systemFonts: check.flag,
  resources: check.location,
  links: check.callback,
  onWarning: check.callback,
} satisfies Checks<LoadOptions>;

export const FRAMING = {
  width: check.wholeNumber(1, MAX_U32),
  height: check.wholeNumber(1, MAX_U32),
  scale: check.number,
  background: check.text,
  crop: check.arrayOf(4, check.number),
  trim: check.flag,
  padding: check.wholeNumber(0, MAX_U32),
};

export const DRAW = {
  ...FRAMING,
  events: check.several(checkTimedEvent),
} satisfies Checks<DrawOptions>;

export const SEQUENCE = {
  time: check.several(check.time),
  fps: check.number,
  start: check.time,
  duration: check.time,
  frames: frameRange,
  speed: check.number,
  bounce: check.flag,
  intro: check.flag,
  poster: check.flag,
} satisfies Checks<SequenceOptions>;

export const FILE = {
  hold: check.time,
  seamless: check.flag,
  motionBlur: shutterAngle,
  sheet: check.oneOf('sprite', 'contact'),
  columns: check.wholeNumber(1, MAX_U32),
  loops: check.wholeNumber(0, 2 ** 16 - 1),
  quality: check.wholeNumber(1, 100),
  dither: check.flag,
  lossy: check.wholeNumber(0, 255),
  matte: check.text,
  maxBytes: check.byteCount,
} satisfies Checks<FileOptions>;

export const VECTORS = {
  tolerance: check.number,
  start: check.time,
  duration: check.time,
  strict: check.flag,
} satisfies Checks<VectorOptions>;

/** The options of one group, as JSON. */
export function argumentsOf(options: object, group: Record<string, check.Check>): string {
  return JSON.stringify(check.pick(options, group));
}

function frameRange(value: unknown, name: string): number[] {
  const [first = 0, end = 0] = check.arrayOf(2, check.wholeNumber(0, MAX_U32))(value, name);
  return first < end ? [first, end] : check.refuse(value, name, 'a range such as [100, 200]');
}

function shutterAngle(value: unknown, name: string): number | null {
  if (typeof value === 'boolean') {
    return value ? FILM_SHUTTER_DEGREES : null;
  }
  return check.number(value, name);
}
