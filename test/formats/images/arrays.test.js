import { describe, expect, it } from 'vitest';
import { framesOf, levels, mask, realFile } from './real-files.js';
import { decodeAll, bytesOf, failure, plainNpy, samplesOf } from './support.js';

const int64 = (shape, values) => plainNpy('<i8', shape, BigInt64Array.from(values, BigInt));

describe('integer arrays', () => {
  it('keep their values, in one depth for the whole stack', async () => {
    expect(await decodeAll(int64([1, 2], [0, 255]))).toEqual([
      { data: Uint8Array.of(0, 255), width: 2, height: 1, format: 'gray' },
    ]);
    const frames = await decodeAll(int64([2, 1, 2], [0, 1, 2, 4095]));
    expect(frames.map(samplesOf)).toEqual([
      [0, 1],
      [2, 4095],
    ]);
    expect(frames[0]).toMatchObject({
      format: 'gray16le',
      notices: [expect.stringMatching(/white is taken as 65535/)],
    });
  });

  it('are refused beyond 16 bits, unless a threshold is all that they meet', async () => {
    const labels = int64([1, 4], [-1, 0, 256, 2 ** 32]);
    await expect(decodeAll(labels)).rejects.toMatchObject(failure('UNSUPPORTED_FORMAT', /-1 to 4294967296/));
    const [frame] = await framesOf(labels, { threshold: 0 });
    expect([samplesOf(frame), frame.notices]).toEqual([[0, 0, 256, 65535], undefined]);
  });

  it('are all read when several were saved to one file', async () => {
    const frames = await decodeAll(bytesOf(int64([1, 2], [1, 2]), int64([1, 2], [3, 4])));
    expect(frames.map(samplesOf)).toEqual([
      [1, 2],
      [3, 4],
    ]);
    expect(await decodeAll(realFile('descr-bool.npy'))).toMatchObject([{ width: 6, height: 2, format: 'gray' }]);
  });
});

describe("a stack's axis", () => {
  it.each([
    [[16, 32, 6], {}, 6],
    [[6, 16, 32], {}, 6],
    [[16, 32, 20], {}, 16],
    [[16, 32, 20], { size: { width: 32, height: 16 } }, 20],
    [[16, 32, 20], { pageCount: 20 }, 20],
    [[16, 32, 6], { size: { width: 6, height: 32 } }, 16],
  ])('of the shape %j, given %j, has %i pictures', async (shape, use, count) => {
    const data = new Uint8Array(shape[0] * shape[1] * shape[2]).map((_, i) => i % 251);
    const frames = await framesOf(plainNpy('|u1', shape, data), use);
    const isLast = count === shape[2];
    expect(frames).toHaveLength(count);
    expect(frames[1].data[2]).toBe(data[isLast ? 2 * count + 1 : data.length / count + 2]);
    expect(frames[0].notices).toEqual(isLast ? [expect.stringMatching(/last axis/)] : undefined);
  });
});

describe('NPZ and MAT files', () => {
  it.each([
    ['numbered.npz', levels(5)],
    ['named.npz', levels(5)],
    ['stack.mat', levels(5).map((level) => level * 257)],
    ['logical.mat', mask(3)],
  ])('%s is read without a notice', async (name, expected) => {
    const frames = await decodeAll(realFile(name));
    expect(frames.flatMap(samplesOf)).toEqual(expected);
    expect(frames[0]).toEqual({ data: frames[0].data, width: 20, height: 18, format: frames[0].format });
  });

  it("takes MATLAB's whole doubles as levels, and says so", async () => {
    const [frame] = await decodeAll(realFile('doubles.mat'));
    expect([samplesOf(frame), frame.notices]).toEqual([levels(1), [expect.stringMatching(/white is taken as 255/)]]);
  });

  it('reads doubles that MATLAB stored as bytes, in big-endian order', async () => {
    const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
    const variable = words(14, 48, 6, 8, 6, 0, 5, 8, 2, 2, 0x10001, 0x6d000000, 0x40002, 0x00010000);
    const [frame] = await decodeAll(bytesOf('MATLAB 5.0 MAT-file'.padEnd(124), '\x01\0MI', variable));
    expect(samplesOf(frame)).toEqual([0, 0, 255, 0]);
  });

  it.each([
    [realFile('two.npz'), /several.*a \(18x20\), b/],
    [realFile('two.mat'), /several.*a \(18x20\), b/],
    [bytesOf('MATLAB 7.3 MAT-file, Platform: GLNXA64'), /7\.3.*-v7/],
  ])('refuses what is open to doubt (%#)', (file, message) =>
    expect(decodeAll(file)).rejects.toMatchObject(failure('UNSUPPORTED_FORMAT', message)),
  );

  it.each(['numbered.npz', 'named.npz', 'stack.mat'])('finds a changed bit and a cut in %s', async (name) => {
    const file = realFile(name);
    await expect(decodeAll(file.subarray(0, 400))).rejects.toMatchObject({ code: 'TRUNCATED' });
    file[400] ^= 1;
    await expect(decodeAll(file)).rejects.toMatchObject({ code: 'CORRUPT_FILE' });
  });
});
