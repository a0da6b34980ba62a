import { writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { decodeImage } from '../../../src/formats/index.js';
import { readImage, readImageInfo, readImagePage } from '../../../src/node/files/index.js';
import { randomBytes } from '../../support/environment.js';
import {
  bigEndian32,
  bytesOf,
  EXIF_TURNED,
  failure,
  movingSquare,
  plainPng,
  rgbaOf,
  samplesOf,
  saved,
} from '../../formats/images/support.js';

const PATTERN = { mode: 'pattern' };
const noise = (channels = 3) => sharp(randomBytes(48 * 32 * channels), { raw: { width: 48, height: 32, channels } });
const flat = (background) => sharp({ create: { width: 8, height: 8, channels: 3, background } });

async function firstPixel(file, mode) {
  return rgbaOf((await readImage(saved(file), { mode }))[0]).slice(0, 3);
}

function expectNear(values, expected, tolerance) {
  expect(Math.max(...values.map((value, i) => Math.abs(value - expected[i])))).toBeLessThanOrEqual(tolerance);
}

/** The least ICC profile that says "grey, in linear light". */
function linearGrayProfile() {
  const d50 = bigEndian32(0xf6d6, 0x10000, 0xd32d);
  const header = bytesOf(
    bigEndian32(192, 0, 0x02100000),
    'mntrGRAYXYZ ',
    Array(12).fill(0),
    'acsp',
    Array(28).fill(0),
    d50,
  );
  const tags = bytesOf(bigEndian32(2), 'wtpt', bigEndian32(156, 20), 'kTRC', bigEndian32(176, 14));
  return bytesOf(header, Array(48).fill(0), tags, 'XYZ \0\0\0\0', d50, 'curv', bigEndian32(0, 1), [1, 0, 0, 0]);
}

describe('readImage', () => {
  it('goes by content, not by name', async () => {
    const path = saved(plainPng({ width: 4, height: 1, depth: 2, rows: [0, 0b00011011] }), 'pattern.bmp');
    expect(await readImageInfo(path)).toEqual({ format: 'png', width: 4, height: 1, pageCount: 1 });
    expect(samplesOf((await readImage(path))[0])).toEqual([0, 85, 170, 255]);
  });

  it.each([
    ['', /is empty/],
    ['\0\0\0 ftypisom', /video file.*ffmpeg/],
    ['PK\x03\x04', /zip archive/],
    ['some notes', /is text/],
    ['\x01\x02', /not a PNG/],
  ])('says what %j is instead', async (content, message) => {
    const path = saved(bytesOf(content), 'a.png');
    await expect(readImage(path)).rejects.toMatchObject(failure('UNSUPPORTED_FORMAT', message));
    await expect(readImage(path)).rejects.toThrow(path);
  });

  it('sends a caller without Node to the reader that has JPEG', async () => {
    await expect(decodeImage(await noise().jpeg().toBuffer())).rejects.toThrow(/JPEG.*readImage/);
    await expect(decodeImage('a.png')).rejects.toThrow(/Uint8Array/);
  });

  it.each(['video', 'pattern'])('turns a JPEG upright and keeps its grey, in %s mode', async (mode) => {
    const plain = await noise(1).toColourspace('b-w').jpeg().toBuffer();
    const jpeg = bytesOf([0xff, 0xd8, 0xff, 0xe1, 0, 34], 'Exif\0\0', EXIF_TURNED, plain.subarray(2));
    const path = saved(jpeg);
    const [frame] = await readImage(path, { mode });
    expect(frame).toMatchObject({ width: 32, height: 48, format: 'gray' });
    expect(await readImageInfo(path)).toMatchObject({ width: 32, height: 48 });
    expectNear(samplesOf(frame), await sharp(jpeg).autoOrient().toColourspace('b-w').raw().toBuffer(), 1);
  });

  it.each([
    [8, 1],
    [16, 257],
  ])('converts the profile of %i-bit colour in video mode only', async (depth, scale) => {
    const color = { r: 200, g: 60, b: 40 };
    const tagged = await flat(color).withIccProfile('p3').png().toBuffer();
    const stored = [...(await sharp(tagged, { ignoreIcc: true }).raw().toBuffer()).subarray(0, 3)];
    const chunks = [['iCCP', bytesOf('p\0\0', deflateSync((await sharp(tagged).metadata()).icc))]];
    const rows = [0, ...stored.flatMap((value) => (depth === 16 ? [value, value] : [value]))];
    const png = plainPng({ width: 1, height: 1, depth, colorType: 2, rows, chunks });
    expect(stored[0]).toBeLessThan(190);
    expect(await firstPixel(png, 'pattern')).toEqual(stored.map((value) => value * scale));
    expectNear(
      await firstPixel(png, 'video'),
      Object.values(color).map((value) => value * scale),
      2 * scale,
    );
  });

  it.each([
    [8, 1],
    [16, 257],
  ])('converts the profile of %i-bit grey in video mode only', async (depth, scale) => {
    // Left uncompressed, since libpng ignores a very short iCCP chunk, and some builds of zlib pack it that small.
    const chunks = [['iCCP', bytesOf('p\0\0', deflateSync(linearGrayProfile(), { level: 0 }))]];
    const png = plainPng({ width: 1, height: 1, depth, rows: depth === 8 ? [0, 128] : [0, 128, 128], chunks });
    expect(await firstPixel(png, 'pattern')).toEqual(Array(3).fill(128 * scale));
    expectNear(await firstPixel(png, 'video'), Array(3).fill(188 * scale), scale);
  });

  it.each(['jpeg', 'tiff'])(
    'reads a CMYK %s: through its profile for video, as plain inks for a pattern',
    async (format) => {
      const options = { quality: 100, compression: 'lzw' };
      const cmyk = (color) =>
        flat(color).withIccProfile('cmyk').toColourspace('cmyk').toFormat(format, options).toBuffer();
      const file = await cmyk({ r: 180, g: 90, b: 70 });
      expect(await firstPixel(file, 'video')).toEqual([...(await sharp(file).raw().toBuffer()).subarray(0, 3)]);
      const [c, m, y, k] = await sharp(file, { ignoreIcc: true })
        .pipelineColourspace('cmyk')
        .toColourspace('cmyk')
        .raw()
        .toBuffer();
      expect(m).toBeGreaterThan(c);
      expect(await firstPixel(file, 'pattern')).toEqual(
        [c, m, y].map((ink) => Math.round(((255 - ink) * (255 - k)) / 255)),
      );
      expect(await firstPixel(await cmyk('white'), 'pattern')).toEqual([255, 255, 255]);
    },
  );

  it.each([
    ['strips', { compression: 'lzw' }],
    ['tiles', { compression: 'deflate', tile: true, tileWidth: 16, tileHeight: 16 }],
    ['BigTIFF', { compression: 'none', bigtiff: true }],
  ])('reads each page of a 16-bit TIFF in %s exactly', async (_, options) => {
    const values = Uint16Array.from(randomBytes(20 * 18 * 3), (value, i) => (i % 2 ? value * 251 : value & 3));
    const stack = sharp(values, { raw: { width: 20, height: 54, channels: 1, pageHeight: 18 } });
    const path = saved(await stack.toColourspace('grey16').tiff(options).toBuffer());
    expect(await readImageInfo(path)).toEqual({ format: 'tiff', width: 20, height: 18, pageCount: 3 });
    expect((await readImage(path, PATTERN)).flatMap(samplesOf)).toEqual([...values]);
  });

  it('reads a 1-bit fax TIFF, and does not take a pyramid for a stack', async () => {
    const mask = randomBytes(64 * 64).map((value) => (value & 1) * 255);
    const image = () => sharp(mask, { raw: { width: 64, height: 64, channels: 1 } }).toColourspace('b-w');
    for (const options of [
      { compression: 'ccittfax4', bitdepth: 1, miniswhite: true, predictor: 'none' },
      { compression: 'lzw', pyramid: true, tile: true, tileWidth: 16, tileHeight: 16 },
    ]) {
      const frames = await readImage(saved(await image().tiff(options).toBuffer()), PATTERN);
      expect(frames).toEqual([{ data: mask, width: 64, height: 64, format: 'gray' }]);
    }
  });

  it.each(['jpeg', 'tiff', 'webp', 'gif'])('says where a cut %s ends', async (format) => {
    const file = await noise().toFormat(format).toBuffer();
    for (const length of [100, file.length >> 1, file.length - 20]) {
      const message = new RegExp(`ends at byte ${length},`);
      await expect(readImage(saved(file.subarray(0, length)))).rejects.toMatchObject(failure('TRUNCATED', message));
    }
  });

  it('refuses a huge JPEG from its header', async () => {
    const jpeg = await noise().jpeg().toBuffer();
    jpeg.set([0x4e, 0x20, 0x4e, 0x20], jpeg.indexOf(bytesOf([0xff, 0xc0])) + 5);
    await expect(readImageInfo(saved(jpeg))).rejects.toMatchObject(failure('TOO_LARGE', /20000x20000/));
  });

  it('notices that a stack has changed between two pages', async () => {
    const path = saved('P5 1 1 255\naP5 1 1 255\nb');
    expect(samplesOf(await readImagePage(path, 0))).toEqual([97]);
    writeFileSync(path, 'P5 2 1 255\ncdP5 1 1 255\ne');
    expect(samplesOf(await readImagePage(path, 1))).toEqual([101]);
    await expect(readImagePage(path, 2)).rejects.toThrow(/pages 0 to 1/);
  });
});

describe('an animation', () => {
  /** The colour of a clear pixel means nothing. */
  const visible = (rgba) => Array.from(rgba, (value, i) => (rgba[i | 3] === 0 ? 0 : value));

  it.each([
    ['gif', 255, { interFrameMaxError: 8 }],
    ['gif', 0, {}],
    ['webp', 255, { lossless: true, minSize: true }],
    ['webp', 0, { lossless: true }],
    ['webp', 100, { quality: 80 }],
  ])(
    'as %s on a ground of alpha %i has the frames that libvips draws, in any order',
    async (format, alpha, options) => {
      const file = await movingSquare(alpha)
        .toFormat(format, { ...options, delay: [40, 50, 60, 70, 80] })
        .toBuffer();
      const path = saved(file);
      const timestampsUs = [0, 40_000, 90_000, 150_000, 220_000];
      expect(await readImageInfo(path)).toEqual({
        format,
        width: 24,
        height: 10,
        pageCount: 5,
        timestampsUs,
        durationUs: 300_000,
      });
      for (const page of [0, 1, 3, 2, 2, 4, 0]) {
        const frame = await readImagePage(path, page, PATTERN);
        expect(frame.timestampUs).toBe(timestampsUs[page]);
        expect(visible(frame.data)).toEqual(visible(await sharp(file, { page }).ensureAlpha().raw().toBuffer()));
        frame.data.fill(7);
      }
    },
  );

  it('keeps, clears and restores what a GIF frame covered', async () => {
    const dot = (x, disposal) => [
      0x21,
      0xf9,
      4,
      disposal << 2,
      0,
      0,
      0,
      0,
      0x2c,
      x,
      0,
      0,
      0,
      1,
      0,
      1,
      0,
      0,
      2,
      2,
      0x4c,
      1,
      0,
    ];
    const gif = bytesOf(
      'GIF89a',
      [4, 0, 1, 0, 0x80, 0, 0, 0, 0, 0, 9, 9, 9],
      dot(0, 1),
      dot(1, 2),
      dot(2, 3),
      dot(3, 1),
      ';',
    );
    const frames = await readImage(saved(gif));
    const reds = frames.map(({ data }) => [...data].filter((_, i) => i % 4 === 0).join(''));
    expect(reds).toEqual(['9000', '9900', '9090', '9009']);
    expect(frames[3].timestampUs).toBe(300_000);
  });
});
