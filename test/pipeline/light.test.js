import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  convert,
  draw,
  expectClose,
  frameOf,
  levels,
  levelsOf,
  mapPixels,
  mean,
  noise,
  pixelOf,
  PLAIN,
  WIDTHS,
} from './reference.js';

describe('degamma', () => {
  test.each([
    [2.2, (v) => v ** 2.2],
    ['srgb', (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4)],
    ['bt1886', (v) => v ** 2.4],
    [[0, 0.25, 1], (v) => (v < 0.5 ? v / 2 : 1.5 * v - 0.5)],
    [[255, 0], (v) => 1 - v],
    [Uint16Array.of(0, 65535, 0), (v) => 1 - Math.abs(2 * v - 1)],
  ])('%j follows its curve', async (degamma, curve) => {
    for (const width of [1, 15, 17, 257]) {
      const picture = noise(width, 9);
      const wanted = mapPixels(picture, (pixel) => pixel.map((code) => 255 * curve(code / 255)));
      for (const deep of [false, true]) expectClose(await levels(frameOf(picture, deep), { degamma }), wanted, 0.501);
    }
  });

  test('the default, 2.2, takes 40% to 13%', async () => {
    const shown = levelsOf(await convert(frameOf(draw(64, 64, () => 102))));
    expect(mean(shown.channels[0]) / 255).toBeCloseTo(0.133, 3);
  });

  test("a table's full scale can be stated", async () => {
    const shown = await levels(frameOf(draw(1, 1, () => 255)), { degamma: [0, 80], degammaFullScale: 100 });
    expect(pixelOf(shown, 0, 0)).toEqual([204, 204, 204]);
  });
});

describe('CAIC', () => {
  const tops = [169, 255, 40];
  const dim = mapPixels(noise(64, 64), (pixel) => pixel.map((code, c) => Math.round((code * tops[c]) / 255)));

  test("a channel that tops out at 169 gets the datasheet's gain of 1.51, and light x drive is unchanged", async () => {
    const result = await convert(frameOf(dim), { ...PLAIN, caic: 'power' });
    expect(result.ledDrive.map((drive) => (1 / drive).toFixed(2))).toEqual(['1.51', '1.00', '4.00']);
    expectClose(
      mapPixels(levelsOf(result), (pixel) => pixel.map((level, c) => level * result.ledDrive[c])),
      dim,
      0.5,
    );
  });

  test('brightness keeps the mean drive at nominal, and the white point', async () => {
    const [power, brightness] = await Promise.all(
      ['power', 'brightness'].map((caic) => convert(frameOf(dim), { caic })),
    );
    expect(mean(brightness.ledDrive)).toBeCloseTo(1, 9);
    brightness.ledDrive.forEach((drive, c) =>
      expect(drive / power.ledDrive[c]).toBeCloseTo(1 / mean(power.ledDrive), 9),
    );
    expect(brightness.data).toEqual(power.data);
  });

  test.each(['power', 'brightness'])('in %s mode a black frame takes the least drive', async (caic) => {
    expect((await convert(frameOf(draw(9, 9, () => 0)), { caic, caicMaxGain: 2 })).ledDrive).toEqual([0.5, 0.5, 0.5]);
  });

  test('the gain is the one that sorting the pixels gives', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...WIDTHS),
        fc.constantFrom(0, 0.001, 0.02, 0.3, 1),
        fc.constantFrom({}, { colorMatrix: [1, 0, 0, 0, 1, 0, 0, 0, 1] }),
        fc.boolean(),
        fc.integer({ min: 1, max: 8 }),
        async (width, caicClip, path, deep, depth) => {
          const picture = mapPixels(noise(width, 23, depth), (pixel) =>
            pixel.map((code) => Math.round(code ** 3 / 70000)),
          );
          const result = await convert(frameOf(picture, deep), {
            dither: 'none',
            caic: 'power',
            caicClip,
            depth,
            ...path,
          });
          const light = mapPixels(picture, (pixel) => pixel.map((code) => (code / 255) ** 2.2));
          const drives = light.channels.map((channel) =>
            Math.max(channel.toSorted().reverse()[Math.floor(caicClip * channel.length)] ?? 0, 0.25),
          );
          result.ledDrive.forEach((drive, c) => expect(drive).toBeCloseTo(drives[c], 4));
          const wanted = mapPixels(light, (pixel) =>
            pixel.map((v, c) => Math.min(v / drives[c], 1) * (2 ** depth - 1)),
          );
          expectClose(levelsOf(result), wanted, 0.52);
        },
      ),
    ));

  test.each([
    ['beside', '80x20'],
    ['above and below', '20x80'],
  ])('the clip share counts the picture, not the black bars %s it', async (_, device) => {
    // A twentieth of the picture's 400 pixels is 20. A twentieth of the array would be 80.
    const driveWith = async (brightCount) => {
      const picture = draw(20, 20, (x, y) => Array(3).fill(20 * y + x < brightCount ? 204 : 102));
      return (await convert(frameOf(picture), { ...PLAIN, device, caic: 'power', caicClip: 0.05 })).ledDrive[0];
    };
    expect(await driveWith(20)).toBeCloseTo(0.4, 9);
    expect(await driveWith(21)).toBeCloseTo(0.8, 9);
  });

  const GAINS = [{ caic: 'power' }, { agc: true }, { dynamicBlack: true }];
  const color = fc.array(fc.integer({ min: 0, max: 255 }), { minLength: 3, maxLength: 3 });

  test('by default the screen is unchanged, down to a small patch or a thin stroke of any colour', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...GAINS),
        fc.constantFrom(
          {},
          { device: '150x90' },
          { device: '80x64', pixelShift: 'four-way' },
          { colorTemperature: 5000 },
        ),
        fc.constantFrom([3, 3], [1, 9], [9, 1]),
        fc.tuple(fc.nat(119), fc.nat(71), color, color),
        async (gain, path, [width, height], [left, top, patch, ground]) => {
          const data = new Uint8Array(128 * 80 * 3).map((_, i) => {
            const [x, y] = [(Math.floor(i / 3) % 128) - left, Math.floor(i / 384) - top];
            return x >= 0 && x < width && y >= 0 && y < height ? patch[i % 3] : ground[i % 3] >> 1;
          });
          const frame = { data, width: 128, height: 80, format: 'rgb24' };
          const [plain, gained] = await Promise.all(
            [{}, gain].map((each) => convert(frame, { dither: 'none', ...path, ...each })),
          );
          const shown = levelsOf(gained);
          shown.channels = shown.channels.map((channel, c) => channel.map((level) => level * gained.ledDrive[c]));
          expectClose(shown, levelsOf(plain), 1);
        },
      ),
      { numRuns: 25 },
    ));

  test('a table that falls is measured after it is applied', async () => {
    const frame = frameOf(draw(8, 8, (x) => (x < 4 ? 102 : 255)));
    expect((await convert(frame, { degamma: [1, 0], caic: 'power' })).ledDrive[0]).toBeCloseTo(0.6, 4);
  });

  test('all four subframes share one gain', async () => {
    const frame = frameOf(draw(8, 8, (x, y) => (x === 3 && y === 5 ? 204 : 10)));
    const result = await convert(frame, { ...PLAIN, device: '4x4', pixelShift: 'four-way', caic: 'power' });
    expect(result.ledDrive[0]).toBeCloseTo(0.8, 9);
    expect(pixelOf(levelsOf(result, 2), 1, 2)[0]).toBe(255);
  });

  test.each(['agc', 'dynamicBlack'])("%s gives every channel the brightest one's gain", async (name) => {
    const picture = draw(8, 8, () => [51, 102, 17]);
    const result = await convert(frameOf(picture), { ...PLAIN, [name]: true });
    result.ledDrive.forEach((drive) => expect(drive).toBeCloseTo(0.4, 9));
    expectClose(
      levelsOf(result),
      draw(8, 8, () => [127.5, 255, 42.5]),
      0.5,
    );
  });
});
