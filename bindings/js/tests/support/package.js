import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of the package under test. */
export const PACKAGE = dirname(fileURLToPath(import.meta.resolve('svgplay/package.json')));

export function packageFiles() {
  const folder = join(PACKAGE, 'dist');
  return readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
}
