// Runs the Python package's own tests, and installs it as a user would.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findPython } from '../../bench/find-python.js';
import { CLI, ROOT, scratchFolder } from '../support/environment.js';

const PACKAGE = join(ROOT, 'python');

/** Where the tools are required, a missing one fails the run rather than skips. */
function pythonWith(modules) {
  const python = findPython(modules);
  if (!python && process.env.MICROMIRROR_REQUIRE_TOOLS) throw new Error(`Python with ${modules} is required.`);
  return python;
}

function run(python, args, cwd, variables) {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1', ...variables };
  const { status, stdout, stderr } = spawnSync(python, args, { cwd, env, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout.trim();
}

const tester = pythonWith('numpy, pytest');
const installer = pythonWith('numpy, setuptools, wheel, pip');

it.skipIf(!tester).each(['test_engine.py', 'test_calls.py', 'test_process.py'])(
  '%s passes (needs Python with NumPy and pytest)',
  (file) => {
    const args = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', join('tests', file)];
    expect(run(tester, args, PACKAGE, { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1' })).toMatch(/\d+ passed/);
  },
);

it.skipIf(!installer)('pip installs it offline, with its types (needs Python with NumPy, pip and wheel)', () => {
  const folder = scratchFolder();
  cpSync(PACKAGE, join(folder, 'python'), { recursive: true });
  const offline = ['--no-build-isolation', '--no-index', '--no-deps', '--no-cache-dir'];
  run(installer, ['-m', 'pip', 'install', ...offline, '--target', 'site', './python'], folder);
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const path of ['micromirror/py.typed', `micromirror-${version}.dist-info`]) {
    expect(existsSync(join(folder, 'site', path)), path).toBe(true);
  }
  const program = 'import micromirror; print(micromirror.hologram("lg:0,1", device="64x48").planes.shape)';
  const variables = { PYTHONPATH: join(folder, 'site'), MICROMIRROR_COMMAND: CLI };
  expect(run(installer, ['-c', program], folder, variables)).toBe('(1, 1, 48, 8)');
});
