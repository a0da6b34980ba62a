import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, scratchFolder } from './environment.js';

/** Every conversion resolves its options, and makes this call as it does. The tests make the call throw. */
const SOURCE = join('src', 'pipeline', 'options.ts');
const lines = readFileSync(join(ROOT, SOURCE), 'utf8').split('\n');
const CRASH_SITE = `${SOURCE}:${lines.findIndex((line) => line.includes('structuredClone(')) + 1}:`;

/** Runs Node in a new project that has the package, with a fault on the main thread or in the workers. */
function crash(packageFolder, thread, args) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(packageFolder, join(cwd, 'node_modules/micromirror'), 'junction');
  const fault = `if (require('node:worker_threads').isMainThread === ${thread === 'main'})
    globalThis.structuredClone = () => { throw new TypeError('a planted fault'); };`;
  writeFileSync(join(cwd, 'fault.cjs'), fault);
  for (const name of ['a.pgm', 'b.pgm']) writeFileSync(join(cwd, name), 'P5 1 1 255 x');
  const { status, stderr } = spawnSync(process.execPath, ['--require', './fault.cjs', ...args], {
    cwd,
    encoding: 'utf8',
  });
  expect(stderr).toContain('a planted fault');
  expect(stderr).toContain(CRASH_SITE);
  expect(status).toBe(1);
}

/** `packageFolder` returns the folder of the built package. */
export function describeStackTraces(packageFolder) {
  describe.each(['main', 'worker'])('a crash on the %s thread shows its source line', (thread) => {
    test('in the command', () => {
      const args = 'convert a.pgm b.pgm --device 8x8 --workers 1 --out planes'.split(' ');
      crash(packageFolder(), thread, [join(packageFolder(), 'dist/cli.js'), ...args]);
    });

    test.each([
      ['import', "import('micromirror/node')"],
      ['require', "Promise.resolve(require('micromirror/node'))"],
    ])('in a program that uses %s and --enable-source-maps', (_, load) => {
      const program = `${load}
        .then(({ createPool }) => createPool({ device: '8x8', workers: 1 }))
        .then((pool) => pool.convert({ data: new Uint8Array(64), width: 8, height: 8, format: 'gray' }));`;
      crash(packageFolder(), thread, ['--enable-source-maps', '--eval', program]);
    });
  });
}
