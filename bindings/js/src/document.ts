// A loaded document.

import { ABORTABLE, DRAW, FILE, SEQUENCE, VECTORS, argumentsOf } from './arguments.js';
import type { NativeDocument } from './bindings.js';
import * as check from './checks.js';
import { call } from './engine.js';
import { withOptionNames } from './errors.js';
import type { Time } from './events.js';
import type { Frame } from './frame.js';
import { Frames } from './frames.js';
import { runJob } from './jobs/pool.js';
import type { Loaded } from './loaded.js';
import type {
  ConvertOptions,
  DrawOptions,
  EncodeOptions,
  Format,
  FramesOptions,
  LintOptions,
  VectorFormat,
} from './options.js';
import { Playback } from './playback.js';
import { Player } from './player.js';
import type {
  Animation,
  Clip,
  ConvertReport,
  ElementState,
  EncodeReport,
  Finding,
  Loop,
  Timing,
  Warning,
} from './values.js';

const checkFormat = check.oneOf<Format>('png', 'jpeg', 'jpg', 'svg', 'gif', 'apng', 'rgba');
const checkVectorFormat = check.oneOf<VectorFormat>('svg', 'json', 'lottie');

const CONVERT = { ...ABORTABLE, onReport: check.callback };
const ENCODE = { ...ABORTABLE, onProgress: check.callback, onReport: check.callback };
const LINT = { ...ABORTABLE, allow: check.several(check.text) };

interface Facts {
  width: number;
  height: number;
  warnings: Warning[];
  listensForPointer: boolean;
}

/**
 * An animated SVG, from `load` or `open`. It never changes, and its memory is freed for you.
 *
 * What draws one frame returns at once. What draws many returns a promise, and runs in a worker.
 */
export class SvgDocument {
  /** The size that the document asks for, in pixels. */
  readonly width: number;
  readonly height: number;
  /** What is ignored, and what browsers would not play, in source order. */
  readonly warnings: readonly Warning[];
  /** Whether the pointer can change anything. */
  readonly listensForPointer: boolean;

  readonly #loaded: Loaded;
  readonly #onWarning: (warning: Warning) => void;

  /** The player of the last `render` or `sample`, by its options, which the next call often has. */
  #last: { draw: string; player: Player } | undefined;

  /** @internal */
  constructor(loaded: Loaded, onWarning: (warning: Warning) => void) {
    this.#loaded = loaded;
    this.#onWarning = onWarning;

    const facts = this.#ask((document) => document.facts()) as Facts;
    this.width = facts.width;
    this.height = facts.height;
    this.warnings = facts.warnings.map(withOwnNames);
    this.listensForPointer = facts.listensForPointer;
  }

  /** @internal */
  get loaded(): Loaded {
    return this.#loaded;
  }

  /** When the last change is over, in seconds: 0 for a still, and `null` if there is no end. */
  get duration(): number | null {
    return (this.#ask((document) => document.timing()) as Timing).duration;
  }

  /** How the document repeats, if it does. */
  get loop(): Loop | null {
    return (this.#ask((document) => document.timing()) as Timing).loop;
  }

  /** What stands for the document: all of it, or one loop with any long intro. */
  get clip(): Clip {
    return this.#ask((document) => document.clip()) as Clip;
  }

  /** In the order of the source. */
  get animations(): Animation[] {
    return this.#ask((document) => document.animations()) as Animation[];
  }

  /** Whether an `accessKey()` waits for a character. */
  listensForKey(key: string): boolean {
    const isCharacter = /^.$/su.test(check.text(key, 'key'));
    return isCharacter && call((engine) => this.#loaded.handle.in(engine).listensForKey(key));
  }

  /** The frame at a time. Times may be asked for in any order. */
  render(time: Time = 0, options: DrawOptions = {}): Frame {
    return this.#sharedPlayer(options).render(time);
  }

  /** The values at a time of each element that has an id or is animated, by its name. */
  sample(time: Time = 0, options: DrawOptions = {}): Record<string, ElementState> {
    return this.#sharedPlayer(options).sample(time);
  }

  /** The frames of the clip, at 30 a second, unless the options choose others. */
  frames(options: FramesOptions = {}): Frames {
    check.refuseUnknown(options, ABORTABLE, DRAW, SEQUENCE);
    check.pick(options, ABORTABLE);
    const draw = argumentsOf(options, DRAW);
    const sequence = argumentsOf(options, SEQUENCE);

    const times = call((engine) => this.#loaded.handle.in(engine).frameTimes(draw, sequence));
    return new Frames(new Playback(this.#loaded, draw), [...times], options.signal);
  }

  /** A player, for events and values that come as time goes by. */
  player(options: DrawOptions = {}): Player {
    check.refuseUnknown(options, DRAW);
    return new Player(new Playback(this.#loaded, argumentsOf(options, DRAW)));
  }

  /** The bytes of a file, as `svgplay render` would write it. */
  async encode(format: Format, options: EncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    check.refuseUnknown(options, ENCODE, DRAW, SEQUENCE, FILE);
    check.pick(options, ENCODE);
    const job = {
      kind: 'encode',
      format: checkFormat(format, 'format'),
      draw: argumentsOf(options, DRAW),
      export: argumentsOf(options, { ...SEQUENCE, ...FILE }),
    } as const;

    const result = await runJob(job, [this.#loaded], options.signal, options.onProgress);
    const report = reportOf(result.json);
    for (const message of warningsOf(report)) {
      this.#onWarning({ message, line: null, column: null, portability: false, count: 1 });
    }
    options.onReport?.(report);
    return result.bytes as Uint8Array<ArrayBuffer>;
  }

  /** The bytes of an SVG that browsers play, or of a Lottie, as `svgplay convert` would write it. */
  async convert(
    format: VectorFormat,
    options: ConvertOptions = {},
  ): Promise<Uint8Array<ArrayBuffer>> {
    check.refuseUnknown(options, CONVERT, DRAW, VECTORS);
    check.pick(options, CONVERT);
    const job = {
      kind: 'convert',
      format: checkVectorFormat(format, 'format'),
      draw: argumentsOf(options, DRAW),
      convert: argumentsOf(options, VECTORS),
    } as const;

    const result = await runJob(job, [this.#loaded], options.signal);
    const report = JSON.parse(result.json) as ConvertReport;
    const warnings = report.warnings.map(withOwnNames);
    for (const warning of warnings) {
      this.#onWarning(warning);
    }
    options.onReport?.({ ...report, warnings, notes: report.notes.map(withOptionNames) });
    return result.bytes as Uint8Array<ArrayBuffer>;
  }

  /** The warnings and the likely mistakes, as `svgplay lint` finds them. */
  async lint(options: LintOptions = {}): Promise<Finding[]> {
    check.refuseUnknown(options, LINT);
    const { allow = [] } = check.pick(options, LINT);

    const result = await runJob({ kind: 'lint', allow }, [this.#loaded], options.signal);
    return (JSON.parse(result.json) as Finding[]).map(withOwnNames);
  }

  #sharedPlayer(options: DrawOptions): Player {
    check.refuseUnknown(options, DRAW);
    const draw = argumentsOf(options, DRAW);
    if (this.#last?.draw !== draw) {
      this.#last = { draw, player: new Player(new Playback(this.#loaded, draw)) };
    }
    return this.#last.player;
  }

  #ask(question: (document: NativeDocument) => string): unknown {
    return JSON.parse(call((engine) => question(this.#loaded.handle.in(engine))));
  }
}

function withOwnNames<T extends { message: string }>(fields: T): T {
  return { ...fields, message: withOptionNames(fields.message) };
}

function reportOf(json: string): EncodeReport {
  const report = JSON.parse(json) as EncodeReport;
  return {
    ...report,
    warnings: report.warnings.map(withOptionNames),
    notes: report.notes.map(withOptionNames),
  };
}

function warningsOf({ warnings, awaitedEvent }: EncodeReport): readonly string[] {
  if (awaitedEvent === null) {
    return warnings;
  }
  const remedy = `events: [${JSON.stringify(`0s:${awaitedEvent}`)}] would start it`;
  return [...warnings, `the document waits for an event, so it stands still; ${remedy}`];
}
