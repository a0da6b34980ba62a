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

describe('LABB', () => {
  const halves = (dark) => draw(320, 96, (x) => (x < 160 ? dark : [220, 220, 220]));

  test('leaves a flat frame alone, even between black bars', async () => {
    for (const [width, height] of [
      [1, 1],
      [17, 3],
      [129, 77],
    ]) {
      const frame = frameOf(draw(width, height, () => [40, 50, 60]));
      expect(await levels(frame, { device: '200x50', labb: 1 })).toEqual(await levels(frame, { device: '200x50' }));
    }
  });

  test('raises a dim region with its hue, more with strength, and leaves a bright one', async () => {
    const [half, full] = await Promise.all([0.5, 1].map((labb) => levels(frameOf(halves([60, 30, 15])), { labb })));
    const [red, green, blue] = pixelOf(full, 20, 40);
    expect(pixelOf(half, 20, 40)[0]).toBeGreaterThan(70);
    expect(red).toBeGreaterThan(pixelOf(half, 20, 40)[0] + 10);
    expect(Math.max(Math.abs(green - red / 2), Math.abs(blue - red / 4))).toBeLessThan(1);
    expect(pixelOf(full, 300, 40)).toEqual([220, 220, 220]);
  });

  test('has no steps, overshoot or glow at an edge, and keeps black', async () => {
    const row = (await levels(frameOf(halves([60, 60, 60])), { labb: 1 })).channels[0].slice(0, 320);
    for (let x = 1; x < 160; x++) expect([0, 1]).toContain(row[x - 1] - row[x]);
    expect(Math.max(...row.slice(160))).toBeLessThanOrEqual(222);
    expect(pixelOf(await levels(frameOf(halves([0, 0, 0])), { labb: 1 }), 100, 40)).toEqual([0, 0, 0]);
  });

  test.each([16, 17, 31, 33, 127, 129, 257])('equals a plain reference, %i wide', async (width) => {
    const picture = mapPixels(noise(width, 1 + (width >> 2)), (pixel, x) =>
      pixel.map((v) => Math.round((v * x) / width)),
    );
    const [across, down] = [16, Math.round((16 * picture.height) / width)];
    const edge = (zone, length, zones) => Math.round((zone * length) / zones);
    const means = draw(across, down, (i, j) => {
      const values = [];
      for (let y = edge(j, picture.height, down); y < edge(j + 1, picture.height, down); y++) {
        for (let x = edge(i, width, across); x < edge(i + 1, width, across); x++)
          values.push(Math.max(...pixelOf(picture, x, y)));
      }
      return mean(values);
    });
    const at = (zones, i, j) =>
      pixelOf(zones, Math.min(Math.max(i, 0), across - 1), Math.min(Math.max(j, 0), down - 1))[0];
    const taps = [1, 4, 6, 4, 1].flatMap((a, i, all) => all.map((b, j) => [i - 2, j - 2, (a * b) / 256]));
    const blur = (zones) =>
      draw(across, down, (i, j) => taps.reduce((sum, [di, dj, w]) => sum + w * at(zones, i + di, j + dj), 0));
    const boosts = blur(mapPixels(blur(means), ([local]) => 1.5 * Math.max(1 - local / mean(means.channels[0]), 0)));
    const wanted = mapPixels(picture, (pixel, x, y) => {
      const [u, v] = [((x + 0.5) * across) / width - 0.5, ((y + 0.5) * down) / picture.height - 0.5];
      const [i, j] = [Math.floor(u), Math.floor(v)];
      const inRow = (row) => at(boosts, i, row) * (i + 1 - u) + at(boosts, i + 1, row) * (u - i);
      const boost = inRow(j) * (j + 1 - v) + inRow(j + 1) * (v - j);
      return pixel.map((code) => code * (1 + boost * (1 - Math.max(...pixel) / 255) ** 2));
    });
    for (const deep of [false, true]) expectClose(await levels(frameOf(picture, deep), { labb: 1 }), wanted, 1);
  });
});
