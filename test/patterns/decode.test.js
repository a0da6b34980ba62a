import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { getDevice, MicromirrorError } from '../../src/index.ts';
import { correspondencePicture, decodeCaptures, generatePatterns } from '../../src/patterns/index.ts';
import { capturesOf, createCamera, scoreDecoding } from '../support/camera.js';
import { mapPixels, perfectCaptures } from './support.js';

async function closedLoop(kind, options, cameraOptions = {}, decodeOptions = {}) {
  const device = getDevice(options.device);
  const { diamondShift } = options;
  const set = await generatePatterns(kind, options);
  const camera = createCamera(device, { width: 32, height: 24, diamondShift, ...cameraOptions });
  const decoded = await decodeCaptures(set.description, capturesOf(set, camera), decodeOptions);
  return { ...scoreDecoding(device, camera, decoded, diamondShift), notices: decoded.notices };
}

const largestError = (actual, expected) => Math.max(...actual.map((value, i) => Math.abs(value - expected[i])));

describe('through a tilted camera, with blur, dimming, ambient light, noise and a shadow', () => {
  test.each([
    [{ device: 'dlp2000' }, {}],
    [{ device: 'dlp3000', grid: 'rotated' }, {}],
    [{ device: 'dlp3000' }, { centred: true }],
  ])('Gray code is exact on 99 in 100 valid pixels: %j %j', async (options, camera) => {
    const { exactShare, validShare, validInShadow } = await closedLoop('gray-code', options, camera);
    expect(exactShare).toBeGreaterThanOrEqual(0.99);
    expect(validShare).toBeGreaterThan(0.5);
    expect(validInShadow).toBe(0);
  });

  test("between a diamond array's mirrors, a code of columns and rows gives a touching mirror at worst", async () => {
    expect((await closedLoop('gray-code', { device: '200x300-diamond' })).worstCodeMirrors).toBeLessThan(1.42);
  });

  test.each([
    { device: 'dlp2000' },
    { device: 'dlp2000', frequency: [28, 33, 39] },
    { device: 'dlp2000', frequency: [1, 8, 48], references: true },
    { device: 'dlp3000', diamondShift: 'left' },
    { device: '200x300-diamond', grid: 'rotated', diamondShift: 'left' },
  ])('phase is within 0.1 mirror RMS: %j', async (options) => {
    const { rmsMirrors, validShare, validInShadow } = await closedLoop('phase-shift', options);
    expect(rmsMirrors).toBeLessThan(0.1);
    expect(validShare).toBeGreaterThan(0.99);
    expect(validInShadow).toBe(0);
  });

  test('fringes dithered to 1 bit decode when defocused', async () => {
    const options = { device: 'dlp2000', depth: 1 };
    const { rmsMirrors, validShare } = await closedLoop('phase-shift', options, { blurMirrors: 2 });
    expect(rmsMirrors).toBeLessThan(0.2);
    expect(validShare).toBeGreaterThan(0.99);
  });

  test('stripes too fine for the camera draw a notice, and a coarser code works', async () => {
    const blurred = { blurMirrors: 3, width: 24, height: 16 };
    expect((await closedLoop('gray-code', { device: '200x100' }, blurred)).notices).toEqual([
      expect.stringMatching(/larger cell/),
    ]);
    const coarse = await closedLoop('gray-code', { device: '200x100', cell: 4 }, blurred);
    expect(coarse.validShare).toBeGreaterThan(0.7);
    expect(coarse.rmsMirrors).toBeLessThan(1.3);
  });
});

describe('phase', () => {
  test('perfect captures give every mirror back, at the edges too', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 40, max: 203 }),
        fc.integer({ min: 3, max: 9 }),
        fc.constantFrom(
          {},
          { frequency: [1, 4, 16] },
          { frequency: [10, 9] },
          { period: [15, 16] },
          { period: [7.5, 300, 40] },
        ),
        async (width, steps, periods) => {
          const set = await generatePatterns('phase-shift', {
            device: `${width}x1`,
            direction: 'columns',
            steps,
            ...periods,
          });
          const { columns } = await decodeCaptures(set.description, await perfectCaptures(set));
          expect(largestError(columns, [...Array(width).keys()])).toBeLessThan(0.03);
        },
      ),
    ));

  test('a longest wave that noise carries round the edge is put right by the next', async () => {
    const set = await generatePatterns('phase-shift', { device: '128x1', direction: 'columns', frequency: [1, 7.3] });
    const captures = await perfectCaptures(set);
    for (const { data } of captures.slice(0, 6)) data[0] = data[126];
    const { columns } = await decodeCaptures(set.description, captures);
    expect(Math.abs(columns[0])).toBeLessThan(0.1);
  });

  test('the mirrors of a shifted row lie half a column on', async () => {
    const set = await generatePatterns('phase-shift', { device: '21x6-diamond' });
    const decoded = await decodeCaptures(set.description, await perfectCaptures(set));
    expect(
      largestError(
        decoded.columns,
        mapPixels(decoded, (column, row) => column + (row % 2) / 2, Float32Array),
      ),
    ).toBeLessThan(0.02);
    expect(
      largestError(
        decoded.rows,
        mapPixels(decoded, (_, row) => row),
      ),
    ).toBeLessThan(0.02);
  });

  test('one short period gives positions within it, and says so', async () => {
    const set = await generatePatterns('phase-shift', { device: '40x1', direction: 'columns', period: 16 });
    const { columns, notices } = await decodeCaptures(set.description, await perfectCaptures(set));
    expect(
      largestError(
        columns,
        Array.from(columns, (_, i) => i % 16),
      ),
    ).toBeLessThan(0.02);
    expect(notices).toEqual([expect.stringMatching(/only within 16 mirrors/)]);
  });
});

describe('captures', () => {
  const setUp = async () => {
    const set = await generatePatterns('gray-code', { device: '6x2' });
    return { description: set.description, captures: await perfectCaptures(set) };
  };
  const COLUMNS = [0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5];
  const bytes = (perPixel) => (data) => Uint8Array.from([...data].flatMap(perPixel));
  const words = (perPixel) => (data) => Uint16Array.from([...data].flatMap(perPixel));

  test.each([
    ['gray16le', words((v) => v * 257)],
    ['gray16le', words((v) => 40 + v * 3)],
    ['ya8', bytes((v) => [v, 9])],
    ['rgb24', bytes((v) => [0, 0, v])],
    ['bgra', bytes((v) => [v, 255 - v, 255 - v, 0]), 'blue'],
    ['rgb48le', words((v) => [v * 200, 65535 - v * 200, 7]), 'red'],
    ['rgb565le', words((v) => (v ? 0x07e0 : 0xf81f)), 'green'],
    ['uyvy422', bytes((v) => [128, v])],
    ['yuyv422', bytes((v) => [v, 128])],
    ['nv12', (data) => Uint8Array.of(...data, ...Array(6).fill(128))],
    ['yuv444p10le', (data) => Uint16Array.of(...words((v) => v * 4)(data), ...Array(24).fill(512))],
  ])('may be %s', async (format, encode, channel) => {
    const { description, captures } = await setUp();
    const frames = captures.map((frame) => ({ ...frame, format, data: encode(frame.data) }));
    expect([...(await decodeCaptures(description, frames, { channel })).columns]).toEqual(COLUMNS);
  });

  test('may be a window on a larger picture', async () => {
    const { description, captures } = await setUp();
    const windows = captures.map(({ data }) => ({
      data: data.subarray(2),
      width: 3,
      height: 2,
      stride: 6,
      format: 'gray',
    }));
    expect([...(await decodeCaptures(description, windows)).columns]).toEqual([2, 3, 4, 2, 3, 4]);
  });

  test('may reuse one buffer', async () => {
    const { description, captures } = await setUp();
    const frame = { ...captures[0], data: new Uint8Array(12) };
    function* live() {
      for (const { data } of captures) yield (frame.data.set(data), frame);
    }
    expect([...(await decodeCaptures(description, live())).columns]).toEqual(COLUMNS);
  });

  test('become a picture that is black where they are not valid', async () => {
    const { description, captures } = await setUp();
    for (const { data } of captures) data[1] = 30;
    const { data } = await correspondencePicture(await decodeCaptures(description, captures));
    expect([...data.subarray(0, 9), ...data.subarray(33)]).toEqual([0, 0, 128, 0, 0, 0, 102, 0, 128, 255, 255, 128]);
  });

  test.each([
    ['too few', (all) => all.slice(1), /has 10 patterns, but the captures number 9/],
    ['too few in a stream', (all) => all.slice(3).values(), /number 7/],
    ['too many in a stream', (all) => [...all, all[0]].values(), /more than that/],
    [
      'of mixed sizes',
      (all) => all.with(4, { ...all[4], width: 4, height: 3 }),
      /Capture 4 is 4x3, but Capture 0 is 6x2/,
    ],
    ['of mixed depths', (all) => all.with(2, { ...all[2], format: 'gray16le', data: new Uint16Array(12) }), /16-bit/],
    ['not frames', (all) => all.with(1, 'a.png'), /Capture 1: A frame is/],
    ['not a list', (all) => all[0], /iterable of frames/],
  ])('%s are refused', async (_, change, message) => {
    const { description, captures } = await setUp();
    await expect(decodeCaptures(description, change(captures))).rejects.toThrow(message);
  });

  test('sets that hold no coordinates, and later versions, are refused', async () => {
    const descriptionOf = async (kind, options) =>
      (await generatePatterns(kind, { device: '8x8', ...options })).description;
    await expect(decodeCaptures(await descriptionOf('random'), [])).rejects.toThrow(/holds no coordinates/);
    await expect(
      decodeCaptures(await descriptionOf('gray-code', { inverse: false, references: false }), []),
    ).rejects.toThrow(/neither/);
    await expect(decodeCaptures({ ...(await descriptionOf('gray-code')), version: 2 }, [])).rejects.toThrow(
      /version 2/,
    );
  });

  test('a damaged description decodes or gives an error of ours', async () => {
    const { description, captures } = await setUp();
    const names = [...Object.keys(description), ...Object.keys(description.options)];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...names), fc.jsonValue({ maxDepth: 1 }), async (name, value) => {
        const options = { ...description.options, [name]: value };
        const damaged = name in description ? { ...description, [name]: value } : { ...description, options };
        await decodeCaptures(damaged, captures).catch((error) => expect(error).toBeInstanceOf(MicromirrorError));
      }),
    );
  });
});
