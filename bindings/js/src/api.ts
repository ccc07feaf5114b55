// The public API, which is the same on every platform.

export type { Contents } from './bytes.js';
export { diff } from './diff.js';
export { SvgDocument } from './document.js';
export { ArgumentError, FileError, LimitError, ParseError, SvgplayError } from './errors.js';
export type { DocumentEvent, EventFields, Time, TimedEvent } from './events.js';
export type { Frame } from './frame.js';
export type { Frames } from './frames.js';
export { load, open } from './loading.js';
export type * from './options.js';
export type { Canvas, Player } from './player.js';
export { type Settings, configure } from './settings.js';
export type * from './values.js';
