// Checks of what callers give, since JavaScript enforces no types.

import { ArgumentError } from './errors.js';

/** Returns a value as the WebAssembly half takes it, or throws an error that says `name`. */
export type Check<T = unknown> = (value: unknown, name: string) => T;

/** A check for each option of a kind. */
export type Checks<Options> = { readonly [Name in keyof Options]-?: Check };

/** What those checks make of some options. */
export type Checked<C extends Record<string, Check>> = { [Name in keyof C]?: ReturnType<C[Name]> };

const BYTE_UNITS = new Map([
  ['', 1],
  ['k', 1e3],
  ['m', 1e6],
  ['g', 1e9],
  ['ki', 2 ** 10],
  ['mi', 2 ** 20],
  ['gi', 2 ** 30],
]);

export function refuse(value: unknown, name: string, expected: string): never {
  throw new ArgumentError(`\`${name}\` must be ${expected}, not ${describe(value)}`);
}

function describe(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value.slice(0, 40));
    case 'function':
      return 'a function';
    case 'object':
      return value === null ? 'null' : Array.isArray(value) ? 'that array' : 'that object';
    default:
      return String(value);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Fails if there is an option that none of the groups has. */
export function refuseUnknown(options: unknown, ...groups: Record<string, Check>[]): void {
  if (!isRecord(options)) {
    refuse(options, 'options', 'an object');
  }

  const known = groups.flatMap((group) => Object.keys(group));
  for (const name of Object.keys(options)) {
    if (!known.includes(name) && options[name] !== undefined) {
      const remedy = `the options here are ${known.sort().join(', ')}`;
      throw new ArgumentError(`there is no option ${describe(name)}; ${remedy}`);
    }
  }
}

/** The options of one group. One that is `null` or `undefined` is left to its default. */
export function pick<C extends Record<string, Check>>(options: object, checks: C): Checked<C> {
  const picked: Record<string, unknown> = {};
  for (const [name, check] of Object.entries(checks)) {
    const value: unknown = Reflect.get(options, name);
    if (value !== undefined && value !== null) {
      picked[name] = check(value, name);
    }
  }
  return picked as Checked<C>;
}

export function text(value: unknown, name: string): string {
  if (typeof value !== 'string') {
    refuse(value, name, 'a string');
  }
  // Half of a surrogate pair has no UTF-8.
  return value.replace(/\p{Surrogate}/gu, '\ufffd');
}

export function textOrNumber(value: unknown, name: string): string {
  return typeof value === 'number' ? String(number(value, name)) : text(value, name);
}

export function flag(value: unknown, name: string): boolean {
  return typeof value === 'boolean' ? value : refuse(value, name, 'true or false');
}

export function number(value: unknown, name: string): number {
  return Number.isFinite(value) ? (value as number) : refuse(value, name, 'a finite number');
}

export function wholeNumber(least: number, most: number): Check<number> {
  return (value, name) =>
    typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most
      ? value
      : refuse(value, name, `a whole number from ${least} to ${most}`);
}

export function time(value: unknown, name: string): number | string {
  if (typeof value === 'number' && value >= 0 && value < Infinity) {
    return value;
  }
  return typeof value === 'string'
    ? text(value, name)
    : refuse(value, name, "seconds from 0, or a string such as '250ms'");
}

export function byteCount(value: unknown, name: string): number {
  const written = typeof value === 'number' || typeof value === 'string' ? String(value) : '';
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]i?)?b?$/i.exec(written.trim()) ?? [];

  const bytes = Math.round(Number(amount) * (BYTE_UNITS.get(unit.toLowerCase()) ?? 1));
  return Number.isSafeInteger(bytes) ? bytes : refuse(value, name, "like 5000, '256kB' or '64KiB'");
}

export function oneOf<Word extends string>(...words: Word[]): Check<Word> {
  return (value, name) =>
    words.find((word) => word === value) ?? refuse(value, name, `one of '${words.join("', '")}'`);
}

/** One value, or an array of them. */
export function several<T>(check: Check<T>): Check<T[]> {
  return (value, name) => (Array.isArray(value) ? value : [value]).map((one) => check(one, name));
}

export function arrayOf<T>(length: number, check: Check<T>): Check<T[]> {
  return (value, name) =>
    Array.isArray(value) && value.length === length
      ? several(check)(value, name)
      : refuse(value, name, `an array of ${length} numbers`);
}

/** An object or a `Map`, as its keys and values. */
export function entriesOf<T>(check: Check<T>): Check<[string, T][]> {
  return (value, name) => {
    if (!isRecord(value)) {
      refuse(value, name, 'an object');
    }
    const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
    return entries.map(([key, one]) => [text(key, name), check(one, `${name}.${String(key)}`)]);
  };
}

export function callback(value: unknown, name: string): unknown {
  return typeof value === 'function' ? value : refuse(value, name, 'a function');
}

export function signal(value: unknown, name: string): unknown {
  const isSignal = isRecord(value) && 'throwIfAborted' in value;
  return isSignal ? value : refuse(value, name, 'an AbortSignal');
}

export function location(value: unknown, name: string): string | URL {
  const isLocation = typeof value === 'string' || value instanceof URL;
  return isLocation ? value : refuse(value, name, 'a string or a URL');
}
