import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { decodeImage, decodeNpy, decodePlanes, encodePlanes } from '../../../src/formats/index.js';
import { PLANE_FORMATS } from '../../../src/formats/planes/plane-files.js';
import { randomBytes } from '../../support/environment.js';
import { failure } from '../images/support.js';

/** Planes packed one mirror at a time, with the 0 or 1 of each mirror beside them. */
function planesOf({ width, height, count, bitOrder = 'msb', rowAlign = 1, rowsRepeat = false }) {
  const rowBytes = Math.ceil(width / 8 / rowAlign) * rowAlign;
  const noise = randomBytes(count * height * width, width);
  const mirrors = Array.from(noise, (_, i) => noise[rowsRepeat ? i % width : i] & 1);
  const data = new Uint8Array(count * height * rowBytes);
  mirrors.forEach((on, i) => {
    const x = i % width;
    data[Math.floor(i / width) * rowBytes + (x >> 3)] |= on << (bitOrder === 'msb' ? 7 - (x & 7) : x & 7);
  });
  const planes = Array.from({ length: count }, (_, bit) => ({ subframe: 0, channel: 'mono', bit }));
  return { mirrors, planes: { width, height, rowBytes, bitOrder, planes, data } };
}

const shapes = fc.record({
  width: fc.oneof(fc.integer({ min: 1, max: 34 }), fc.integer({ min: 120, max: 137 })),
  height: fc.integer({ min: 1, max: 5 }),
  count: fc.integer({ min: 1, max: 3 }),
  bitOrder: fc.constantFrom('msb', 'lsb'),
  rowAlign: fc.constantFrom(1, 3, 4, 64),
  rowsRepeat: fc.boolean(),
});

const bySharp = async (file) =>
  [...(await sharp(file, { pages: -1 }).toColourspace('b-w').raw().toBuffer())].map((v) => v / 255);
const OTHER_READERS = {
  png: bySharp,
  tiff: bySharp,
  bmp: async (file) => [...(await decodeImage(file))[0].data].map((value) => value / 255),
  npy: async (file) => [...decodeNpy(file).data],
};

describe('plane files', () => {
  it.each(PLANE_FORMATS)('come back from %s with the same bytes', (format) =>
    fc.assert(
      fc.asyncProperty(shapes, async (shape) => {
        const { planes } = planesOf(shape);
        expect(await decodePlanes(await encodePlanes(planes, format), format, planes)).toEqual(planes);
      }),
    ),
  );

  it.each(Object.keys(OTHER_READERS))('show each mirror in its place as %s, whatever the packing', (format) =>
    fc.assert(
      fc.asyncProperty(shapes, async (shape) => {
        const { planes, mirrors } = planesOf(shape);
        const files = await encodePlanes(planes, format);
        expect((await Promise.all(files.map(OTHER_READERS[format]))).flat()).toEqual(mirrors);
      }),
      { numRuns: 25 },
    ),
  );

  it('are 1-bit, with black first in a palette, and bool (planes, height, width) in NPY', async () => {
    const { planes } = planesOf({ width: 9, height: 2, count: 3 });
    const [png] = await encodePlanes(planes, 'png');
    const [bmp] = await encodePlanes(planes, 'bmp');
    const [npy] = await encodePlanes(planes, 'npy');
    expect([...png.subarray(24, 26)]).toEqual([1, 0]);
    expect([bmp[28], ...bmp.subarray(54, 62)]).toEqual([1, 0, 0, 0, 0, 255, 255, 255, 0]);
    expect(decodeNpy(npy)).toMatchObject({ dtype: 'bool', shape: [3, 2, 9] });
  });

  it.each(PLANE_FORMATS)('of another size or count are refused as %s', async (format) => {
    const { planes } = planesOf({ width: 16, height: 4, count: 2 });
    const files = await encodePlanes(planes, format);
    for (const change of [{ height: 5 }, { planes: planes.planes.slice(1) }]) {
      await expect(decodePlanes(files, format, { ...planes, ...change })).rejects.toMatchObject({
        code: 'SIZE_MISMATCH',
      });
    }
    await expect(encodePlanes({ ...planes, height: 3 }, format)).rejects.toMatchObject(
      failure('SIZE_MISMATCH', /16 .* 12/),
    );
  });
});
