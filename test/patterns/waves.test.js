import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { getDevice, mirrorToPosition } from '../../src/index.ts';
import { generatePatterns } from '../../src/patterns/index.ts';
import { allLevels, firstDifference, mapPixels, sum } from './support.js';

/** The phase at each mirror's true centre, in turns. */
function turnsAt(device, period, degrees, diamondShift) {
  const origin = mirrorToPosition(device, { column: 0, row: 0 });
  const radians = (degrees * Math.PI) / 180;
  const turns = (column, row) => {
    const { x, y } = mirrorToPosition(device, { column, row }, diamondShift);
    return ((x - origin.x) * Math.cos(radians) + (y - origin.y) * Math.sin(radians)) / period;
  };
  return mapPixels(device, turns, Float64Array);
}

const wave = fc.record({
  width: fc.integer({ min: 1, max: 35 }),
  suffix: fc.constantFrom('', '-diamond'),
  period: fc.double({ min: 2, max: 60, noNaN: true }),
  angle: fc.integer({ min: -180, max: 180 }),
  diamondShift: fc.constantFrom('right', 'left'),
});

describe('stripes and sinusoids', () => {
  test("a grating is the cosine at each mirror's true centre, rounded to the depth", () =>
    fc.assert(
      fc.asyncProperty(wave, fc.integer({ min: 1, max: 8 }), async ({ width, suffix, ...options }, depth) => {
        const device = getDevice(`${width}x7${suffix}`);
        const turns = turnsAt(device, options.period, options.angle, options.diamondShift);
        const steps = await allLevels('grating', { device: device.id, ...options, depth, dither: 'none', steps: 3 });
        steps.forEach((levels, step) => {
          const exact = turns.map((at) => ((2 ** depth - 1) * (1 + Math.cos(2 * Math.PI * (at - step / 3)))) / 2);
          expect(Math.max(...exact.map((value, i) => Math.abs(value - levels[i])))).toBeLessThan(0.5001);
        });
      }),
    ));

  test('stripes are on for the first part of each period', () =>
    fc.assert(
      fc.asyncProperty(wave, fc.constantFrom(0.25, 0.5, 0.7), async ({ width, suffix, ...options }, duty) => {
        const device = getDevice(`${width}x7${suffix}`);
        const [levels] = await allLevels('stripes', { device: device.id, ...options, duty });
        const turns = turnsAt(device, options.period, options.angle, options.diamondShift);
        expect([...levels]).toEqual(Array.from(turns, (at) => Number(at + 1.5e-8 - Math.floor(at + 1.5e-8) < duty)));
      }),
    ));

  test('three steps of a third light every mirror once, though their edges fall on mirror centres', async () => {
    const steps = await allLevels('stripes', { device: '1920x2', period: 6, duty: 1 / 3, steps: 3 });
    expect(steps[0].every((_, i) => steps[0][i] + steps[1][i] + steps[2][i] === 1)).toBe(true);
  });

  test('a sinusoid cut to 1 bit is on for exactly half of each period', async () => {
    const [levels] = await allLevels('grating', { device: '16x1', period: 8, depth: 1, dither: 'none' });
    expect(levels.join('')).toBe('1100001111000011');
  });

  test('an unknown pitch is asked for, and then used', async () => {
    await expect(generatePatterns('stripes', { device: 'dlp670s', periodUm: 60 })).rejects.toThrow(/`pitchUm`/);
    const [levels] = await allLevels('stripes', { device: '12x1', periodUm: 43.2, pitchUm: 5.4 });
    expect(levels.join('')).toBe('111100001111');
  });

  test.each(['gray-code', 'binary-code', 'phase-shift'])(
    '%s patterns on a square array are one-dimensional',
    async (kind) => {
      const device = getDevice('1920x40');
      const set = await generatePatterns(kind, { device: device.id });
      (await allLevels(kind, { device: device.id })).forEach((levels, index) => {
        const first = set.name(index).startsWith('rows')
          ? (_, row) => levels[row * device.width]
          : (column) => levels[column];
        expect(firstDifference(levels, mapPixels(device, first))).toBe(-1);
      });
    },
  );

  test.each(['blue-noise', 'ordered', 'floyd-steinberg'])(
    '%s dither keeps the light of a 1-bit fringe',
    async (dither) => {
      const [levels] = await allLevels('grating', { device: '256x256', period: 256, depth: 1, dither });
      for (let left = 0; left < 256; left += 16) {
        const band = (value) => sum(mapPixels({ width: 16, height: 256 }, value, Float64Array)) / 4096;
        const wanted = band((x) => (1 + Math.cos((2 * Math.PI * (left + x)) / 256)) / 2);
        expect(Math.abs(band((x, y) => levels[y * 256 + left + x]) - wanted)).toBeLessThan(0.015);
      }
    },
  );

  test('periods that leave positions ambiguous draw a notice, and those whose beats span the array do not', async () => {
    const notices = async (options) =>
      (await generatePatterns('phase-shift', { device: 'dlp4710', ...options })).notices;
    expect(await notices({ period: 32, direction: 'rows' })).toEqual([
      expect.stringMatching(/rows only within 32 mirrors/),
    ]);
    expect(await notices({ frequency: [59, 64, 70] })).toEqual([]);
    expect(await notices({})).toEqual([]);
  });
});
