import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as node from '../../src/node/index.js';
import { CLI, ROOT, runCli, scratchFolder } from '../support/environment.js';

const CARD = join(ROOT, 'samples/test-card.png');
const device = '64x48';
const contents = (folder) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name)).toString('hex')]);
const underLimit = (limit, args, cwd) =>
  spawnSync('sh', ['-c', `ulimit ${limit}; exec "$@"`, 'sh', process.execPath, CLI, ...args], {
    cwd,
    encoding: 'utf8',
  });

function cutPicture(folder) {
  writeFileSync(join(folder, 'cut.png'), readFileSync(CARD).subarray(0, 20));
  return join(folder, 'cut.png');
}

it.skipIf(!existsSync('/dev/full')).each(['--help', 'pack --help', 'devices --json'])(
  '%s to a full disk exits 1 with one line',
  (args) => {
    const full = openSync('/dev/full', 'w');
    const { status, stderr } = spawnSync(process.execPath, [CLI, ...args.split(' ')], { stdio: [0, full, 'pipe'] });
    closeSync(full);
    expect([status, stderr.toString()]).toEqual([1, expect.stringMatching(/^[^\n]*the disk is full[^\n]*\n$/)]);
  },
);

it('a folder is refused to a second run, and free as soon as the first is killed', async () => {
  const out = join(scratchFolder(), 'out');
  const raw = ['--pixel-format', 'gray', '--size', device, '--device', device, '--workers', '0', '--out', out];
  const first = spawn(process.execPath, [CLI, 'convert', '-', ...raw]);
  onTestFinished(() => first.kill('SIGKILL'));
  first.stdin.write(new Uint8Array(64 * 48));
  while (!existsSync(join(out, 'journal.jsonl'))) await sleep(20);
  const second = () => node.generateFolder('solid', { device, out, force: true });
  await expect(second()).rejects.toThrow(`process ${first.pid}`);
  first.kill('SIGKILL');
  await once(first, 'close');
  const { manifest } = await second();
  expect(readdirSync(out).sort()).toEqual(
    [...manifest.frames[0].files, ...(manifest.files ?? []), 'manifest.json'].sort(),
  );
});

it('every reader refuses an interrupted folder, and the files in it', async () => {
  const root = scratchFolder();
  const [gray, cut, out] = ['gray', 'cut', 'out'].map((name) => join(root, name));
  await node.generateFolder('gray-code', { device, out: gray });
  const onProgress = ({ frameCount }) => {
    if (frameCount === 4) throw new Error('stop');
  };
  await expect(node.generateFolder('gray-code', { device, out: cut, onProgress })).rejects.toThrow('stop');
  const readers = [
    () => node.convertFiles(cut, { device, out }),
    () => node.convertFiles(join(cut, '*.png'), { device, out }),
    () => node.packFiles([cut], { device, out }),
    () => node.packFiles([join(cut, readdirSync(cut).at(-1))], { device, out }),
    () => node.checkFiles([cut], { device }),
    () => node.unpackFiles([cut], { out }),
    () => node.decodeFiles(cut, { patterns: gray, out }),
    () => node.decodeFiles(gray, { patterns: cut, out }),
    () => node.calibrateFiles(cut, { out }),
    () => node.mergeShards(cut, { out }),
    () => node.simulateFiles(cut, { device: 'dlp2000', out }),
    () => node.readPlanesFolder(cut),
    () => node.readPackedFolder(cut),
  ];
  for (const read of readers) await expect(read(), String(read)).rejects.toThrow(/cut is unfinished/);
  expect(existsSync(out)).toBe(false);
});

it('pack names the files that it passes over', async () => {
  const root = scratchFolder();
  mkdirSync(join(root, 'in'));
  cpSync(CARD, join(root, 'in/1.png'));
  writeFileSync(join(root, 'in/2.svg'), '<svg/>');
  const { notices } = await node.packFiles([join(root, 'in')], { device, fit: 'stretch', out: join(root, 'out') });
  expect(notices).toContain('Passed over 2.svg: not frames.');
});

describe('force keeps the earlier files', () => {
  it.each([
    ['convert', (inputs, out) => node.convertFiles(inputs, { device, out, force: true, workers: 0 })],
    ['simulate', (inputs, out) => node.simulateFiles(inputs, { device: 'dlp2000', out, force: true, captures: true })],
  ])('when a later input of %s is damaged', async (_, run) => {
    const root = scratchFolder();
    const out = join(root, 'out');
    await node.generateFolder('solid', { device, out });
    const before = contents(out);
    await expect(run([CARD, cutPicture(root)], out)).rejects.toThrow(/cut\.png/);
    expect(contents(out)).toEqual(before);
  });

  it.skipIf(process.platform !== 'linux').each([[['convert', CARD]], [['generate', 'solid', '--format', 'raw']]])(
    'when the first file of %j cannot be written',
    (command) => {
      const cwd = scratchFolder();
      runCli(['generate', 'solid', '--device', device, '--out', 'out'], { cwd });
      const before = contents(join(cwd, 'out'));
      const { status, stderr } = underLimit(
        '-f 20',
        [...command, '--device', 'dlp2000', '--out', 'out', '--force'],
        cwd,
      );
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^[^\n]*cannot be written[^\n]*\n$/)]);
      expect(contents(join(cwd, 'out'))).toEqual(before);
    },
  );
});

it.skipIf(process.platform !== 'linux')('a limit on address space gives one line with the cure, or no trouble', () => {
  const args = ['generate', 'solid', '--device', device, '--out', 'out'];
  const { status, stderr } = underLimit('-v 8000000', args, scratchFolder());
  // Later versions of Node fall back by themselves.
  expect([status, stderr]).toEqual(status === 0 ? [0, ''] : [1, expect.stringMatching(/^[^\n]*trap-handler[^\n]*\n$/)]);
});

it('generate and decode report their progress to the end', async () => {
  const root = scratchFolder();
  const [made, read] = [[], []];
  const patterns = join(root, 'gray');
  await node.generateFolder('gray-code', { device, out: patterns, onProgress: (each) => made.push(each) });
  await node.decodeFiles(patterns, { out: join(root, 'out'), onProgress: (each) => read.push(each) });
  const expected = Array.from({ length: 26 }, (_, i) => ({ frameCount: i + 1, fraction: (i + 1) / 26 }));
  expect([made, read]).toEqual([expected, expected]);
});
