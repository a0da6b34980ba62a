import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  convert,
  draw,
  expectClose,
  frameOf,
  levels,
  levelsOf,
  noise,
  orient,
  pixelOf,
  PLAIN,
  resize,
  WIDTHS,
} from './reference.js';

const FILTERS = ['nearest', 'bilinear', 'bicubic', 'lanczos', 'area'];
const width = fc.constantFrom(...WIDTHS);
const height = fc.integer({ min: 1, max: 20 });

test.each(FILTERS)('%s scales up and down as a plain sum does', (filter) =>
  fc.assert(
    fc.asyncProperty(width, height, width, height, fc.boolean(), fc.boolean(), async (w, h, toW, toH, deep, isMono) => {
      const picture = noise(w, h, toW, isMono ? 1 : 3);
      const options = { device: `${toW}x${toH}`, fit: 'stretch', filter, color: isMono ? 'mono' : 'rgb' };
      expectClose(await levels(frameOf(picture, deep), options), resize(picture, filter, toW, toH), 0.6);
    }),
  ),
);

test.each([
  ['video', 120, 20, 60, 10],
  ['video', 70, 20, 70, 7],
  ['video', 90, 40, 37, 19],
  ['pattern', 120, 9, 60, 10],
])('%s mode takes %ix%i to %ix%i, either way up', async (mode, w, h, toW, toH) => {
  const picture = noise(w, h);
  const wanted = resize(picture, 'lanczos', toW, toH);
  const options = { device: `${toW}x${toH}`, mode, depth: 8, color: 'rgb', fit: 'stretch', filter: 'lanczos' };
  for (const deep of [false, true]) {
    expectClose(await levels(frameOf(picture, deep), options), wanted, 0.6);
    const flipped = orient(wanted, { flip: 'vertical' });
    expectClose(await levels(frameOf(picture, deep), { ...options, flip: 'vertical' }), flipped, 0.6);
  }
});

test.each(FILTERS)('%s keeps a flat field flat, even shrinking 2000 times', async (filter) => {
  const shown = await levels(frameOf(draw(6000, 5, () => 201)), { device: '3x37', fit: 'stretch', filter });
  expect(new Set(shown.channels[0])).toEqual(new Set([201]));
});

test.each([
  ['contain', 20, 10, { x: 0, y: 7, width: 30, height: 15 }],
  ['contain', 10, 30, { x: 10, y: 0, width: 10, height: 30 }],
  ['cover', 20, 10, { x: -15, y: 0, width: 60, height: 30 }],
  ['center', 11, 40, { x: 9, y: -5, width: 11, height: 40 }],
])('%s places %ix%i on 30x30', async (fit, w, h, place) => {
  const picture = noise(w, h);
  expectClose(await levels(frameOf(picture), { device: '30x30', fit }), resize(picture, 'bicubic', 30, 30, place), 0.6);
});

test('pixels that are not square are shown at their true aspect', async () => {
  const picture = noise(10, 10);
  const wanted = resize(picture, 'bicubic', 40, 10, { x: 10, y: 0, width: 20, height: 10 });
  expectClose(await levels({ ...frameOf(picture), pixelAspect: 2 }, { device: '40x10' }), wanted, 0.6);
});

test('a pattern of another size is an error that gives both sizes and names fit', async () => {
  await expect(convert(frameOf(noise(5, 4)), { device: 'dlp4500', mode: 'pattern' })).rejects.toMatchObject({
    code: 'SIZE_MISMATCH',
    message: expect.stringMatching(/5x4.*912x1140.*`fit`/),
  });
});

test('crop, rotate, flip and invert move pixels exactly, in that order', () => {
  const options = fc.record({
    rotate: fc.constantFrom(0, 90, 180, 270),
    flip: fc.constantFrom('none', 'horizontal', 'vertical', 'both'),
    invert: fc.boolean(),
    crop: fc.record({ x: fc.nat(20), y: fc.nat(3), width, height }),
  });
  return fc.assert(
    fc.asyncProperty(options, fc.boolean(), async (settings, deep) => {
      const { crop } = settings;
      const picture = noise(crop.x + crop.width + 2, crop.y + crop.height + 1);
      const wanted = orient(
        draw(crop.width, crop.height, (x, y) => pixelOf(picture, x + crop.x, y + crop.y)),
        settings,
      );
      const device = `${wanted.width}x${wanted.height}`;
      expectClose(await levels(frameOf(picture, deep), { device, ...settings }), wanted, 0);
    }),
    { numRuns: 150 },
  );
});

test('a crop outside the picture is refused', async () => {
  const crop = { x: 4, y: 0, width: 5, height: 2 };
  await expect(convert(frameOf(noise(8, 8)), { crop })).rejects.toThrow(/`crop` 4,0,5,2 reaches outside the 8x8/);
});

describe('3D', () => {
  const picture = noise(34, 10);
  test.each([
    ['side-by-side', 17, 10, 17, 0],
    ['top-and-bottom', 34, 5, 0, 5],
  ])('%s shows the left eye, then the right', async (stereo, w, h, dx, dy) => {
    for (const [index, eye] of ['left', 'right'].entries()) {
      const result = await convert(frameOf(picture), { ...PLAIN, device: `${w}x${h}`, stereo }, { index });
      expect(result.eye).toBe(eye);
      expectClose(
        levelsOf(result),
        draw(w, h, (x, y) => pixelOf(picture, x + index * dx, y + index * dy)),
        0,
      );
    }
  });

  test('a squeezed half is widened again', async () => {
    const half = draw(17, 10, (x, y) => pixelOf(picture, x, y));
    const shown = await levels(frameOf(picture), { stereo: 'side-by-side', stereoSqueezed: true });
    expectClose(shown, resize(half, 'bicubic', 34, 10), 0.6);
  });

  test('side-by-side at an odd width is refused', async () => {
    await expect(convert(frameOf(noise(9, 4)), { stereo: 'side-by-side' })).rejects.toThrow(/even width.*9x4/);
  });
});

describe('four-way pixel shift', () => {
  test.each([1, 15, 16, 17, 65])('deals 2 x 2 pixels to subframes %i wide, in the order set', async (w) => {
    const subframeOrder = ['bottom-left', 'top-right', 'top-left', 'bottom-right'];
    const picture = noise(2 * w, 6);
    for (const deep of [false, true]) {
      const options = { ...PLAIN, device: `${w}x3`, pixelShift: 'four-way', subframeOrder };
      const result = await convert(frameOf(picture, deep), options);
      [
        [0, 1],
        [1, 0],
        [0, 0],
        [1, 1],
      ].forEach(([dx, dy], subframe) =>
        expectClose(
          levelsOf(result, subframe),
          draw(w, 3, (x, y) => pixelOf(picture, 2 * x + dx, 2 * y + dy)),
          0,
        ),
      );
    }
  });

  test('each subframe diffuses its own errors, as if it were alone', async () => {
    const picture = noise(30, 30);
    const options = { device: '20x20', dither: 'floyd-steinberg', depth: 2 };
    const result = await convert(frameOf(picture), { ...options, pixelShift: 'four-way' });
    const enlarged = await levels(frameOf(picture), { device: '40x40' });
    const alone = await convert(frameOf(draw(20, 20, (x, y) => pixelOf(enlarged, 2 * x + 1, 2 * y + 1))), options);
    expectClose(levelsOf(result, 2), levelsOf(alone), 0);
  });

  test('dlp472tp takes 96 planes, or 24 without the shift', async () => {
    const frame = frameOf(noise(16, 9));
    expect((await convert(frame, { device: 'dlp472tp' })).planes).toHaveLength(96);
    expect((await convert(frame, { device: 'dlp472tp', pixelShift: 'off' })).planes).toHaveLength(24);
  });
});
