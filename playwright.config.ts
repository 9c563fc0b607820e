import { defineConfig } from '@playwright/test';
import { chromiumOptions, type TablereadOptions } from './e2e/fixture/index.ts';

export default defineConfig<TablereadOptions>({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  globalSetup: './e2e/support/build-page.ts',
  // The browser and the speech engines already fill two cores.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  // Audio runs in real time, and a busy machine can drop enough of it to garble a word.
  retries: process.env.CI ? 2 : 0,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: {
    launchOptions: chromiumOptions(),
    viewport: { width: 1440, height: 900 },
    screenshot: 'only-on-failure',
    // These tests change what they find, so they never use a server that TABLEREAD_URL names.
    tablereadUrl: '',
  },
});
