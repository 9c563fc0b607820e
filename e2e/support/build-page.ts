import { ensureBuilt } from '../../scripts/steps/build.js';
import { exclusively } from '../../scripts/steps/lock.js';

/** Browser tests run on the production build, so it is made again when its sources have changed. */
export default async function buildPage(): Promise<void> {
  await exclusively(ensureBuilt);
}
