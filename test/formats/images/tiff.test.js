import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { randomBytes } from '../../support/environment.js';
import { framesOf, levels, mask, realFile } from './real-files.js';
import { decodeAll, bytesOf, failure, samplesOf } from './support.js';

const topBytes = (frame) =>
  samplesOf(frame).map((value) => (frame.format === 'gray' ? value : Math.round(value / 257)));
const ramp = Array.from({ length: 512 }, (_, i) => 8 * (i % 32) + (i >> 6));

describe('TIFF', () => {
  it.each([
    ...['f16', 'f64-tiles', 'u16-big-endian', 'i64-zstd', '12-bit'].map((name) => [name, 1]),
    ...['volume', 'truncated', 'imagej', 'samples'].map((name) => [name, 5]),
  ])('reads %s exactly and without a notice, with nothing of Node', async (name, pageCount) => {
    const frames = await decodeAll(realFile(`${name}.tif`));
    expect(frames.flatMap(topBytes)).toEqual(levels(pageCount));
    expect(frames.flatMap((frame) => frame.notices ?? [])).toEqual([]);
  });

  it.each([
    ['i32-lzma.tif', levels(1), /LZMA/],
    ['fax.tif', mask(1), /CCITT/],
  ])('reads %s in Node, and names its compression elsewhere', async (name, expected, message) => {
    expect((await framesOf(realFile(name))).flatMap(samplesOf)).toEqual(expected);
    await expect(decodeAll(realFile(name))).rejects.toMatchObject(failure('UNSUPPORTED_FORMAT', message));
  });

  it("undoes libtiff's LZW through every code width and a full table", async () => {
    const data = randomBytes(200 * 200).map((value, i) => (i % 9000 < 3000 ? 7 : value & 15));
    const image = sharp(data, { raw: { width: 200, height: 200, channels: 1 } }).toColourspace('b-w');
    const [frame] = await decodeAll(await image.tiff({ compression: 'lzw' }).toBuffer());
    expect(Buffer.compare(frame.data, data)).toBe(0);
  });

  it.each([
    ['ycbcr.tif', ramp.flatMap((level) => [level, level, level])],
    ['f-g-white0.tif', [65535, 49151, 32767, 0]],
    ['f-ga.tif', [65535, 65535, 65535, 0, 65535, 32768, 32768, 65535]],
  ])('gives the light that %s stands for', async (name, expected) => {
    expect(samplesOf((await decodeAll(realFile(name)))[0])).toEqual(expected);
  });

  it.each([
    ['bool.tif', mask(1), /True turns a mirror on.*`invert`/],
    ['ij-lut-green-ramp.tif', ramp, /lookup table/],
  ])('gives the stored values of %s, and says so', async (name, expected, notice) => {
    const [frame] = await decodeAll(realFile(name));
    expect([samplesOf(frame), frame.notices]).toEqual([expected, [expect.stringMatching(notice)]]);
  });

  it('does not take a spare channel for alpha', async () => {
    const [frame] = await decodeAll(realFile('ps-spare-channel.tif'));
    expect(frame).toMatchObject({ format: 'rgb24', notices: [expect.stringMatching(/neither colour nor alpha/)] });
    expect(frame.data.filter((value) => value === 255)).toHaveLength(258 * 3);
  });

  it("takes tifffile's three planes for three patterns where colour would be merged", async () => {
    const frames = await framesOf(realFile('planar-rgb.tif'), { isMono: true });
    expect([frames.flatMap(samplesOf), frames[0].notices]).toEqual([levels(3), [expect.stringMatching(/3 grey/)]]);
    expect(await framesOf(realFile('planar-rgb.tif'))).toMatchObject([{ format: 'rgb24' }]);
  });

  it('refuses a stack that is cut short, and a hole in a JPEG strip', async () => {
    await expect(decodeAll(realFile('truncated.tif').subarray(0, 1500))).rejects.toMatchObject({ code: 'TRUNCATED' });
    await expect(framesOf(realFile('jpeg-hole.tif'))).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
  });
});

describe('lossy and joined files', () => {
  const image = () => sharp(randomBytes(256), { raw: { width: 16, height: 16, channels: 1 } });

  it.each([
    ['jpeg', {}, 1],
    ['tiff', { compression: 'jpeg' }, 1],
    ['webp', {}, 1],
    ['webp', { lossless: true }, 0],
  ])('%s with %j draws %i notices as a pattern, and none as video', async (format, options, count) => {
    const file = await image().toFormat(format, options).toBuffer();
    const bytes = new Uint8Array(file);
    expect((await framesOf(bytes))[0].notices ?? []).toEqual(Array(count).fill(expect.stringMatching(/lossy/)));
    expect((await framesOf(bytes, { mode: 'video' }))[0].notices).toBeUndefined();
  });

  it.each(['jpeg', 'tiff', 'webp', 'gif', 'png'])('a %s with another file behind it is refused', async (format) => {
    const file = await image().toFormat(format).toBuffer();
    await expect(framesOf(bytesOf(file, file))).rejects.toMatchObject(failure('UNSUPPORTED_FORMAT', /end to end/));
  });

  it('reads each picture of a PGM in text', async () => {
    expect((await decodeAll(bytesOf('P2 1 1 255 # P2\n7\nP2 1 1 255 9'))).flatMap(samplesOf)).toEqual([7, 9]);
  });

  it("tells a JPEG's harmless quirks from lost data", async () => {
    const sound = realFile('ok.jpg');
    const expected = await framesOf(sound);
    const padded = bytesOf(sound.subarray(0, -2), Array(40).fill(0), [0xff, 0xd9]);
    const stray = bytesOf([0xff, 0xd8, 0xff, 0xfe, 0, 2, 1, 2, 3], sound.subarray(2));
    for (const file of [realFile('sos-zero.jpg'), padded, stray]) expect(await framesOf(file)).toEqual(expected);
    const holed = bytesOf(sound.subarray(0, -20), [0xff, 0xd9]);
    await expect(framesOf(holed)).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
  });
});
