// Compares two documents over time, however each is written.

import { ABORTABLE, DRAW, argumentsOf } from './arguments.js';
import type { Contents } from './bytes.js';
import * as check from './checks.js';
import { SvgDocument } from './document.js';
import { runJob } from './jobs/pool.js';
import type { Loaded } from './loaded.js';
import { load } from './loading.js';
import type { DiffOptions } from './options.js';
import type { Difference } from './values.js';

const DIFF = { ...ABORTABLE, exact: check.flag };

/** Compares two documents until both have ended, or their loops have come round together. */
export async function diff(
  a: SvgDocument | Contents,
  b: SvgDocument | Contents,
  options: DiffOptions = {},
): Promise<Difference> {
  check.refuseUnknown(options, DIFF, DRAW);
  const { exact = false } = check.pick(options, DIFF);
  const job = { kind: 'diff', draw: argumentsOf(options, DRAW), exact } as const;

  const { signal } = options;
  const loaded = async (side: SvgDocument | Contents): Promise<Loaded> =>
    (side instanceof SvgDocument ? side : await load(side, { signal })).loaded;

  const result = await runJob(job, await Promise.all([loaded(a), loaded(b)]), signal);
  return JSON.parse(result.json) as Difference;
}
