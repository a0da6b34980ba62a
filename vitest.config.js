import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { defineConfig } from 'vitest/config';
import { embedWasm } from './vite.config.js';

const ROOT = fileURLToPath(new URL('.', import.meta.url));

/** These need a browser, an install or the docs, or their name says that they take many seconds. */
const LONG_PATH = /^test\/(browser|docs|package|page)\/|\.slow\.test\./;
const STARTS_COMMAND = /\b(runCli|startCli|CLI)\b/;
const USES_MOCKS = /\bvi\.\w/;

/** Sorts a test file by its path and its text. `npm run test:quick` runs the two quick projects. */
function projectOf(file) {
  if (LONG_PATH.test(file)) return 'long';
  const text = readFileSync(join(ROOT, file), 'utf8');
  if (file.startsWith('test/cli/') || STARTS_COMMAND.test(text)) return 'with-command';
  return USES_MOCKS.test(text) ? 'quick-mocked' : 'quick';
}

const files = globSync('test/**/*.test.{js,ts}', { cwd: ROOT });
const project = (name) => ({
  plugins: [embedWasm],
  test: {
    name,
    // Quick files share a process, so that the sources load once. A mock would leak from one file to the next.
    isolate: name !== 'quick',
    include: files.filter((file) => projectOf(file) === name),
    setupFiles: ['test/support/setup.js'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});

export default defineConfig({
  test: {
    // Vitest starts projects in the order of their names, so the short files fill the cores at the end.
    projects: ['long', 'quick', 'quick-mocked', 'with-command'].map(project),
    maxWorkers: '100%',
  },
});
