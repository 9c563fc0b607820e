import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const root = fileURLToPath(new URL('../..', import.meta.url));

function changedSince(time: number, folder: string): boolean {
  const files = readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' });
  return files.some((file) => statSync(join(root, folder, file)).mtimeMs > time);
}

/** Browser tests run on the production build, so it is made again when its sources have changed. */
export default async function buildPage(): Promise<void> {
  const page = join(root, 'dist/web/index.html');
  const builtAt = existsSync(page) ? statSync(page).mtimeMs : 0;
  if (['web', 'server/schema', 'server/audio'].some((folder) => changedSince(builtAt, folder))) {
    await build({ configFile: join(root, 'vite.config.ts'), logLevel: 'warn' });
  }
}
