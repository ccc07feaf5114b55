// What a user or a program can do to a document.

import * as check from './checks.js';

/** Seconds, or text such as `'250ms'`. Where a frame is asked for, `'50%'` is half of the clip. */
export type Time = number | string;

/** Positions are in the pixels of a frame, and the pointer first moves there. */
export type EventFields =
  | { type: 'move' | 'down' | 'up' | 'click'; x: number; y: number }
  /** The pointer moves onto the element with an id, wherever that is, and perhaps clicks. */
  | { type: 'hover' | 'click'; id: string }
  | { type: 'leave' }
  /** A character is typed, for `accessKey()`. */
  | { type: 'key'; key: string }
  /** `beginElement()` or `endElement()` on an animation. */
  | { type: 'begin' | 'end'; id: string }
  /** Replaces an element's text. The value is never read as markup. */
  | { type: 'text'; id: string; value: string | number }
  /** Sets an attribute or a property. Transitions start from it. */
  | { type: 'set'; id: string; name: string; value: string | number }
  /** Sets a custom property on the root. */
  | { type: 'var'; name: string; value: string | number };

/** An object, or a string as the command line writes it, such as `'click#start'`. */
export type DocumentEvent = EventFields | string;

/** An event with its time, or a string such as `'1.5s:click#start'`. */
export type TimedEvent = (EventFields & { time: Time }) | string;

/**
 * An event as `wasm/events.rs` reads it.
 * @internal
 */
export type EventArgument = Record<string, string | number>;

const POSITION = { x: check.number, y: check.number };
const ID = { id: check.text };
const VALUE = { value: check.textOrNumber };
const NAME = { name: check.text };

const FIELDS = {
  move: POSITION,
  down: POSITION,
  up: POSITION,
  click: POSITION,
  hover: ID,
  leave: {},
  key: { key: check.text },
  begin: ID,
  end: ID,
  text: { ...ID, ...VALUE },
  set: { ...ID, ...NAME, ...VALUE },
  var: { ...NAME, ...VALUE },
} satisfies Record<EventFields['type'], unknown>;

const checkType = check.oneOf(...(Object.keys(FIELDS) as EventFields['type'][]));

/** @internal */
export function checkEvent(value: unknown, name: string): EventArgument {
  if (typeof value === 'string') {
    return { type: 'written', value: check.text(value, name) };
  }
  if (!check.isRecord(value)) {
    check.refuse(value, name, "like { type: 'click', id: 'start' }");
  }

  const type = checkType(value.type, `${name}.type`);
  const fields: Record<string, check.Check<string | number>> = type === 'click' && 'id' in value
    ? ID
    : FIELDS[type];

  const event: EventArgument = { type };
  for (const [field, checkField] of Object.entries(fields)) {
    event[field] = checkField(value[field], `${name}.${field}`);
  }
  return event;
}

/** @internal */
export function checkTimedEvent(value: unknown, name: string): EventArgument {
  const event = checkEvent(value, name);
  return check.isRecord(value) ? { ...event, time: check.time(value.time, `${name}.time`) } : event;
}
