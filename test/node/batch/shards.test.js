import { execFileSync } from 'node:child_process';
import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convertFiles, mergeShards } from '../../../src/node/batch/index.ts';
import { CLI, hasTool, runCli, scratchFolder } from '../../support/environment.js';
import { contentsOf, DEVICE, writeFrames, y4mOf } from './support.js';

const INLINE = { device: DEVICE, depth: 2, workers: 0 };

async function convertShard(input, number, count, options) {
  return (await convertFiles(input, { ...INLINE, ...options, shard: { number, count }, out: scratchFolder() })).out;
}

test.each([
  ['stills in more shards than frames', 7, { format: 'png' }],
  ['fields, eyes and a rate', 3, { sourceFps: 24, fps: 110, stereo: 'side-by-side', deinterlace: 'top-first' }],
  ['gaps', 2, { keepGoing: true, repeat: 2 }],
])('merged shards equal a single run: %s', async (_, count, options) => {
  // Each machine has the inputs under a path of its own.
  const copyOfInputs = () => {
    const input = writeFrames(scratchFolder(), 3);
    writeFileSync(join(input, 'clip.y4m'), y4mOf(2));
    if (options.keepGoing) truncateSync(join(input, 'f1.ppm'), 50);
    return input;
  };
  const [single, merged] = [scratchFolder(), scratchFolder()];
  await convertFiles(copyOfInputs(), { ...INLINE, ...options, out: single });
  const shards = [];
  for (let number = count; number > 0; number--)
    shards.push(await convertShard(copyOfInputs(), number, count, options));
  await mergeShards(shards, { out: merged });
  expect(contentsOf(merged)).toEqual(contentsOf(single));
});

describe('merge refuses', () => {
  const cut = (folder) => (truncateSync(join(folder, '000001.bin'), 3), folder);
  test.each([
    ['a missing shard', () => [], /Shard 2\/2 is missing/],
    ['a shard twice', (input) => [convertShard(input, 1, 2)], /both shard 1\/2/],
    ['another count', (input) => [convertShard(input, 2, 3)], /one of 3 shards/],
    ['other options', (input) => [convertShard(input, 2, 2, { labb: 1 })], /labb is 1, not 0/],
    ['other inputs', () => [convertShard(writeFrames(scratchFolder(), 5), 2, 2)], /different inputs/],
    ['a half-copied shard', (input) => [convertShard(input, 2, 2).then(cut)], /000001\.bin is missing or has changed/],
    [
      'a whole run',
      (input) => [convertFiles(input, { ...INLINE, out: scratchFolder() }).then(({ out }) => out)],
      /not a shard/,
    ],
  ])('%s, and writes nothing', async (_, others, message) => {
    const root = scratchFolder();
    const input = writeFrames(root, 4);
    const folders = await Promise.all([convertShard(input, 1, 2), ...others(input)]);
    await expect(mergeShards(folders, { out: join(root, 'out') })).rejects.toThrow(message);
    expect(existsSync(join(root, 'out'))).toBe(false);
  });

  test('to write over a shard', async () => {
    const shard = await convertShard(writeFrames(scratchFolder(), 1), 1, 1);
    await expect(mergeShards([shard], { out: shard, force: true })).rejects.toThrow(/never overwritten/);
  });
});

test.skipIf(!hasTool('parallel'))('shards run under GNU parallel', async () => {
  const cwd = scratchFolder();
  await convertFiles(writeFrames(cwd, 7), { ...INLINE, out: join(cwd, 'single') });
  const job = `convert in --device ${DEVICE} --depth 2 --workers 0 --shard {}/3 --out shard-{}`.split(' ');
  execFileSync('parallel', ['--quote', process.execPath, CLI, ...job, ':::', '1', '2', '3'], { cwd, stdio: 'pipe' });
  expect(runCli(['merge', 'shard-*', '--out', 'merged'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(contentsOf(join(cwd, 'merged'))).toEqual(contentsOf(join(cwd, 'single')));
});

test('merge takes the same globs as convert, also in a folder with brackets in its name', async () => {
  const root = join(scratchFolder(), 'run (2) [a]');
  const input = writeFrames(scratchFolder(), 2);
  for (const number of [1, 2])
    await convertFiles(input, { ...INLINE, shard: { number, count: 2 }, out: join(root, `s${number}`) });
  for (const pattern of ['s*', 's[12]', 's{1,2}']) {
    expect((await mergeShards(join(root, pattern), { out: scratchFolder() })).frames).toHaveLength(2);
  }
  await expect(mergeShards(join(root, 't*'), { out: scratchFolder() })).rejects.toThrow(/No folder matches/);
});
