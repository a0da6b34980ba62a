import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sourceOf } from '../../../src/common/bytes.js';
import { encodePng } from '../../../src/formats/images/png-encode.js';
import { checkFiles, packFiles, readPackedFolder, unpackFiles } from '../../../src/node/sequences/index.js';
import { filesInFolder } from '../../../src/node/sequences/stored-files.js';
import { checkPatterns, packPatterns, unpackPatterns } from '../../../src/patterns/index.js';
import { LazyFiles } from '../../../src/sequences/lazy-files.js';
import { noise } from '../../sequences/support.js';
import { scratchFolder } from '../../support/environment.js';

const device = '16x8';

function mask(seed) {
  const picture = noise(device, seed + 1);
  return { ...picture, data: picture.data.map((grey) => (grey < 128 ? 0 : 255)) };
}

async function saved(count, pictureAt = mask) {
  const root = scratchFolder();
  const [masks, out, again] = ['masks', 'board', 'again'].map((name) => join(root, name));
  const pictures = Array.from({ length: count }, (_, i) => pictureAt(i));
  mkdirSync(masks);
  for (const [i, picture] of pictures.entries()) writeFileSync(join(masks, `${i}.png`), await encodePng(picture));
  return { pictures, masks, out, again };
}

const contentsOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);

describe('a sequence from files', () => {
  it.each([{ format: 'bmp' }, { format: 'alp' }, { format: 'png', color: 'rgb', depth: 5 }])(
    'packs as it does in memory, with %o',
    async (options) => {
      const { pictures, masks, out } = await saved(26);
      const { files } = await packFiles([masks], { device, ...options, out });
      rmSync(out, { recursive: true });
      expect(files).toEqual((await packPatterns(pictures, { device, ...options })).files);
    },
  );

  it('is written an image at a time, and takes its names only at the end', async () => {
    const { masks, out } = await saved(26);
    const seen = [];
    const onProgress = () => seen.push(readdirSync(out).filter((name) => !name.includes('lock')));
    await packFiles([masks], { device, out, onProgress });
    expect([seen[23], seen[24]]).toEqual([[], [expect.stringMatching(/\.tmp$/)]]);
  });

  it.each(['bmp', 'alp'])('with a damaged last pattern leaves no %s file, and replaces none', async (format) => {
    const { masks, out, again } = await saved(26);
    await packFiles([masks], { device, out });
    const before = contentsOf(out);
    writeFileSync(join(masks, '25.png'), await encodePng(noise('8x8', 1)));
    for (const folder of [out, again]) {
      await expect(packFiles([masks], { device, format, out: folder, force: true })).rejects.toThrow(/25\.png/);
    }
    expect(contentsOf(out)).toEqual(before);
    expect(existsSync(again)).toBe(false);
  });

  it('with a damaged last image unpacks to nothing, and replaces nothing', async () => {
    const { masks, out, again } = await saved(26);
    await packFiles([masks], { device, out });
    await unpackFiles([out], { out: again, count: 2 });
    const before = contentsOf(again);
    truncateSync(join(out, 'image-001.bmp'), 100);
    await expect(unpackFiles([out], { out: again, force: true })).rejects.toThrow(/image-001/);
    expect(contentsOf(again)).toEqual(before);
  });

  it('reports each pattern to `onProgress`', async () => {
    const { masks, out, again } = await saved(4);
    const all = [1, 2, 3, 4].map((frameCount) => ({ frameCount, fraction: frameCount / 4 }));
    for (const [run, expected] of [
      [(onProgress) => packFiles([masks], { device, out, onProgress }), all],
      [(onProgress) => checkFiles([masks], { device, format: 'alp', onProgress }), all],
      [(onProgress) => unpackFiles([out], { out: again, onProgress }), all],
      [(onProgress) => checkFiles([out], { onProgress }), all.slice(3)],
    ]) {
      const reports = [];
      await run((progress) => reports.push(progress));
      expect(reports).toEqual(expected);
    }
  });

  it.each(['bmp', 'alp'])('as %s gives a notice once, and none once it is unpacked', async (format) => {
    const { pictures, masks, out, again } = await saved(26, (i) => noise(device, i + 1));
    const aboutPictures = ({ notices = [] }) => notices.filter((notice) => !notice.includes('planeOrder'));
    const once = [expect.stringMatching(/0(\.png)? and 25 more: The picture has more greys/)];
    expect(aboutPictures(await packFiles([masks], { device, format, out }))).toEqual(once);
    expect(aboutPictures(await checkFiles([masks], { device, format }))).toEqual(once);
    expect(aboutPictures(await checkPatterns(pictures, { device, format }))).toEqual(once);
    expect(aboutPictures(await unpackFiles([out], { out: again }))).toEqual([]);
    expect(aboutPictures(await checkFiles([again], { format }))).toEqual([]);
  });
});

describe('the files of a large folder', () => {
  it('are read when they are asked for, and refused once they have changed', () => {
    const folder = scratchFolder();
    for (const name of ['small', 'large']) writeFileSync(join(folder, name), 'ab');
    truncateSync(join(folder, 'large'), 65 * 2 ** 20);
    const files = filesInFolder(folder, ['small', 'large']);
    expect(files.get('small')).toEqual(Uint8Array.of(97, 98));
    writeFileSync(join(folder, 'small'), 'abc');
    expect(() => files.get('small')).toThrow(/small cannot be read: it has changed/);
  });

  it('behave as any map', async () => {
    const { masks, out } = await saved(26);
    await packFiles([masks], { device, out });
    const { files } = await readPackedFolder(out);
    const lazy = new LazyFiles(new Map([...files].map(([name, bytes]) => [name, sourceOf(bytes)])));
    const visited = [];
    lazy.forEach((bytes, name) => visited.push([name, bytes]));
    expect([new Map(lazy), new Map(lazy.entries()), new Map(visited)]).toEqual([files, files, files]);
    expect([lazy.size, lazy.get('other'), ...lazy.values()]).toEqual([2, undefined, ...files.values()]);
    expect(lazy.set('image-000.bmp', Uint8Array.of(1)).get('image-000.bmp')).toEqual(Uint8Array.of(1));
  });

  it('are unpacked a plane at a time', async () => {
    const { manifest, files } = await packPatterns([0, 1, 2].map(mask), { device, format: 'alp' });
    const file = sourceOf(files.get('patterns.alp'));
    const lengths = [];
    const read = (offset, length) => (lengths.push(length), file.read(offset, length));
    const lazy = new LazyFiles(new Map([['patterns.alp', { ...file, read }]]));
    const frames = [];
    for await (const { frame } of unpackPatterns({ manifest, files: lazy })) frames.push(frame.data);
    expect(frames).toEqual([0, 1, 2].map((seed) => mask(seed).data));
    expect(lengths).toEqual([16, 16, 16]);
  });
});
