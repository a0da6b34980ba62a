import { describe, expect, test } from 'vitest';
import { mirrorToPosition, positionToMirror } from '../../src/devices/mirror-grid.js';
import { createEngine } from '../../src/pipeline/engine.js';
import { mean } from './reference.js';

/** Offsets in half diagonals of a mirror, each beside the same turned by a right angle. */
const OFFSETS = [
  [
    [1, 1],
    [-1, 1],
  ],
  [
    [2, 0],
    [0, 2],
  ],
];
const flat = (code) => ({ data: Uint8Array.of(code), width: 1, height: 1, format: 'gray' });
const ONE_BIT = { depth: 1, color: 'mono', degamma: 'none', fit: 'stretch', filter: 'nearest' };
const WINDOW = Array.from({ length: 64 * 128 }, (_, i) => ({ column: 100 + (i % 64), row: 100 + (i >> 6) }));
const bitOf = ({ data, rowBytes }, { column, row }) => (data[row * rowBytes + (column >> 3)] >> (7 - (column % 8))) & 1;

describe.each([
  ['dlp4500', 'right'],
  ['dlp4500', 'left'],
  ['dlp3000', 'right'],
  ['dlp3000', 'left'],
])('%s, shifted %s', (device, diamondShift) => {
  const neighbours = OFFSETS.map((pair) =>
    pair.map(([dx, dy]) =>
      WINDOW.map((mirror) => {
        const { x, y } = mirrorToPosition(device, mirror, diamondShift);
        return positionToMirror(device, { x: x + dx * Math.SQRT1_2, y: y + dy * Math.SQRT1_2 }, diamondShift);
      }),
    ),
  );

  test.each(['ordered', 'blue-noise', 'floyd-steinberg'])(
    '%s prefers no direction, and keeps the mean',
    async (dither) => {
      const engine = await createEngine({ device, diamondShift, dither, ...ONE_BIT });
      for (const [code, index] of [
        [128, 0],
        [128, 1],
        [127, 2],
        [56, 3],
        [85, 4],
        [191, 5],
      ]) {
        const result = engine.convert(flat(code), { index });
        const bits = WINDOW.map((mirror) => bitOf(result, mirror));
        expect(Math.abs(mean(bits) - code / 255)).toBeLessThan(0.005);
        // Stripes score 1.
        const unlike = (others) => mean(others.map((other, i) => bits[i] ^ bitOf(result, other)));
        for (const [one, turned] of neighbours) expect(Math.abs(unlike(one) - unlike(turned))).toBeLessThan(0.06);
      }
      for (const code of [0, 255]) {
        const result = engine.convert(flat(code));
        expect(mean(WINDOW.map((mirror) => bitOf(result, mirror)))).toBe(code / 255);
      }
    },
  );
});

test('ordered dither still averages out over time at each mirror', async () => {
  const engine = await createEngine({ device: 'dlp3000', dither: 'ordered', ...ONE_BIT });
  const results = Array.from({ length: 34 }, (_, index) => engine.convert(flat(77), { index }));
  const averages = WINDOW.slice(0, 1024).map((mirror) => mean(results.map((result) => bitOf(result, mirror))));
  expect(Math.max(...averages.map((average) => Math.abs(average - 77 / 255)))).toBeLessThan(0.08);
});

test.each([{ mode: 'pattern' }, { grid: 'native' }])('%j is dithered on the rows and columns', async (options) => {
  const engine = await createEngine({ device: 'dlp3000', dither: 'ordered', ...ONE_BIT, ...options });
  const result = engine.convert(flat(128));
  expect(mean(WINDOW.map((mirror) => bitOf(result, mirror) ^ ((mirror.row + mirror.column) & 1)))).toBeLessThan(0.01);
});
