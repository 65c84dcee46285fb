import { defineConfig } from 'vitest/config';
import { BUILT, builtModules } from './test/built.js';

// Generous limits: they catch a hang, and never measure speed.
const shared = { testTimeout: 180_000, hookTimeout: 180_000, server: { deps: { external: [BUILT] } } };
const project = (test: object) => ({ plugins: builtModules(), test: { ...test, ...shared } });

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // Files share a process, and so its loaded and compiled code. A test puts back whatever it changes there.
      project({ name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/system/**'], isolate: false }),
      project({ name: 'system', include: ['test/system/**/*.test.ts'] }),
    ],
  },
});
