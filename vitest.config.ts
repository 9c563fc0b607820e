import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{server,web,e2e,scripts}/**/*.test.{ts,tsx}'],
    // Many tests run the real speech engines, which share the cores with the tests.
    maxWorkers: 2,
    testTimeout: 90_000,
    hookTimeout: 180_000,
  },
});
