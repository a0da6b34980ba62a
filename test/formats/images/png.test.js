import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { crc32 } from '../../../src/formats/images/crc32.js';
import { decodeImage, encodePng } from '../../../src/formats/index.js';
import { readImage } from '../../../src/node/files/index.js';
import { decodeWithSharp } from '../../../src/node/images/sharp-decode.js';
import { frameByteLength } from '../../../src/pipeline/pixel-formats.js';
import { randomBytes } from '../../support/environment.js';
import { bytesOf, checksum, failure, IMAGE_FORMATS, plainPng, saved } from './support.js';

const side = fc.integer({ min: 1, max: 35 });
const bySharp = async (png) => [await decodeWithSharp(png, 'PNG', 'pattern')];
const fromFile = (png) => readImage(saved(png), { mode: 'pattern' });

describe('PNG', () => {
  it("has zlib's checksum at every length", async () => {
    for (let length = 0; length < 40; length++) {
      expect(await crc32(randomBytes(length))).toBe(checksum(randomBytes(length)));
    }
  });

  it('is written exactly in every format, for our reader and for libpng', () =>
    fc.assert(
      fc.asyncProperty(side, side, fc.constantFrom(...IMAGE_FORMATS), async (width, height, format) => {
        const frame = { data: randomBytes(frameByteLength(format, width, height), width), width, height, format };
        const png = await encodePng(frame);
        expect(await decodeImage(png)).toEqual([frame]);
        expect(await bySharp(png)).toEqual([frame]);
      }),
    ));

  it('undoes any mix of filters as libpng does', () => {
    const kinds = fc.constantFrom(
      [0, 1, 1],
      [0, 4, 4],
      [0, 8, 8],
      [0, 16, 16],
      [2, 8, 24],
      [6, 8, 32],
      [2, 16, 48],
      [6, 16, 64],
    );
    const filters = fc.array(fc.integer({ min: 0, max: 4 }), { minLength: 1 });
    return fc.assert(
      fc.asyncProperty(side, kinds, filters, async (width, [colorType, depth, pixelBits], filters) => {
        const rows = bytesOf(
          ...filters.flatMap((filter, y) => [[filter], randomBytes(Math.ceil((width * pixelBits) / 8), y + 1)]),
        );
        const png = plainPng({ width, height: filters.length, depth, colorType, rows });
        expect(await decodeImage(png)).toEqual(await bySharp(png));
      }),
    );
  });

  it('is written from a window on a larger picture, which stays as it was', async () => {
    const whole = Uint16Array.of(9, 1, 2, 9, 3, 4);
    const [frame] = await decodeImage(
      await encodePng({ data: whole.subarray(1), width: 2, height: 2, stride: 6, format: 'gray16le' }),
    );
    expect([...new Uint16Array(frame.data.buffer)]).toEqual([1, 2, 3, 4]);
    expect([...whole]).toEqual([9, 1, 2, 9, 3, 4]);
  });

  it.each([1, 2, 3, 4, 5, 6, 7, 8])('is turned upright from orientation %i', async (orientation) => {
    const raw = { width: 5, height: 3, channels: 3 };
    const png = await sharp(randomBytes(45), { raw }).withMetadata({ orientation }).png().toBuffer();
    const { data, info } = await sharp(png, { ignoreIcc: true })
      .autoOrient()
      .raw()
      .toBuffer({ resolveWithObject: true });
    const upright = [{ data: new Uint8Array(data), width: info.width, height: info.height, format: 'rgb24' }];
    expect(await decodeImage(png)).toEqual(upright);
    expect(await fromFile(png)).toEqual(upright);
  });

  it('is read from a file of 12 megapixels', async () => {
    const frame = { data: new Uint8Array(12e6).fill(1, 5e6), width: 4000, height: 3000, format: 'gray' };
    const [{ data, ...rest }] = await fromFile(await encodePng(frame));
    expect(frame).toMatchObject(rest);
    expect(Buffer.compare(data, frame.data)).toBe(0);
  });

  describe.each([
    ['ours', decodeImage],
    ['from a file', fromFile],
  ])('read %s', (_, read) => {
    const good = plainPng({ width: 2, height: 1, rows: [0, 0, 1] });

    it('keeps the 0 and 1 of a mask', async () => {
      expect(await read(good)).toEqual([{ data: Uint8Array.of(0, 1), width: 2, height: 1, format: 'gray' }]);
    });

    it('passes over surplus rows, as libpng does', async () => {
      const png = plainPng({ width: 2, height: 1, rows: [0, 7, 8, 0, 9, 9] });
      expect(await read(png)).toEqual(await bySharp(png));
    });

    it.each([
      ['a cut', good.subarray(0, 45), 'TRUNCATED', /ends at byte 45, inside its IDAT/],
      ['a changed byte', good.with(44, good[44] ^ 1), 'CORRUPT_FILE', /PNG is damaged/],
      ['too few rows', plainPng({ width: 2, height: 9, rows: [0, 0, 1] }), 'CORRUPT_FILE', /PNG is damaged/],
      ['a long side', plainPng({ width: 32769, height: 1, rows: [] }), 'TOO_LARGE', /32769x1/],
      ['too many pixels', plainPng({ width: 12000, height: 12000, rows: [] }), 'TOO_LARGE', /128 megapixels/],
      [
        'an animation',
        plainPng({
          width: 1,
          height: 1,
          rows: [0, 0],
          chunks: [
            ['fcTL', []],
            ['fcTL', []],
          ],
        }),
        'UNSUPPORTED_FORMAT',
        /ffmpeg/,
      ],
    ])('names %s', (_, png, code, message) => expect(read(png)).rejects.toMatchObject(failure(code, message)));
  });
});
