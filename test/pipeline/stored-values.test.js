import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { convert, levelsOf } from './reference.js';

const row = (format, values, samples = 1) => ({
  format,
  data: (/16|48/.test(format) ? Uint16Array : Uint8Array).from(values),
  width: values.length / samples,
  height: 1,
});
const pattern = (frame, options) => convert(frame, { mode: 'pattern', ...options });
const ramp = (length, step = 1) => Array.from({ length }, (_, i) => i * step);

describe('a threshold', () => {
  it.each([
    [row('gray', [0, 1, 2, 200]), 0, [0, 1, 1, 1]],
    [row('gray', [0, 1, 2, 200]), 2, [0, 0, 0, 1]],
    [row('gray16le', [0, 2048, 2049, 65535]), 2048, [0, 0, 1, 1]],
    [row('rgb24', [0, 0, 0, 0, 0, 1, 9, 0, 0], 3), 0, [0, 1, 1]],
    [row('ya8', [5, 255, 5, 0], 2), 0, [1, 0]],
  ])('turns on the stored values above it (%#)', async (frame, threshold, wanted) => {
    const result = await pattern(frame, { threshold });
    expect([[...levelsOf(result).channels[0]], result.notices]).toEqual([wanted, []]);
  });

  it('needs depth 1', () => expect(pattern(row('gray', [0]), { threshold: 1, depth: 8 })).rejects.toThrow(/`depth`/));
});

describe('lost content', () => {
  it.each([
    [row('rgb24', [255, 0, 0, 0, 255, 0], 3), 1, /`color`.*unpack/],
    [row('yuyv422', [200, 90, 200, 128], 2), 8, /`color`/],
    [row('gray', ramp(256)), 1, /cut at 128.*`depth`.*`dither`/],
    [row('gray', ramp(256)), 4, /top 4 bits/],
    [row('gray', ramp(64)), 6, /fit 6 bits/],
    [row('gray16le', ramp(256, 16)), 8, /fit 12 bits/],
    [row('ya8', [0, 0, 0, 255], 2), 1, /alpha/],
  ])('draws one notice (%#)', async (frame, depth, notice) => {
    expect((await pattern(frame, { depth })).notices).toEqual([expect.stringMatching(notice)]);
  });

  it.each([
    [row('gray16le', [0, 65535]), 1],
    [row('rgb24', [0, 0, 0, 255, 255, 255], 3), 1],
    [row('ya8', [255, 0, 255, 255], 2), 1],
    [row('yuyv422', [16, 128, 235, 128], 2), 1],
    [row('gray', ramp(16, 17)), 4],
    [row('gray', ramp(32, 255 / 31).map(Math.round)), 5],
    [row('gray16le', ramp(256, 257)), 8],
  ])('is not found in a clean picture (%#)', async (frame, depth) => {
    expect((await pattern(frame, { depth })).notices).toEqual([]);
  });

  it('is found in any row and channel, and never in the padding between rows', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(['gray', 1, 1], ['gray16le', 1, 2], ['rgb24', 3, 1]),
        fc.constantFrom(8, 37, 128, 600),
        fc.constantFrom(0, 6),
        fc.constantFrom([1, 255], [2, 85], [4, 16], [4, 17], [6, 4]),
        fc.nat(),
        async ([format, channels, sampleBytes], width, padding, [depth, step], seed) => {
          const [height, rowBytes] = [19, width * channels * sampleBytes];
          const stride = rowBytes + padding;
          const byteAt = (i) => {
            const value = step * (Math.floor(i / sampleBytes) % 2 ** depth);
            return sampleBytes === 2 && i % 2 === 0 && step % 2 === 0 ? 0 : value;
          };
          const data = Uint8Array.from({ length: height * stride }, (_, i) => (i % stride < rowBytes ? byteAt(i) : 3));
          const options = { depth, color: channels === 3 ? 'rgb' : 'mono' };
          const noticesOf = async () => (await pattern({ format, width, height, stride, data }, options)).notices;
          expect(await noticesOf()).toEqual([]);
          data[(seed % height) * stride + (seed % rowBytes)] ^= 2;
          expect(await noticesOf()).toEqual([expect.stringMatching(/more greys/)]);
        },
      ),
      { seed: 12, numRuns: 30 },
    ));

  it('is found in a single pixel anywhere', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 4, max: 300 }), fc.nat(), fc.constantFrom(1, 3), async (width, at, depth) => {
        const values = ramp(width).map((x) => 255 * (x & 1));
        values[at % width] = 254;
        expect((await pattern(row('gray', values), { depth })).notices).toHaveLength(1);
      }),
      { numRuns: 40 },
    ));
});
