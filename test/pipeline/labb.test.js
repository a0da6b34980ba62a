import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clamp, draw, expectClose, frameOf, levels, mapPixels, mean, noise, pixelOf } from './reference.js';

const halves = (dark) => draw(160, 48, (x, y) => (x < 80 ? dark(x, y) : [220, 220, 220]));
const greys = async (picture, deep, labb = 1) =>
  (await levels(frameOf(picture, deep), { labb, color: 'mono' })).channels[0];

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

test('raises a dim region with its hue, more with strength, and leaves a bright one and black', async () => {
  const [half, full] = await Promise.all([0.5, 1].map((labb) => levels(frameOf(halves(() => [60, 30, 15])), { labb })));
  const [red, green, blue] = pixelOf(full, 20, 40);
  expect(pixelOf(half, 20, 40)[0]).toBeGreaterThan(70);
  expect(red).toBeGreaterThan(pixelOf(half, 20, 40)[0] + 10);
  expect(Math.max(Math.abs(green - red / 2), Math.abs(blue - red / 4))).toBeLessThan(1);
  expect(pixelOf(full, 150, 40)).toEqual([220, 220, 220]);
  expect(pixelOf(await levels(frameOf(halves(() => [0, 0, 0])), { labb: 1 }), 70, 40)).toEqual([0, 0, 0]);
});

test('both sides of any edge stay flat, and the dim one gets its whole lift', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({
        degrees: fc.nat(359),
        offset: fc.integer({ min: -20, max: 20 }),
        dark: fc.nat(150),
        step: fc.integer({ min: 4, max: 200 }),
        deep: fc.boolean(),
      }),
      async ({ degrees, offset, dark, step, deep }) => {
        const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave((degrees * Math.PI) / 180));
        const picture = draw(128, 72, (x, y) => ((x - 64) * cos + (y - 36) * sin < offset ? dark : clamp(dark + step)));
        const [codes, shown] = [picture.channels[0], await greys(picture, deep)];
        const [dim, bright] = [true, false].map((isDim) => shown.filter((_, i) => (codes[i] === dark) === isDim));
        for (const side of [dim, bright]) expect(Math.max(...side) - Math.min(...side)).toBeLessThanOrEqual(1);
        const lift = dark * 1.5 * (1 - dark / mean(codes)) * (1 - dark / 255) ** 2;
        expect(Math.min(...dim)).toBeGreaterThan(dark + lift - 0.6);
        expect(Math.min(...bright)).toBeGreaterThanOrEqual(Math.max(...dim));
      },
    ),
    { numRuns: 30 },
  ));

test('a ramp stays in order and keeps half its slope, however dark the frame', async () => {
  for (const top of [40, 100, 255]) {
    const row = (
      await greys(
        draw(256, 16, (x) => (x * top) / 255),
        true,
      )
    ).slice(0, 256);
    for (let x = 1; x < 256; x++) expect(row[x]).toBeGreaterThanOrEqual(row[x - 1]);
    for (let x = 32; x < 256; x++) expect(row[x] - row[x - 32]).toBeGreaterThan((0.45 * 32 * top) / 255 - 1);
  }
});

test('it is local: a speck in a bright region is lifted less than a region of its own grey', async () => {
  const specks = noise(160, 48, 1, 1).channels[0];
  const shown = await greys(draw(160, 48, (x, y) => (x < 20 ? 20 : x < 80 || specks[160 * y + x] < 40 ? 80 : 220)));
  const ofSpecks = shown.filter((level, i) => i % 160 > 120 && level < 200);
  expect(Math.max(...ofSpecks)).toBeLessThan(shown[160 * 24 + 40] - 1);
});

/** The method as docs/pipeline.md gives it, in floating point. */
function reference(picture) {
  const { width, height } = picture;
  const [across, down] = [16, Math.round((16 * height) / width)];
  const bright = (x, y) => Math.max(...pixelOf(picture, x, y));
  const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
  const span = (zone, length, zones) =>
    range(Math.round((zone * length) / zones), Math.round(((zone + 1) * length) / zones));
  const means = draw(across, down, (i, j) =>
    mean(span(j, height, down).flatMap((y) => span(i, width, across).map((x) => bright(x, y)))),
  ).channels[0];
  const [darkest, average] = [Math.min(...means), mean(means)];
  const first = Math.ceil(darkest);
  const step = 256 / Math.min(Math.floor(3840 / (Math.min((4 / 3) * average, 255) - first)), 127);
  const nearness = (code, knot) => Math.max(1 - Math.abs(clamp((code - first) / step, 0, 15) - knot), 0);

  const reach = Math.ceil(width / 160);
  const samples = (zone, length, zones) =>
    range(0, 6).map((i) => clamp(Math.floor(((6 * zone + i + 0.5) * length) / (6 * zones)), reach, length - 1 - reach));
  const nodes = draw(across, down, (i, j) => {
    const sums = Array(32).fill(0);
    for (const y of samples(j, height, down)) {
      for (const x of samples(i, width, across)) {
        const own = bright(x, y);
        const cross = [own, bright(x - reach, y), bright(x + reach, y), bright(x, y - reach), bright(x, y + reach)];
        const pull = clamp(cross.sort((a, b) => a - b)[2] - own, -own / 4, own / 4);
        for (let knot = 0; knot < 16 && own < first + 15 * step; knot++) {
          sums[knot] += pull * nearness(own, knot);
          sums[16 + knot] += nearness(own, knot);
        }
      }
    }
    return sums;
  });
  const at = (zones, i, j, c) => zones.channels[c][clamp(j, 0, down - 1) * across + clamp(i, 0, across - 1)];
  const taps = [1, 4, 6, 4, 1].flatMap((a, i, all) => all.map((b, j) => [i - 2, j - 2, (a * b) / 256]));
  const curves = draw(across, down, (i, j) => {
    const blurred = (c) => taps.reduce((sum, [di, dj, weight]) => sum + weight * at(nodes, i + di, j + dj, c), 0);
    let lift = 0;
    return range(0, 16).map((knot) => {
      const code = first + knot * step;
      const around = Math.max((knot ? code : darkest) + blurred(knot) / (blurred(16 + knot) + 0.25), darkest);
      const room = code * (1 - code / 255) ** 2;
      lift = Math.max(1.5 * (1 - around / average) * room, lift - step / 2, 0);
      return lift / room;
    });
  });
  return mapPixels(picture, (pixel, x, y) => {
    const [u, v] = [(((x | 15) - 7) * across) / width - 0.5, (((y | 15) - 7) * down) / height - 0.5];
    const [i, j, own] = [Math.floor(u), Math.floor(v), bright(x, y)];
    const inRow = (row, knot) => at(curves, i, row, knot) * (i + 1 - u) + at(curves, i + 1, row, knot) * (u - i);
    const atKnot = (knot) =>
      nearness(own, knot) && nearness(own, knot) * (inRow(j, knot) * (j + 1 - v) + inRow(j + 1, knot) * (v - j));
    const boost = range(0, 16).reduce((sum, knot) => sum + atKnot(knot), 0);
    return pixel.map((code) => code * (1 + boost * (1 - own / 255) ** 2));
  });
}

test.each([16, 17, 31, 33, 129])('equals a plain reference, %i wide', async (width) => {
  const picture = mapPixels(noise(width, 1 + (width >> 2)), (pixel, x) =>
    pixel.map((v) => Math.round((v * (x + 1)) / width)),
  );
  const wanted = reference(picture);
  for (const deep of [false, true]) expectClose(await levels(frameOf(picture, deep), { labb: 1 }), wanted, 1);
});
