import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import sharp from 'sharp';
import { expect } from 'vitest';
import { createEngine } from '../../dist/index.js';
import { readImage, readPlanesFolder } from '../../dist/node.js';
import { sha256 } from '../browser/support.js';
import { ROOT } from '../support/environment.js';

/** A build and an install, on cores that other test files share. */
export const INSTALL_TIMEOUT_MS = 900_000;

const NEVER_COPIED = /^(\.git|node_modules|out|test)$/;
const BUILT = /^(dist|build.(?!\.gitignore$).+)$/;
/** What `npm test` and vitest add, and a user's shell would not have. */
const INHERITED = /^(npm_(package|lifecycle|command|config_(local_)?prefix)|NODE_ENV$|NODE_PATH$|VITEST|INIT_CWD$)/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));

export function createPlace() {
  return realpathSync(mkdtempSync(join(tmpdir(), 'micromirror-')));
}

/** Resolves to the output, or rejects with it. It does not block, so that this process's servers can answer. */
export function run(cwd, program, ...args) {
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve({ stdout, stderr }),
    );
  });
}

/** Copies this checkout. Packing may build, which must not disturb the dist/ that other tests are reading. */
export function copySources(folder, { withBuild = false } = {}) {
  const isCopied = (path) => !NEVER_COPIED.test(path) && (withBuild || !BUILT.test(path));
  cpSync(ROOT, folder, { recursive: true, filter: (path) => isCopied(relative(ROOT, path)) });
  return folder;
}

export function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
}

export function install(folder, ...args) {
  writeFiles(folder, { 'package.json': '{ "private": true, "type": "module" }' });
  return run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);
}

/** A small job, as text for the programs that tests write. */
export const OPTIONS = "{ device: '70x40', depth: 3, dither: 'floyd-steinberg' }";
export const FRAME =
  "{ data: Uint8Array.from({ length: 33 * 21 * 3 }, (_, i) => i * i), width: 33, height: 21, format: 'rgb24' }";

/** That job's planes, from this checkout. */
export async function expectedPlanes() {
  const [options, frame] = new Function(`return [${OPTIONS}, ${FRAME}];`)();
  return (await createEngine(options)).convert(frame).data.join();
}

/** Runs an installed command on a JPEG, with workers. */
export async function expectToConvertPhotograph(command, folder) {
  const photograph = join(folder, 'photograph.jpg');
  await sharp(join(ROOT, 'samples/dim-scene.png')).jpeg().toFile(photograph);
  await run(folder, command, 'convert', photograph, photograph, '--device=dlp2000', '--workers=2', '--out=planes');
  const expected = (await createEngine({ device: 'dlp2000' })).convert((await readImage(photograph))[0]);
  const written = await (await readPlanesFolder(join(folder, 'planes'))).readFrame(0);
  expect(sha256(written.data)).toBe(sha256(expected.data));
}

export async function expectToLoadBothWays(folder) {
  const body = `const frame = ${FRAME};
    Promise.all([createEngine(${OPTIONS}), createPool({ ...${OPTIONS}, workers: 1 })]).then(async ([engine, pool]) => {
      console.log(engine.convert(frame).data.join() + ' ' + (await pool.convert(frame)).data.join());
    });`;
  writeFiles(folder, {
    'load.mjs': `import { createEngine } from 'micromirror'; import { createPool } from 'micromirror/node'; ${body}`,
    'load.cjs': `const { createEngine } = require('micromirror'), { createPool } = require('micromirror/node'); ${body}`,
  });
  const planes = await expectedPlanes();
  for (const script of ['load.mjs', 'load.cjs']) {
    const output = await run(tmpdir(), process.execPath, join(folder, script));
    expect(output, script).toEqual({ stdout: `${planes} ${planes}\n`, stderr: '' });
  }
}
