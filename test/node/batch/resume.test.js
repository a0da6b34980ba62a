import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convertFiles, readPlanesFolder } from '../../../src/node/batch/index.ts';
import { CLI, runCli, scratchFolder } from '../../support/environment.js';
import {
  contentsOf,
  DEVICE,
  dyingWorkers,
  manifestOf,
  noiseFrame,
  ppmOf,
  startCli,
  until,
  writeFrames,
  y4mOf,
} from './support.js';

const INLINE = { device: DEVICE, workers: 0 };
const isPosix = process.platform !== 'win32';

function setUp(count) {
  const root = scratchFolder();
  return { root, input: writeFrames(root, count), out: join(root, 'out') };
}

/** Resumes, checks the folder against an unbroken run's, and gives the count of frames that were kept. */
async function expectResumed(input, out, options = {}) {
  const { resumedCount } = await convertFiles(input, { ...INLINE, ...options, out, resume: true });
  const unbroken = scratchFolder();
  await convertFiles(input, { ...INLINE, ...options, out: unbroken });
  expect(contentsOf(out)).toEqual(contentsOf(unbroken));
  return resumedCount;
}

describe('resume', () => {
  test('starts a run that never began', async () => {
    const { input, out } = setUp(2);
    expect(await expectResumed(input, out)).toBe(0);
  });

  test('finishes a cancelled run, which no reader takes for a whole one', async () => {
    const { input, out } = setUp(8);
    const controller = new AbortController();
    const onProgress = ({ frameCount }) => frameCount === 3 && controller.abort();
    const run = convertFiles(input, { ...INLINE, format: 'png', out, onProgress, signal: controller.signal });
    await expect(run).rejects.toMatchObject({ code: 'CANCELLED' });
    await expect(readPlanesFolder(out)).rejects.toThrow(/unfinished/);
    await expect(convertFiles(input, { ...INLINE, out })).rejects.toThrow(/unfinished conversion. Give `resume`/);
    expect(await expectResumed(input, out, { format: 'png' })).toBe(3);
  });

  test.skipIf(!isPosix).each(['SIGINT', 'SIGKILL'])('finishes a piped run after %s', async (signal) => {
    const out = join(scratchFolder(), 'out');
    const unbroken = scratchFolder();
    const args = ['convert', '-', '--device', DEVICE, '--workers', '0', '--out'];
    const { child, ended } = startCli([...args, out]);
    child.stdin.write(y4mOf(20));
    await until(() => existsSync(join(out, '000005.bin')));
    child.kill(signal);
    expect(await ended).toMatchObject({
      signal,
      stderr: expect.stringMatching(signal === 'SIGINT' ? /--resume/ : /^$/),
    });

    const { stdout } = runCli([...args, out, '--resume', '--json'], { input: y4mOf(30) });
    expect(JSON.parse(stdout).resumedCount).toBeGreaterThanOrEqual(5);
    runCli([...args, unbroken], { input: y4mOf(30) });
    expect(contentsOf(out)).toEqual(contentsOf(unbroken));
  });

  test.skipIf(!isPosix)('finishes after the disk took only part of a write', async () => {
    const { input, out } = setUp(40);
    const command = [process.execPath, CLI, 'convert', input, '--device', DEVICE, '--workers', '0', '--out', out];
    const { status, stderr } = spawnSync('bash', ['-c', 'ulimit -f 5; exec "$@"', '-', ...command], {
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot be written/)]);
    expect(await expectResumed(input, out)).toBeGreaterThan(0);
  });

  test("finishes after a worker's death, which not even --keep-going rides over", async () => {
    const { root, input, out } = setUp(12);
    const args = ['convert', input, '--device', DEVICE, '--workers', '2', '--keep-going', '--out', out];
    const { status, stderr } = runCli(args, { env: dyingWorkers(root, 4), timeout: 60_000 });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/A worker stopped/)]);
    await expectResumed(input, out);
  });

  test('redoes changed sources and damaged files, drops removed sources, and leaves the rest', async () => {
    const { input, out } = setUp(6);
    await convertFiles(input, { ...INLINE, out });
    const untouched = statSync(join(out, '000000.bin')).ino;
    writeFileSync(join(input, 'f1.ppm'), ppmOf(noiseFrame(99)));
    truncateSync(join(out, '000002.bin'), 10);
    rmSync(join(out, '000003.bin'));
    rmSync(join(input, 'f5.ppm'));
    expect(await expectResumed(input, out)).toBe(2);
    expect(statSync(join(out, '000000.bin')).ino).toBe(untouched);
  });

  test('refuses changed options, naming them, and changes nothing', async () => {
    const { input, out } = setUp(2);
    await convertFiles(input, { ...INLINE, out });
    const before = contentsOf(out);
    const changed = { depth: 4, format: 'png', shard: { number: 1, count: 2 } };
    await expect(convertFiles(input, { ...INLINE, ...changed, out, resume: true })).rejects.toThrow(
      '`depth` is 4, not 8; `format` is "png", not "raw"; `shard` is 1/2, not unset',
    );
    expect(contentsOf(out)).toEqual(before);
  });
});

describe('a bad frame', () => {
  test('is named and stops the run, which resumes once it is mended', async () => {
    const { input, out } = setUp(5);
    truncateSync(join(input, 'f2.ppm'), 100);
    await expect(convertFiles(input, { ...INLINE, out })).rejects.toThrow(/f2\.ppm: /);
    expect(existsSync(join(out, 'manifest.json'))).toBe(false);
    writeFileSync(join(input, 'f2.ppm'), ppmOf(noiseFrame(2)));
    expect(await expectResumed(input, out)).toBe(2);
  });

  test('with --keep-going leaves a gap, moves no other frame, and exits 1', async () => {
    const { root, input, out } = setUp(5);
    truncateSync(join(input, 'f0.ppm'), 0);
    truncateSync(join(input, 'f3.ppm'), 100);
    const { status, stderr } = runCli(['convert', input, '--device', DEVICE, '--keep-going', '--out', out]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/f0\.ppm[^]*f3\.ppm/)]);
    const { frames, gaps } = manifestOf(out);
    expect(frames.map(({ index }) => index)).toEqual([1, 2, 4]);
    expect(gaps).toMatchObject([
      { index: 0, source: 'f0.ppm' },
      { index: 3, code: 'TRUNCATED', message: expect.stringMatching(/^f3\.ppm: /) },
    ]);
    writeFrames(root, 5);
    expect(await expectResumed(input, out)).toBe(3);
  });

  test('is recorded even where rate conversion would have dropped it', async () => {
    const { input, out } = setUp(4);
    truncateSync(join(input, 'f1.ppm'), 0);
    const { gaps, frameCount } = await convertFiles(input, { ...INLINE, out, keepGoing: true, sourceFps: 60, fps: 30 });
    expect([frameCount, gaps.map(({ index, source }) => [index, source])]).toEqual([2, [[undefined, 'f1.ppm']]]);
  });
});
