import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  decodeBoardImage,
  decodeImageBlock,
  decodeSolution,
  encodeBoardImage,
  encodeImageBlock,
  encodeSolution,
} from '../../../src/formats/boards/index.js';
import { checkSequence, packPatterns, parseSequence } from '../../../src/patterns/index.js';
import { TESTDATA } from '../../support/environment.js';
import { expectSameBytes, unpacked } from '../../sequences/support.js';

const real = (name) => new Uint8Array(readFileSync(join(TESTDATA, 'real', name)));

describe.skipIf(!TESTDATA)("LightCrafter users' files", () => {
  it("an image block is decoded, and encoded again to TI's bytes apart from the junk in its headers", async () => {
    const block = real('lcr4500-splash-block.bin');
    const images = decodeImageBlock(block);
    expect(images.map((image) => image[25])).toEqual([4, 1, 1]);
    const again = [];
    for (const image of images) {
      again.push(await encodeBoardImage(await decodeBoardImage(image), 'dlpc350'));
      image.fill(0, 28, 32);
    }
    expectSameBytes(encodeImageBlock(again, 0xf915efd0), block);
  });

  it('an .ini file survives being written again, and passes the check', () => {
    const file = real('lcr4500-gui-saved.ini');
    const solution = decodeSolution(file);
    expect(solution.entries.map(({ depth }) => depth).join('')).toBe('8888881111111111');
    expect(decodeSolution(encodeSolution(solution))).toEqual(solution);
    const { defaults, steps } = parseSequence(file);
    expect(checkSequence(defaults, steps).ok).toBe(true);
  });

  it('the two together unpack to 16 patterns, which pack to the same table', async () => {
    const ini = real('lcr4500-gui-saved.ini');
    const frames = await unpacked([
      ['block', real('lcr4500-splash-block.bin')],
      ['ini', ini],
    ]);
    const { defaults, steps } = parseSequence(ini);
    const { files } = await packPatterns(
      frames.map((picture, i) => ({ picture, ...steps[i] })),
      defaults,
    );
    const { entries, imageList } = decodeSolution(ini);
    expect(decodeSolution(files.get('sequence.ini'))).toMatchObject({ entries, imageList });
  });

  it('a 24-bit BMP unpacks to planes that pack to the same pixels', async () => {
    const bmp = gunzipSync(real('dlp4500-24bit-particles.bmp.gz'));
    const planes = await unpacked([['particles.bmp', bmp]], { device: 'dlp4500' });
    const { files } = await packPatterns(planes, { device: 'dlp4500', format: 'bmp' });
    expectSameBytes(files.get('image-000.bmp').subarray(54), bmp.subarray(54));
  });
});
