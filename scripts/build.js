// `npm run build`, and with --prepare the step that npm runs after an install, before packing and for a git URL.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ensureBuilt } from './steps/build.js';
import { BUILDS_NEXT, ensureInstalled } from './steps/install.js';
import { exclusively } from './steps/lock.js';
import { fail, ROOT } from './steps/run.js';

const byNpm = process.argv.includes('--prepare');
const leftOutBuildTools =
  !existsSync(join(ROOT, 'node_modules', 'vite')) && process.env.npm_command !== 'pack';

if (!byNpm || !(process.env[BUILDS_NEXT] || leftOutBuildTools)) {
  await exclusively(async () => {
    if (!byNpm || process.env.npm_command === 'pack') await ensureInstalled({ dev: true });
    await ensureBuilt();
  }).catch(fail);
}
