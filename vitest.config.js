import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { defineConfig } from 'vitest/config';
import { wasmAsBase64 } from './vite.config.js';

const ROOT = fileURLToPath(new URL('.', import.meta.url));

/** `npm run test:quick` leaves out the folders that need a browser, an install or the docs, and any `*.slow.test.js`. */
const SLOW = /^test\/(browser|docs|package|page)\/|\.slow\.test\./;
/** Quick files share a process, so that the sources load once. One that uses `vi` gets its own, for its mocks. */
const MOCKS = /\bvi\.\w/;

function projectOf(file) {
  if (SLOW.test(file)) return 'long';
  return MOCKS.test(readFileSync(join(ROOT, file), 'utf8')) ? 'quick-mocked' : 'quick';
}

const files = globSync('test/**/*.test.{js,ts}', { cwd: ROOT });
const project = (name, isolate) => ({
  extends: true,
  test: { name, isolate, include: files.filter((file) => projectOf(file) === name) },
});

export default defineConfig({
  plugins: [wasmAsBase64],
  test: {
    // Vitest starts projects in the order of their names, so the short files fill the cores at the end.
    projects: [project('long', true), project('quick', false), project('quick-mocked', true)],
    maxWorkers: '100%',
    setupFiles: ['test/support/setup.js'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
