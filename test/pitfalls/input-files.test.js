// Mistakes that users of DMD boards have reported in public. Each group is named for the symptom.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createEngine, encodeBmp, encodePlanes, encodePng } from '../../src/index.ts';
import { packFiles } from '../../src/node/index.ts';
import { packPatterns } from '../../src/patterns/index.ts';
import { draw, failureOf, flat, unpacked } from '../sequences/support.js';
import { plainBmp, plainPng, saved } from '../formats/images/support.js';
import { runCli, scratchFolder, TESTDATA } from '../support/environment.js';

async function packedGreys(paths, options) {
  const packed = await packFiles(paths, { ...options, out: join(scratchFolder(), 'out') });
  return (await unpacked(packed)).map(({ data }) => [...data]);
}

describe('a 2-bit image of the right size is rejected for its resolution', () => {
  const twoBitPng = plainPng({ width: 4, height: 1, depth: 2, rows: [0, 0b00_01_10_11] });

  it('PNG data under a .bmp name is known by its content, and its levels are kept', async () => {
    expect(await packedGreys([saved(twoBitPng, 'levels.bmp')], { device: '4x1', depth: 2 })).toEqual([
      [0, 85, 170, 255],
    ]);
  });

  it.each([
    ['another size', twoBitPng, /levels\.bmp.*4x1.*912x1140/],
    ['a cut file', twoBitPng.subarray(0, 45), /levels\.bmp.*(ends|cut|truncated)/i],
    ['no picture at all', 'some notes', /levels\.bmp.*not a PNG/],
  ])('the error for %s names that fault', async (_, content, message) => {
    const error = await failureOf(() => packedGreys([saved(content, 'levels.bmp')], { device: 'dlp4500' }));
    expect(error.message).toMatch(message);
  });
});

describe('one of two white-looking BMPs projects black', () => {
  const [black, white] = [
    [0, 0, 0, 0],
    [255, 255, 255, 0],
  ];

  it('opposite palettes with opposite indexes give the same pattern', async () => {
    const paths = [
      plainBmp({ width: 4, height: 1, depth: 1, palette: [...black, ...white], pixels: [0xd0, 0, 0, 0] }),
      plainBmp({ width: 4, height: 1, depth: 1, palette: [...white, ...black], pixels: [0x20, 0, 0, 0] }),
    ].map((bytes) => saved(bytes, 'mask.bmp'));
    expect(await packedGreys(paths, { device: '4x1' })).toEqual(new Array(2).fill([255, 255, 0, 255]));
  });

  it.skipIf(!TESTDATA)("so do the BMP Suite's pal1 and pal1wb", async () => {
    const paths = ['pal1.bmp', 'pal1wb.bmp'].map((name) => join(TESTDATA, 'bmp', name));
    const [first, second] = await packedGreys(paths, { device: '127x64' });
    expect(new Set(first)).toEqual(new Set([0, 255]));
    expect(second).toEqual(first);
  });

  it('the palettes that we write are ascending ramps of grey', async () => {
    const picture = flat('8x1', 255);
    const [plane] = await encodePlanes(
      (await createEngine({ device: '8x1', mode: 'pattern' })).convert(picture),
      'bmp',
    );
    const ramp = (count) =>
      Array.from({ length: count }, (_, i) => [...new Array(3).fill((255 * i) / (count - 1)), 0]).flat();
    expect([...plane.subarray(54, 54 + 2 * 4)]).toEqual(ramp(2));
    expect([...(await encodeBmp(picture)).subarray(54, 54 + 256 * 4)]).toEqual(ramp(256));
  });
});

describe('a mask of 0s and 1s shows as a uniform field', () => {
  it.each([
    ['0 and 1', (x) => x & 1, /^The order in which/, 255],
    ['dim values', (x) => x % 100, /Every mirror is off/, 0],
  ])('a picture of %s is shown, or said to be blank', async (_, greyAt, notice, secondMirror) => {
    const pictures = [draw('256x160', greyAt)];
    for (const patterns of [pictures, pictures.values()]) {
      const packed = await packPatterns(patterns, { device: '256x160' });
      expect(packed.notices[0]).toMatch(notice);
      expect([...(await unpacked(packed))[0].data.subarray(0, 2)]).toEqual([0, secondMirror]);
    }
  });
});

describe('numbered images load as 1, 10, 2', () => {
  const options = { device: '1x1', depth: 8 };

  async function numberedFolder() {
    const folder = scratchFolder();
    for (const number of [10, 2, 1, 9])
      writeFileSync(join(folder, `${number}.png`), await encodePng(flat('1x1', 10 * number)));
    return folder;
  }

  it('a folder and a glob sort by number, and a list keeps its order', async () => {
    const folder = await numberedFolder();
    for (const input of [folder, join(folder, '*.png')])
      expect((await packedGreys([input], options)).flat()).toEqual([10, 20, 90, 100]);
    const listed = [10, 1, 9].map((number) => join(folder, `${number}.png`));
    expect((await packedGreys(listed, options)).flat()).toEqual([100, 10, 90]);
  });

  it.each([0, 3])('%i workers give zero-padded files in that order', async (workers) => {
    const cwd = scratchFolder();
    const flags = ['--device', '1x1', '--mode', 'pattern', '--depth', '8', '--workers', `${workers}`];
    expect(runCli(['convert', await numberedFolder(), ...flags, '--out', 'planes'], { cwd }).status).toBe(0);
    expect(readdirSync(join(cwd, 'planes')).slice(0, 2)).toEqual(['000000.bin', '000001.bin']);
    expect((await packedGreys([join(cwd, 'planes')], {})).flat()).toEqual([10, 20, 90, 100]);
  });
});
