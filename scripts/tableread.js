// `npm start` and `npm run tableread`: the built command, installed and built first if need be.
import { ensureBuilt, isBuilt } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { exclusively } from './steps/lock.js';
import { fail } from './steps/run.js';

async function prepare() {
  await exclusively(async () => {
    await ensureInstalled({ dev: true });
    await ensureBuilt();
  });
}

// A finished build needs neither the build tools nor a checkout that can be written to.
await (isBuilt() ? ensureInstalled({ dev: false }) : prepare()).catch(fail);
// In this process, so that signals reach the server.
await import(new URL('../dist/server/cli/main.js', import.meta.url).href);
