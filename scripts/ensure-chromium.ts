import { existsSync, readFileSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { findChromium } from '../e2e/fixture/chromium.ts';
import { fail, step, tool } from './steps/run.js';

/** Ubuntu's package is only a pointer to a snap, so it takes Playwright's build. */
const canUseApt =
  process.getuid?.() === 0 &&
  existsSync('/etc/os-release') &&
  /^ID=debian$/m.test(readFileSync('/etc/os-release', 'utf8'));

async function install(): Promise<void> {
  if (!canUseApt)
    return step('Downloading Chromium', [...tool('@playwright/test', 'playwright'), 'install', 'chromium']);
  const env = { DEBIAN_FRONTEND: 'noninteractive' };
  await step('Updating the list of system packages', ['apt-get', 'update', '-qq'], { env });
  await step(
    'Installing Chromium',
    ['apt-get', 'install', '-y', '-qq', '--no-install-recommends', 'chromium'],
    { env },
  );
}

if (!findChromium() && !existsSync(chromium.executablePath())) {
  await install().catch((error) =>
    fail(new Error(`${error.message} Install Chromium or Chrome, or set TABLEREAD_CHROMIUM to its path.`)),
  );
}
