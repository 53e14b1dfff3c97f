import { defineConfig } from 'vitest/config';

// The tests of the command line, on the Windows binary under Wine.
export default defineConfig({
  test: {
    include: ['test/{windows,cli,output}/*.test.ts'],
    globalSetup: 'test/windows/setup.mjs',
    testTimeout: 180_000,
  },
});
