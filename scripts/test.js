// `npm test`: every check, on a fresh clone.
import { ensureBuilt } from './steps/build.js';
import { ensureInstalled } from './steps/install.js';
import { exclusively } from './steps/lock.js';
import { fail, npm, step, tool } from './steps/run.js';

await exclusively(async () => {
  await ensureInstalled({ dev: true });
  await ensureBuilt();
}).catch(fail);

/** @type {string[]} */
const failures = [];
/** @param {Parameters<typeof step>} check */
const attempt = (...check) => step(...check).catch((error) => void failures.push(error.message));

await attempt('Lint', npm('run', '--silent', 'lint'));
await attempt('Types', npm('run', '--silent', 'typecheck'));
await attempt('Finding Chromium', [...tool('tsx'), 'scripts/ensure-chromium.ts']);
await attempt('Unit tests', npm('run', '--silent', 'test:unit'), { talkative: true });
await attempt('Browser tests', npm('run', '--silent', 'test:browser'), { talkative: true });

if (failures.length > 0) fail(new Error(failures.join('\n✗ ')));
console.log('All checks passed.');
