// From contents or a location, and options, to a document.

import { unlessAborted } from './aborting.js';
import { LOAD } from './arguments.js';
import { type Contents, bytesOf } from './bytes.js';
import * as check from './checks.js';
import { SvgDocument } from './document.js';
import { ArgumentError, ParseError } from './errors.js';
import type { EventArgument } from './events.js';
import { Loaded } from './loaded.js';
import type { LinkReader, LoadOptions } from './options.js';
import { type OpenedFile, asFolder, platform } from './platform.js';
import type { Warning } from './values.js';

type CheckedOptions = check.Checked<typeof LOAD>;

/**
 * Loads a document from its text or its bytes, compressed or not. It can read other files only
 * through `links` or `resources`.
 */
export async function load(contents: Contents, options: LoadOptions = {}): Promise<SvgDocument> {
  const checked = checkOptions(options);
  if (typeof contents === 'string' && /^[^<]*\.svgz?$/i.test(contents)) {
    throw new ParseError('load() takes the text of a document; open() takes a path or a URL');
  }

  const bytes = await unlessAborted(bytesOf(contents, 'contents'), options.signal);
  return loadFile({ bytes }, checked, options);
}

/**
 * Loads an `.svg` or `.svgz` file: a path in Node, and a URL in a browser. Either may end in a
 * `#fragment`. Its links may lead into its own folder, and no further.
 */
export async function open(
  location: string | URL,
  options: LoadOptions = {},
): Promise<SvgDocument> {
  const checked = checkOptions(options);
  const reading = platform().readDocument(check.location(location, 'location'), options.signal);
  return loadFile(await unlessAborted(reading, options.signal), checked, options);
}

function checkOptions(options: LoadOptions): CheckedOptions {
  check.refuseUnknown(options, LOAD);
  return check.pick(options, LOAD);
}

async function loadFile(
  file: Partial<OpenedFile> & { bytes: Uint8Array },
  checked: CheckedOptions,
  { links, signal, onWarning }: LoadOptions,
): Promise<SvgDocument> {
  const name = checked.name ?? file.name;
  const fonts = Promise.all((checked.fonts ?? []).map((font) => bytesOf(font, 'fonts')));

  const loaded = new Loaded({
    bytes: file.bytes,
    fonts: await unlessAborted(fonts, signal),
    arguments: loadArguments(checked, name, file.fragment ?? checked.fragment),
    links: new Map(),
  });
  await loaded.complete(links ?? folderReader(file.folder, checked.resources), signal);

  const warn = onWarning ?? ((warning: Warning) => warnOnConsole(name, warning));
  const document = new SvgDocument(loaded, warn);
  for (const warning of document.warnings.filter(({ portability }) => !portability)) {
    warn(warning);
  }
  return document;
}

/** `LoadArguments` of `wasm/options.rs`, as JSON. */
function loadArguments(
  checked: CheckedOptions,
  name: string | undefined,
  fragment: string | undefined,
): string {
  const { color, colorScheme, stylesheet, reducedMotion, lang, select } = checked;
  const { fontFiles } = platform();

  const folders = (checked.fontDir ?? []).map((folder) => {
    if (!fontFiles) {
      throw new ArgumentError('`fontDir` needs Node; give the bytes of each font as `fonts`');
    }
    return fontFiles.folderOf(folder);
  });

  return JSON.stringify({
    ...{ name, fragment, color, colorScheme, stylesheet, reducedMotion, lang, select },
    values: valuesOf(checked),
    fontSearch: { folders, system: checked.systemFonts ?? true },
  });
}

/** The values from outside, each as the event that would set it. */
function valuesOf(checked: CheckedOptions): EventArgument[] {
  const values: EventArgument[] = [];
  for (const [id, value] of checked.text ?? []) {
    values.push({ type: 'text', id, value });
  }
  for (const [id, attributes] of checked.set ?? []) {
    for (const [name, value] of attributes) {
      values.push({ type: 'set', id, name, value });
    }
  }
  for (const [name, value] of checked.var ?? []) {
    values.push({ type: 'var', name, value });
  }
  return values;
}

function folderReader(own: URL | undefined, resources: string | URL | undefined): LinkReader {
  const allowed = resources === undefined ? own : asFolder(platform().urlOf(resources));
  if (!allowed) {
    return () => {
      throw new Error('no folder is allowed (see `resources` and `links`)');
    };
  }
  return platform().linkReader(own ?? allowed, allowed);
}

function warnOnConsole(name: string | undefined, { line, column, message }: Warning): void {
  const printableName = name?.replace(/\p{Control}/gu, '\ufffd');
  const place = [printableName, line, column].filter((part) => part !== undefined && part !== null);
  console.warn('%s', ['svgplay', place.join(':'), message].filter(Boolean).join(': '));
}
