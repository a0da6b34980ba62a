import { describe, expect, test } from 'vitest';
import { packFrame } from '../../src/index.js';
import { screenMatrix } from '../../src/pipeline/color/screen.js';
import { createEngine } from '../../src/pipeline/engine.js';
import { clamp, draw, expectClose, frameOf, levels, mapPixels, mean, noise } from './reference.js';

/** The mean light, 0 to 1, of a flat field of one 16-bit signal. */
async function lightOf(signal, options) {
  const frame = frameOf(
    draw(16, 16, () => signal.map((value) => 255 * value)),
    true,
  );
  return (await levels(frame, { dither: 'ordered', ...options })).channels.map((channel) => mean(channel) / 255);
}
const grey = async (signal, options) => (await lightOf([signal, signal, signal], options))[1];
const times = (m, v) => [0, 3, 6].map((i) => m[i] * v[0] + m[i + 1] * v[1] + m[i + 2] * v[2]);
const chromaticity = ([x, y, z]) => [x / (x + y + z), y / (x + y + z)];
const expectNear = (actual, wanted, digits) =>
  actual.forEach((value, i) => expect(value).toBeCloseTo(wanted[i], digits));
const SRGB_TO_XYZ = [0.4124, 0.3576, 0.1805, 0.2126, 0.7152, 0.0722, 0.0193, 0.1192, 0.9505];

describe('PQ', () => {
  test.each([
    [0.5081, 100],
    [0.5807, 203],
    [0.7518, 1000],
    [0.2997, 10],
  ])('%f is %i cd/m2', async (signal, nits) => {
    const shown = 1000 * (await grey(signal, { degamma: 'pq', peakNits: 1000 }));
    expect(Math.abs(shown / nits - 1)).toBeLessThan(0.004);
  });

  test("BT.2390 keeps light below the knee, follows its spline and ends at the projector's peak", async () => {
    const options = { degamma: 'pq', peakNits: 203, sourcePeakNits: 1000 };
    expect(203 * (await grey(0.2997, options))).toBeCloseTo(10, 1);
    expect(await grey(0.7518, options)).toBeCloseTo(1, 3);
    expect(await grey(1, options)).toBeCloseTo(1, 3);

    const peak = 0.58069 / 0.75183;
    const knee = 1.5 * peak - 0.5;
    const halfway = 0.5 * knee + 0.125 * (1 - knee) + 0.5 * peak;
    const unmapped = await grey(halfway * 0.75183, { ...options, sourcePeakNits: 203 });
    expect(await grey(((knee + 1) / 2) * 0.75183, options)).toBeCloseTo(unmapped, 2);
  });

  test('10-bit YCbCr is taken as BT.2020', async () => {
    const data = new Uint16Array(3 * 4).fill(450, 0, 4).fill(480, 4, 8).fill(560, 8);
    const frame = { data, width: 2, height: 2, format: 'yuv444p10le' };
    expect(await levels(frame, { degamma: 'pq' })).toEqual(
      await levels({ ...frame, matrix: 'bt2020' }, { degamma: 'pq' }),
    );
    expect(await levels(frame, { degamma: 'pq' })).not.toEqual(
      await levels({ ...frame, matrix: 'bt709' }, { degamma: 'pq' }),
    );
  });
});

describe('HLG', () => {
  test.each([
    [1000, 203],
    [400, 101],
    [2000, 343],
  ])("75%% on a display of %i cd/m2 is BT.2408's %i", async (peakNits, nits) =>
    expect(Math.abs(peakNits * (await grey(0.75, { degamma: 'hlg', peakNits })) - nits)).toBeLessThan(1),
  );

  test('the system gamma works on luminance, so colours keep their ratios', async () => {
    const scene = [0.25 / 3, 0.16 / 3, 0.04 / 3];
    const gain = (0.2126 * scene[0] + 0.7152 * scene[1] + 0.0722 * scene[2]) ** 0.2;
    const shown = await lightOf([0.5, 0.4, 0.2], { degamma: 'hlg', peakNits: 1000, gamut: 'bt709' });
    expectNear(
      shown,
      scene.map((light) => light * gain),
      3.5,
    );
  });
});

test.each([1, 3, 4, 5, 33])('matrices work on linear light, %i wide', async (width) => {
  const picture = noise(width, 9);
  const through = (matrix) =>
    mapPixels(picture, (pixel) =>
      times(
        matrix,
        pixel.map((code) => 255 * (code / 255) ** 2.2),
      ).map((light) => clamp(light)),
    );
  const colorMatrix = [0.5, 0.6, -0.1, 0, 0, 1, 0.2, 1.1, 0];
  expectClose(await levels(frameOf(picture), { degamma: 2.2, colorMatrix }), through(colorMatrix), 0.52);
  // As BT.2407 gives it.
  const bt2020To709 = [1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187];
  expectClose(await levels(frameOf(picture), { degamma: 2.2, gamut: 'bt2020' }), through(bt2020To709), 0.55);
});

test('with a colour step, grey becomes colour and mono is luminance', async () => {
  const frame = frameOf(draw(5, 1, () => 200));
  const colorMatrix = [1, 0, 0, 0, 0.5, 0, 0, 0, 0.25];
  expectClose(
    await levels(frame, { colorMatrix }),
    draw(5, 1, () => [200, 100, 50]),
    0,
  );
  expectClose(
    await levels(frame, { colorMatrix, color: 'mono' }),
    draw(5, 1, () => 118),
    0,
  );
});

describe('mono', () => {
  const primaries = draw(3, 1, (x) => [0, 1, 2].map((c) => 255 * Number(c === x)));

  test.each([{}, { deep: true }, { device: '9x3', filter: 'nearest' }])(
    'video emits luminance: %j',
    async ({ deep, ...more }) => {
      const shown = await levels(frameOf(primaries, deep), { degamma: 2.2, color: 'mono', ...more });
      expect([...new Set(shown.channels[0])]).toEqual([0.2126, 0.7152, 0.0722].map((light) => Math.round(255 * light)));
    },
  );

  test.each(['yuv444p', 'yuv420p', 'yuyv422', 'yuv420p10le'])(
    'from %s, scaled, it is the luminance of the colour picture',
    async (format) => {
      const data = await packFrame(frameOf(noise(34, 10)), { pixelFormat: format, matrix: 'bt601' });
      const [frame, options] = [
        { data, width: 34, height: 10, format },
        { degamma: 2.2, device: '51x15' },
      ];
      const wanted = mapPixels(await levels(frame, options), (pixel) => times(SRGB_TO_XYZ, pixel)[1]);
      expectClose(await levels(frame, { ...options, color: 'mono' }), wanted, 1);
    },
  );

  test('pattern mode takes luma, then degamma', async () => {
    const shown = await levels(frameOf(primaries), { mode: 'pattern', depth: 8, degamma: 2.2 });
    expect([...shown.channels[0]]).toEqual([8, 121, 1]);
  });
});

describe('colour coordinate adjustment', () => {
  test('interpolates between the adjusted corners of the colour cube', async () => {
    const options = {
      adjustRed: [30, 1, 1],
      adjustCyan: [0, 0, 1],
      adjustYellow: [0, 1, 0.5],
      adjustWhite: [240, 0.1, 0.9],
    };
    const corners = {
      4: [1, 0.5, 0],
      2: [0, 1, 0],
      1: [0, 0, 1],
      3: [0.7874, 0.7874, 0.7874],
      5: [1, 0, 1],
      6: [0.5, 0.5, 0],
      7: [0.81, 0.81, 0.9],
    };
    const picture = noise(33, 20);
    const wanted = mapPixels(picture, (pixel) => {
      const [high, middle, low] = [0, 1, 2].sort((a, b) => pixel[b] - pixel[a]);
      const parts = [
        [4 >> high, pixel[high] - pixel[middle]],
        [7 - (4 >> low), pixel[middle] - pixel[low]],
        [7, pixel[low]],
      ];
      return [0, 1, 2].map((c) => parts.reduce((sum, [corner, amount]) => sum + amount * corners[corner][c], 0));
    });
    expectClose(await levels(frameOf(picture), options), wanted, 0.51);
  });

  test('at its neutral settings changes nothing', async () => {
    const picture = noise(17, 9);
    expectClose(await levels(frameOf(picture), { adjustMagenta: [0, 1, 1] }), picture, 0);
  });
});

describe('white', () => {
  test.each([
    [2856, [0.4476, 0.4074]],
    [5003, [0.3457, 0.3585]],
    [6504, [0.3127, 0.329]],
    [7504, [0.299, 0.3149]],
  ])('at %i K is the CIE illuminant', async (colorTemperature, wanted) => {
    const white = await lightOf([1, 1, 1], { colorTemperature });
    expectNear(chromaticity(times(SRGB_TO_XYZ, white)), wanted, 3);
    expect(Math.max(...white)).toBe(1);
  });

  test('is brought to D65 from measured LEDs and their shares of the time', async () => {
    const leds = {
      ledChromaticities: [0.69, 0.305, 0.33, 0.62, 0.15, 0.03],
      ledLuminances: [90, 310, 25],
      colorShares: [4, 4.5, 1.5],
    };
    const white = await lightOf([1, 1, 1], leds);
    const xyz = [0, 0, 0];
    white.forEach((level, c) => {
      const [x, y] = leds.ledChromaticities.slice(2 * c);
      [x, y, 1 - x - y].forEach(
        (part, i) => (xyz[i] += (level * leds.ledLuminances[c] * leds.colorShares[c] * part) / y),
      );
    });
    expectNear(chromaticity(xyz), [0.3127, 0.329], 3);
    const onScreen = times(screenMatrix((await createEngine({ device: '1x1', ...leds })).options), white);
    expectNear(onScreen, [onScreen[1], onScreen[1], onScreen[1]], 3);
  });

  test('stays white when the shares of the time are unequal', async () => {
    expectNear(await lightOf([1, 1, 1], { colorShares: [0.25, 0.5, 0.25] }), [1, 0.5, 1], 3);
  });
});

test.each([
  [{ colorMatrix: [1, 2, 3, 2, 4, 6, 0, 0, 1] }, /singular/],
  [{ adjustRed: [0, 3, 1] }, /`adjustRed` must be from 0 to 2/],
  [{ ledChromaticities: [0.6, 0.3, 0.3, 0.6, 0.1, 0.1] }, /`ledLuminances`/],
  [{ ledChromaticities: [0.6, 0.3, 0.6, 0.3, 0.1, 0.1], ledLuminances: [1, 1, 1] }, /three different colours/],
  [{ ledChromaticities: [0.6, 0.3, 0.5, 0.45, 0.45, 0.2], ledLuminances: [1, 1, 1] }, /cannot mix the white/],
])('%j is refused before any frame', async (options, message) => {
  await expect(createEngine({ device: '8x8', ...options })).rejects.toThrow(message);
});
