import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/environment.js';

const NPM = '#!/bin/sh\necho "$@" >> calls && cp src/main.ts dist/main.js\n';

test.skipIf(process.platform === 'win32')('it builds again only after a change, or after a build that failed', () => {
  const cwd = scratchFolder();
  const write = (path, text) => writeFileSync(join(cwd, path), text, { mode: 0o755 });
  for (const folder of ['bin', 'build', 'dist', 'src']) mkdirSync(join(cwd, folder));
  write('bin/npm', NPM);
  const env = { ...process.env, PATH: join(cwd, 'bin') + delimiter + process.env.PATH };
  function prepare() {
    write('calls', '');
    const { status } = spawnSync(process.execPath, [join(ROOT, 'scripts/build-if-changed.js')], { cwd, env });
    return [status, readFileSync(join(cwd, 'calls'), 'utf8')];
  }

  const changes = [
    () => write('src/main.ts', 'first'),
    () => write('src/main.ts', 'other'),
    () => write('tsconfig.json', '{}'),
    () => rmSync(join(cwd, 'dist/main.js')),
  ];
  for (const change of changes) {
    change();
    expect(prepare(), String(change)).toEqual([0, 'run build\n']);
    expect(prepare(), String(change)).toEqual([0, '']);
  }
  rmSync(join(cwd, 'src/main.ts'));
  for (let i = 0; i < 2; i++) expect(prepare()).toEqual([1, 'run build\n']);
});
