import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PIXEL_FORMATS } from '../../src/pipeline/pixel-formats.js';
import { clamp, convert, draw, expectClose, levels, levelsOf, orient, PLAIN, pixelOf, sample } from './reference.js';
import { ycbcrCase } from './ycbcr-case.js';

const FORMATS = PIXEL_FORMATS.filter((format) => /^(yu|uy|nv)/.test(format));
const ORIGINS = { left: [0, 0.5], center: [0.5, 0.5], 'top-left': [0, 0] };

const cut = (picture, x, y, width, height) => draw(width, height, (i, j) => pixelOf(picture, x + i, y + j));

/** The RGB at a point of the crop, for a mirror that covers `across` x `down` pixels, with each plane filtered alone. */
function scaledYcbcr({ frame, planes, steps, toRgb }, filter, crop) {
  const [starts, lengths] = [
    [crop.x, crop.y],
    [crop.width, crop.height],
  ];
  const firsts = starts.map((start, i) => Math.floor(start / steps[i]));
  const counts = starts.map((start, i) => Math.ceil((start + lengths[i]) / steps[i]) - firsts[i]);
  const luma = cut(planes.luma, ...starts, ...lengths);
  const chroma = cut(planes.chroma, ...firsts, ...counts);
  const origin = ORIGINS[frame.chromaSiting ?? 'left'];
  const unclamped = (value) => value;
  return (point, size) => {
    if (point.some((at, i) => at < -1e-9 || at >= lengths[i] - 1e-9)) return [0, 0, 0];
    const among = point.map((at, i) =>
      steps[i] === 1 ? at : clamp((starts[i] + at - 0.5 - origin[i]) / 2 + 0.5 - firsts[i], 0.5, counts[i] - 0.5),
    );
    const covered = size.map((side, i) => (steps[i] === 1 ? side : Math.max(side / 2, 1)));
    return toRgb(
      ...sample(luma, filter, ...point, ...size, unclamped),
      ...sample(chroma, filter, ...among, ...covered, unclamped),
    );
  };
}

/** The crop stretched over `width` x `height`. */
function stretched(source, filter, crop, width, height) {
  const at = scaledYcbcr(source, filter, crop);
  const size = [crop.width / width, crop.height / height];
  return draw(width, height, (x, y) => at([(x + 0.5) * size[0], (y + 0.5) * size[1]], size));
}

const whole = ({ frame }) => ({ x: 0, y: 0, width: frame.width, height: frame.height });
const between = (min, max) => fc.integer({ min, max });

test.each(FORMATS)('%s is shrunk plane by plane, however it is sited, cropped and turned', (format) => {
  const properties = fc.record({
    matrix: fc.constantFrom('bt601', 'bt709', 'bt2020'),
    range: fc.constantFrom('limited', 'full'),
    chromaSiting: fc.constantFrom(...Object.keys(ORIGINS)),
  });
  const options = fc.record({
    filter: fc.constantFrom('bilinear', 'bicubic', 'lanczos', 'area'),
    rotate: fc.constantFrom(0, 90, 180, 270),
    flip: fc.constantFrom('none', 'horizontal', 'vertical', 'both'),
    invert: fc.boolean(),
    crop: fc.record({ x: fc.nat(3), y: fc.nat(3), width: between(21, 45), height: between(12, 23) }),
  });
  const check = async (marks, settings, width, height, spare) => {
    const { filter, crop } = settings;
    const source = ycbcrCase(format, crop.x + crop.width + spare, crop.y + crop.height + spare, width, marks);
    const wanted = orient(stretched(source, filter, crop, width, height), settings);
    const device = `${wanted.width}x${wanted.height}`;
    expectClose(await levels(source.frame, { device, fit: 'stretch', ...settings }), wanted, 0.6);
  };
  return fc.assert(fc.asyncProperty(properties, options, between(1, 20), between(1, 12), fc.nat(1), check), {
    numRuns: 12,
  });
});

test.each([
  ['yuv420p', 'left'],
  ['yuv420p', 'center'],
  ['yuv420p10le', 'top-left'],
  ['yuv444p', 'left'],
])('%s with %s siting is halved, where outputs share their weights', async (format, chromaSiting) => {
  const source = ycbcrCase(format, 118, 10, 1, { matrix: 'bt709', chromaSiting });
  expectClose(await levels(source.frame, { device: '59x5' }), stretched(source, 'bicubic', whole(source), 59, 5), 0.6);
});

test.each([false, true])('bars are black on a diamond array, whose rows differ (inverted: %s)', async (invert) => {
  const source = ycbcrCase('nv12', 40, 80, 1, { matrix: 'bt709' });
  const at = scaledYcbcr(source, 'bicubic', whole(source));
  // In half diagonals, the array is 25 x 20 and the picture 10 x 20.
  const wanted = draw(12, 19, (column, row) => {
    const x = 4 * (2 * column + (row % 2) + 1 - 7.5);
    const rgb = at([x, 4 * (row + 1)], [4 * Math.SQRT2, 4 * Math.SQRT2]);
    return invert && x >= 0 && x < 40 ? rgb.map((value) => 255 - value) : rgb;
  });
  expectClose(await levels(source.frame, { device: '12x19-diamond', invert }), wanted, 0.6);
});

test('each eye takes only its own chroma', async () => {
  const source = ycbcrCase('yuv420p', 40, 12, 1, { matrix: 'bt709' });
  const result = await convert(source.frame, { ...PLAIN, device: '10x6', stereo: 'side-by-side' }, { eye: 'right' });
  expectClose(levelsOf(result), stretched(source, 'bicubic', { x: 20, y: 0, width: 20, height: 12 }, 10, 6), 0.6);
});

test.each([
  ['yuv420p', 'limited', [16, 235]],
  ['yuv420p10le', 'limited', [64, 940]],
  ['yuv420p10le', 'full', [0, 1023]],
])('black and white of %s, %s range, are left with nothing to dither', async (format, range, codes) => {
  for (const [i, code] of codes.entries()) {
    const data = format === 'yuv420p' ? new Uint8Array(13824).fill(128) : new Uint16Array(13824).fill(512);
    const frame = { data: data.fill(code, 0, 9216), width: 96, height: 96, format, range };
    for (const invert of [false, true]) {
      const shown = await levels(frame, { device: '64x64', dither: 'ordered', invert });
      expect(new Set(shown.channels.flatMap((channel) => [...channel]))).toEqual(
        new Set([i === Number(invert) ? 0 : 255]),
      );
    }
  }
});
