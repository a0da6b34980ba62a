import { cpSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convertFiles, mergeShards } from '../../../src/node/batch/index.ts';
import { ROOT, scratchFolder } from '../../support/environment.js';
import { contentsOf, DEVICE, manifestOf, y4mOf } from './support.js';

const INLINE = { device: DEVICE, workers: 0 };

function clip(count) {
  const path = join(scratchFolder(), 'clip.y4m');
  writeFileSync(path, y4mOf(count));
  return path;
}

/** A folder as the first release wrote it, which gave other planes for the frames of these indexes. */
async function earlierFolder(input, options, differing) {
  const { out } = await convertFiles(input, { ...INLINE, ...options, out: scratchFolder() });
  writeFileSync(join(out, 'manifest.json'), JSON.stringify({ ...manifestOf(out), revision: undefined }));
  for (const index of differing) {
    const path = join(out, `00000${index}.bin`);
    writeFileSync(path, readFileSync(path).reverse());
  }
  return out;
}

async function resume(input, out, options) {
  const notices = [];
  const onNotice = (message) => notices.push(message);
  return { ...(await convertFiles(input, { ...INLINE, ...options, out, resume: true, onNotice })), notices };
}

test("a resumed run replaces just those of another release's frames that differ, and says so", async () => {
  const input = clip(6);
  const out = await earlierFolder(input, {}, [1, 4]);
  const untouched = statSync(join(out, '000003.bin')).ino;
  const { resumedCount, notices } = await resume(input, out);
  expect([resumedCount, notices]).toEqual([4, [expect.stringMatching(/replaced 2 frames/)]]);
  expect(statSync(join(out, '000003.bin')).ino).toBe(untouched);
  const fresh = await convertFiles(input, { ...INLINE, out: scratchFolder() });
  expect(contentsOf(out)).toEqual(contentsOf(fresh.out));
});

test('frames that were not yet checked when that run is cut off are not taken for new ones', async () => {
  const input = clip(6);
  const out = await earlierFolder(input, {}, [1, 5]);
  const controller = new AbortController();
  const onProgress = ({ frameCount }) => frameCount === 3 && controller.abort();
  await expect(resume(input, out, { onProgress, signal: controller.signal })).rejects.toThrow(/stopped/);
  expect((await resume(input, out)).resumedCount).toBe(3);
  const fresh = await convertFiles(input, { ...INLINE, out: scratchFolder() });
  expect(contentsOf(out)).toEqual(contentsOf(fresh.out));
});

test("the first release's own pattern folder resumes with every frame kept, and no notice", async () => {
  const stored = join(ROOT, 'test/fixtures/version-1');
  const out = scratchFolder();
  rmSync(out, { recursive: true });
  cpSync(join(stored, 'planes'), out, { recursive: true });
  const resumed = await resume(join(stored, 'gray/000005.png'), out, { device: '8x4', mode: 'pattern' });
  expect(resumed).toMatchObject({ resumedCount: 1, notices: [] });
});

test('merge tells of shards from two releases, and the whole can be brought up to date', async () => {
  const input = clip(4);
  const shard = (number) => ({ shard: { number, count: 2 } });
  const older = await earlierFolder(input, shard(1), [2]);
  const newer = (await convertFiles(input, { ...INLINE, ...shard(2), out: scratchFolder() })).out;
  const out = scratchFolder();
  expect(await mergeShards([older, newer], { out })).toMatchObject({
    revision: 1,
    notices: [expect.stringMatching(/earlier release.*shard 1\/2/)],
  });
  expect((await resume(input, out)).resumedCount).toBe(3);
});
