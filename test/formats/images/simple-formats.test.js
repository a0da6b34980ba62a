import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeImage, decodeNpy, encodeBmp, encodeNpy } from '../../../src/formats/index.js';
import { readImageInfo, readImagePage } from '../../../src/node/files/index.js';
import { hasTool, randomBytes } from '../../support/environment.js';
import { bytesOf, failure, plainBmp, plainNpy, samplesOf, saved } from './support.js';

async function summary(file) {
  return (await decodeImage(file)).map((frame) => [`${frame.width}x${frame.height} ${frame.format}`, samplesOf(frame)]);
}

describe('BMP', () => {
  it('comes back as it was written', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 20 }), fc.constantFrom('gray', 'rgb24'), async (width, format) => {
        const frame = { data: randomBytes(width * (format === 'gray' ? 3 : 9)), width, height: 3, format };
        expect(await decodeImage(await encodeBmp(frame))).toEqual([frame]);
      }),
    ));

  it.skipIf(!hasTool('ffmpeg', '-version'))('is plain 24-bit that FFmpeg reads', async () => {
    const data = randomBytes(5 * 3 * 3);
    const input = await encodeBmp({ data, width: 5, height: 3, format: 'rgb24' });
    expect([input.length, input[14], input[28], input[30]]).toEqual([54 + 16 * 3, 40, 24, 0]);
    const { stdout } = spawnSync('ffmpeg', '-i - -f rawvideo -pix_fmt rgb24 -'.split(' '), { input });
    expect(new Uint8Array(stdout)).toEqual(data);
  });

  it('is written with a rising grey ramp, for boards that show the index', async () => {
    const bmp = await encodeBmp({ data: Uint8Array.of(7), width: 1, height: 1, format: 'gray' });
    expect([...bmp.subarray(54, 1078)]).toEqual(Array.from({ length: 256 }, (_, i) => [i, i, i, 0]).flat());
  });

  it('shows the palette, not the index', async () => {
    const [black, white] = [
      [0, 0, 0, 0],
      [255, 255, 255, 0],
    ];
    const bmp = (palette, row) => plainBmp({ width: 2, height: 1, depth: 1, palette, pixels: [row, 0, 0, 0] });
    expect(await summary(bmp([...black, ...white], 0x80))).toEqual([['2x1 gray', [255, 0]]]);
    expect(await summary(bmp([...white, ...black], 0x40))).toEqual([['2x1 gray', [255, 0]]]);
    await expect(summary(bmp(white, 0x40))).rejects.toMatchObject(
      failure('CORRUPT_FILE', /colour 1 of a palette of 1/),
    );
  });

  it('follows the runs, literals and moves of RLE4, and notices their end missing', async () => {
    const palette = [0, 10, 20, 30].flatMap((grey) => [grey, grey, grey, 0]);
    const pixels = [3, 0x12, 0, 0, 0, 2, 1, 0, 0, 3, 0x32, 0x10, 0, 1];
    const bmp = plainBmp({ width: 4, height: 2, depth: 4, compression: 2, palette, pixels });
    expect(await summary(bmp)).toEqual([['4x2 gray', [0, 30, 20, 10, 10, 20, 10, 0]]]);
    await expect(summary(bmp.subarray(0, -4))).rejects.toMatchObject({ code: 'TRUNCATED' });
  });

  it('keeps alpha unless all of it is zero', async () => {
    const masks = new Uint8Array(Uint32Array.of(0xff0000, 0xff00, 0xff, 0xff000000).buffer);
    const bmp = (alpha) =>
      plainBmp({ width: 1, height: 1, depth: 32, compression: 6, palette: masks, pixels: [1, 2, 3, alpha] });
    expect(await summary(bmp(9))).toEqual([['1x1 rgba', [3, 2, 1, 9]]]);
    expect(await summary(bmp(0))).toEqual([['1x1 rgb24', [3, 2, 1]]]);
  });
});

describe('PBM, PGM and PPM', () => {
  it.each([
    ['P1\n# ink is 1\n3 1\n01 0', '3x1 gray', [255, 0, 255]],
    ['P4 3 2\n\xa0\x40', '3x2 gray', [0, 255, 0, 255, 0, 255]],
    ['P2 2 1 1\n0 1\n', '2x1 gray', [0, 255]],
    ['P2\r\n3 1\r\n15\r\n0 5 # five\r\n15', '3x1 gray', [0, 85, 255]],
    ['P5 2 1 255\n\x00\x01', '2x1 gray', [0, 1]],
    ['P5 2 1 255\n\n ', '2x1 gray', [10, 32]],
    ['P5\r\n2 1\r\n255\r\n\x07\x08', '2x1 gray', [7, 8]],
    ['P5 2 1 65535\n\x00\x01\x01\x00', '2x1 gray16le', [1, 256]],
    ['P5 2 1 1023\n\x03\xff\x02\x00', '2x1 gray16le', [65535, 32800]],
    ['P3 1 1 65535 1 2 65535', '1x1 rgb48le', [1, 2, 65535]],
    [`P6\n#${'long '.repeat(99)}\n1 1\n255\nabc`, '1x1 rgb24', [97, 98, 99]],
  ])('reads %j', async (text, kind, samples) => expect(await summary(bytesOf(text))).toEqual([[kind, samples]]));

  it('reads pictures that follow one another as pages', async () => {
    expect(await summary(bytesOf('P5 1 1 255\naP5 2 1 255\nbc\n'))).toEqual([
      ['1x1 gray', [97]],
      ['2x1 gray', [98, 99]],
    ]);
  });

  it.each([
    ['P5 4 4 255\nabc', 'TRUNCATED', /ends at byte 14.*byte 27/],
    ['P2 3 1 255\n100 200', 'TRUNCATED', /after 2 of 3/],
    ['P2 2 1 15\n3 16', 'CORRUPT_FILE', /byte 12 .* 0 to 15/],
    ['P2 2 1 255\n0.5 1', 'CORRUPT_FILE', /whole number/],
    ['P5 1 1 1\n\x02', 'CORRUPT_FILE', /above its maximum/],
    ['P5 1 1 0\n\x00', 'CORRUPT_FILE', /maximum value is 0/],
    ['P5 40000 1 255\n', 'TOO_LARGE', /40000x1/],
  ])('refuses %j', (text, code, message) =>
    expect(summary(bytesOf(text))).rejects.toMatchObject(failure(code, message)),
  );
});

describe('NPY', () => {
  it.each([
    ['|b1', Uint8Array.of(0, 1, 255), 'gray', [0, 255, 255]],
    ['|u1', Uint8Array.of(0, 1, 2), 'gray', [0, 1, 2]],
    ['<u2', Uint16Array.of(0, 1, 300), 'gray16le', [0, 1, 300]],
    ['>u2', Uint16Array.of(0, 1, 256), 'gray16le', [0, 256, 1]],
    ['<f2', Uint16Array.of(0x8000, 0x3800, 0x3c00), 'gray16le', [0, 32768, 65535]],
    ['<f4', Float32Array.of(0, 100 / 255, 1), 'gray16le', [0, 100 * 257, 65535]],
    ['<f8', Float64Array.of(-1e-17, 0.25, 1 + 1e-15), 'gray16le', [0, 16384, 65535]],
  ])('reads %s as a picture', async (descr, data, format, samples) => {
    expect(await summary(plainNpy(descr, [3, 1], data))).toEqual([[`1x3 ${format}`, samples]]);
  });

  it.each([
    [[2, 5], 1, 'gray16le'],
    [[2, 5, 3], 1, 'rgb48le'],
    [[3, 2, 5], 3, 'gray16le'],
    [[3, 2, 5, 1], 3, 'gray16le'],
    [[2, 2, 5, 4], 2, 'rgba64le'],
  ])('reads the shape %j alike in C and Fortran order', async (shape, pageCount, format) => {
    const values = Uint16Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => i * 601);
    const indices = shape.reduce(
      (all, length) => all.flatMap((index) => Array.from({ length }, (_, i) => [...index, i])),
      [[]],
    );
    const fortran = new Uint16Array(values.length);
    indices.forEach(
      (index, i) => (fortran[index.reduceRight((at, step, axis) => at * shape[axis] + step, 0)] = values[i]),
    );
    for (const file of [plainNpy('<u2', shape, values), plainNpy('<u2', shape, fortran, true)]) {
      const pages = await summary(file);
      expect(pages.map(([kind]) => kind)).toEqual(Array(pageCount).fill(`5x2 ${format}`));
      expect(pages.flatMap(([, samples]) => samples)).toEqual([...values]);
      expect(decodeNpy(file)).toEqual({ dtype: 'uint16', shape, data: values });
    }
  });

  it('finds a page of a Fortran stack that is read in several parts', async () => {
    const [pageCount, height, width] = [17000, 50, 5];
    const data = randomBytes(pageCount * height * width);
    const path = saved(plainNpy('|u1', [pageCount, height, width], data, true));
    expect(await readImageInfo(path)).toEqual({ format: 'npy', width, height, pageCount });
    const expected = Array.from(
      { length: 250 },
      (_, i) => data[16999 + pageCount * (Math.floor(i / width) + height * (i % width))],
    );
    expect([...(await readImagePage(path, 16999)).data]).toEqual(expected);
  });

  it.each([
    ['<f4', [1, 2], Float32Array.of(0, 255), 'UNSUPPORTED_FORMAT', /from 0 to 1, but one is 255/],
    ['<f8', [1, 1], Float64Array.of(NaN), 'UNSUPPORTED_FORMAT', /NaN/],
    ['<c8', [1, 1], new Float64Array(1), 'UNSUPPORTED_FORMAT', /complex64.*astype/],
    ['|O', [1, 1], new Uint8Array(8), 'UNSUPPORTED_FORMAT', /objects/],
    ['|u1', [4], new Uint8Array(4), 'UNSUPPORTED_FORMAT', /shape \(4,\)/],
    ['|u1', [0, 4, 5], new Uint8Array(0), 'UNSUPPORTED_FORMAT', /shape/],
    ['|u1', [9, 4, 5], new Uint8Array(20), 'TRUNCATED', /ends at byte/],
    ['|u1', [20000, 20000], new Uint8Array(0), 'TOO_LARGE', /20000x20000/],
  ])('refuses %s of shape %j', (descr, shape, data, code, message) =>
    expect(summary(plainNpy(descr, shape, data))).rejects.toMatchObject(failure(code, message)),
  );

  it('is written as numpy.save writes it', () => {
    const array = { dtype: 'float32', shape: [2], data: Float32Array.of(1.5, NaN) };
    const header = "{'descr': '<f4', 'fortran_order': False, 'shape': (2,), }".padEnd(117);
    expect(encodeNpy(array)).toEqual(
      bytesOf('\x93NUMPY\x01\x00\x76\x00', header, '\n', new Uint8Array(array.data.buffer)),
    );
    expect(decodeNpy(encodeNpy(array).buffer)).toEqual(array);
    expect(() => encodeNpy({ ...array, shape: [3] })).toThrow(/2 elements.*\(3,\)/);
    expect(() => encodeNpy({ ...array, dtype: 'int32' })).toThrow(/Int32Array/);
  });
});
