import { spawnSync } from 'node:child_process';
import { readdirSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convertFiles } from '../../../src/node/batch/index.ts';
import { CLI, randomBytes, runCli, scratchFolder } from '../../support/environment.js';
import { contentsOf, DEVICE, manifestOf, writeFrames, y4mOf } from './support.js';

const INLINE = { device: DEVICE, workers: 0 };

function fileOf(bytes) {
  const path = join(scratchFolder(), 'clip');
  writeFileSync(path, bytes);
  return path;
}

test('frames that are larger than a pipe, and shown twice or not at all, equal those read from a file', async () => {
  const bytes = randomBytes(9 * 200 * 150 * 3, 1);
  const flags = '--pixel-format rgb24 --size 200x150 --stereo frame-sequential --source-fps 60 --fps 100'.split(' ');
  const [piped, read] = ['-', fileOf(bytes)].map((input) => {
    const out = scratchFolder();
    runCli(['convert', input, '--device', DEVICE, '--workers', '1', ...flags, '--out', out], { input: bytes });
    return { ...contentsOf(out), 'manifest.json': manifestOf(out).frames.map(({ sourceHash }) => sourceHash) };
  });
  expect(piped['manifest.json'].length).toBeGreaterThan(12);
  expect(piped).toEqual(read);
});

test('a file that is cut short gives its whole frames, and says where it ended', async () => {
  const bytes = y4mOf(3).subarray(0, -10);
  const { frameCount, gaps } = await convertFiles(fileOf(bytes), { ...INLINE, keepGoing: true, out: scratchFolder() });
  expect([frameCount, gaps]).toMatchObject([
    2,
    [{ code: 'TRUNCATED', message: expect.stringMatching(`${bytes.length}`) }],
  ]);
});

test('a file that is replaced during the run is not mixed with the old one', async () => {
  const [input, other] = [fileOf(y4mOf(9)), fileOf(y4mOf(9))];
  const onProgress = ({ frameCount }) => frameCount === 1 && renameSync(other, input);
  await expect(convertFiles(input, { ...INLINE, onProgress, out: scratchFolder() })).rejects.toThrow(/replaced/);
});

test('a run with no workers lets the event loop turn, so that it can be stopped from outside', async () => {
  const controller = new AbortController();
  const onProgress = ({ frameCount }) => frameCount === 2 && setImmediate(() => controller.abort());
  const options = { ...INLINE, onProgress, signal: controller.signal, out: scratchFolder() };
  await expect(convertFiles(fileOf(y4mOf(40)), options)).rejects.toThrow(/stopped/);
});

test('workers leave no folder when the first frame is bad', () => {
  const [input, parent] = [writeFrames(scratchFolder(), 20), scratchFolder()];
  truncateSync(join(input, readdirSync(input).sort()[0]), 100);
  const { status } = runCli(['convert', input, '--device', DEVICE, '--workers', '2', '--out', join(parent, 'planes')]);
  expect([status, readdirSync(parent)]).toEqual([1, []]);
});

test('workers leave nothing of the frames after a bad one', () => {
  const [input, out] = [writeFrames(scratchFolder(), 20), scratchFolder()];
  truncateSync(join(input, 'f12.ppm'), 100);
  expect(runCli(['convert', input, '--device', DEVICE, '--workers', '2', '--out', out]).status).toBe(1);
  const frames = Array.from({ length: 12 }, (_, i) => `${String(i).padStart(6, '0')}.bin`);
  expect(readdirSync(out).sort()).toEqual(['.micromirror-unfinished', ...frames, 'journal.jsonl']);
});

test.skipIf(process.platform === 'win32').each([
  ['the last planes', () => ['convert', fileOf(y4mOf(1)), '--device', DEVICE, '--workers', '0', '--out', '-']],
  ['a result', () => ['devices', '--json']],
])('a short write of %s to standard output is exit 1 with one line', (_, argsOf) => {
  const args = ['-c', 'ulimit -f 1; exec "$@" > out', '-', process.execPath, CLI, ...argsOf()];
  const { status, stderr } = spawnSync('bash', args, { cwd: scratchFolder(), encoding: 'utf8' });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*Standard output cannot be written.*\n$/)]);
});
