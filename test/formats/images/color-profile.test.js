import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { randomBytes } from '../../support/environment.js';
import { framesOf, realFile } from './real-files.js';
import { bytesOf, plainPng, samplesOf } from './support.js';

const asVideo = async (file) => (await framesOf(new Uint8Array(file), { mode: 'video' }))[0];
const noise = () => sharp(randomBytes(300), { raw: { width: 10, height: 10, channels: 3 } });
const pngWith = (profile, rest) =>
  plainPng({ width: 1, height: 1, chunks: [['iCCP', bytesOf('p\0\0', deflateSync(profile))]], ...rest });

describe('a colour profile in video mode', () => {
  it('leaves 16-bit sRGB as it is', async () => {
    const { icc } = await sharp(await noise().withIccProfile('srgb').png().toBuffer()).metadata();
    const frame = await asVideo(pngWith(icc, { depth: 16, colorType: 2, rows: [0, 0, 0, 255, 255, 0, 1] }));
    expect([samplesOf(frame), frame.notices]).toEqual([[0, 65535, 1], undefined]);
  });

  it.each(['png', 'tiff'])('converts a %s in Display P3 as Little CMS does', async (format) => {
    const file = await noise().withIccProfile('p3').toFormat(format, { compression: 'lzw' }).toBuffer();
    const expected = await sharp(file).raw().toBuffer();
    const errors = samplesOf(await asVideo(file)).map((value, i) => Math.abs(value - expected[i]));
    expect(Math.max(...errors)).toBeLessThanOrEqual(1);
  });

  it('is applied beside alpha, and from a chunk too short for libpng', async () => {
    const tiff = realFile('16-ga-lin.tif');
    expect(samplesOf(await asVideo(tiff))).toEqual([35199, 65535, 48192, 32768, 65535, 65535]);
    const linear = tiff.subarray(Buffer.from(tiff).indexOf('acsp') - 36).subarray(0, 192);
    expect(samplesOf(await asVideo(pngWith(linear, { rows: [0, 128] })))).toEqual([188]);
  });

  it('draws a notice where it is not applied: to floats, or if it is damaged', async () => {
    const frames = [await asVideo(realFile('f-g-icc.tif')), await asVideo(pngWith(randomBytes(9), { rows: [0, 128] }))];
    expect(frames.map(samplesOf)).toEqual([[0, 16384, 32768, 65535], [128]]);
    for (const { notices } of frames) expect(notices).toEqual([expect.stringMatching(/profile is not applied/)]);
  });
});
