import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** True under tsx and Vitest; false in the build, which sits one folder deeper, in dist/. */
export const runsFromSource = import.meta.url.endsWith('.ts');

const root = fileURLToPath(new URL(runsFromSource ? '../..' : '../../..', import.meta.url));

/** A path inside the Tableread package, wherever it is installed. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}
