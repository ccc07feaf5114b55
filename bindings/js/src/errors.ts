// What svgplay throws. An aborted call throws its signal's reason, as `fetch` does.

/** Every error of svgplay is one of these. */
export class SvgplayError extends Error {
  override readonly name: string = 'SvgplayError';

  /** The line of the document at fault, from 1, or `null` if there is none. */
  readonly line: number | null;

  constructor(message: string, line: number | null = null, options?: { cause?: unknown }) {
    super(message, options);
    this.line = line;
  }
}

/** The input is not SVG. */
export class ParseError extends SvgplayError {
  override readonly name = 'ParseError';
}

/** The input is past a limit, or does not fit in `maxBytes`. */
export class LimitError extends SvgplayError {
  override readonly name = 'LimitError';
}

/** An argument makes no sense. */
export class ArgumentError extends SvgplayError {
  override readonly name = 'ArgumentError';
}

/** A file or a URL cannot be read. */
export class FileError extends SvgplayError {
  override readonly name = 'FileError';
}

const CLASSES = {
  parse: ParseError,
  limit: LimitError,
  argument: ArgumentError,
  file: FileError,
  other: SvgplayError,
};

/**
 * An error as it comes out of WebAssembly, or crosses between threads.
 * @internal
 */
export interface ErrorFields {
  kind: keyof typeof CLASSES;
  message: string;
  line: number | null;
}

/** The library's names for the options that are called otherwise here. */
const OPTION_NAMES = new Map([
  ['color_scheme', 'colorScheme'],
  ['event', 'events'],
  ['font_dir', 'fonts'],
  ['language', 'lang'],
  ['max_bytes', 'maxBytes'],
  ['motion_blur', 'motionBlur'],
  ['reduced_motion', 'reducedMotion'],
  ['system_fonts', 'systemFonts'],
  ['times', 'time'],
]);

/**
 * A message of the library, which names options between backticks, with this package's names.
 * @internal
 */
export function withOptionNames(message: string): string {
  return message.replace(/`(\w+)`/g, (_, name: string) => `\`${OPTION_NAMES.get(name) ?? name}\``);
}

/** @internal */
export function errorOf(fields: ErrorFields): SvgplayError {
  return new CLASSES[fields.kind](withOptionNames(fields.message), fields.line);
}

/** @internal */
export function fieldsOf(error: unknown): ErrorFields {
  const kinds = Object.keys(CLASSES) as ErrorFields['kind'][];
  return {
    kind: kinds.find((kind) => error instanceof CLASSES[kind]) ?? 'other',
    message: messageOf(error),
    line: error instanceof SvgplayError ? error.line : null,
  };
}

/** @internal */
export function messageOf(thrown: unknown): string {
  const hasMessage = typeof thrown === 'object' && thrown !== null && 'message' in thrown;
  return String(hasMessage ? thrown.message : thrown);
}
