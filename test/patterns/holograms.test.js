import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createHologramEngine } from '../../src/patterns/index.ts';
import { centresOf, fieldOf, mirrorsOf, plainLee } from '../support/optics.js';

const speckle = (seed) => (x, y) => [1.1 + Math.sin(seed + 1.7 * x + y * y), 5 * Math.sin(seed * x + 2.3 * y) + 0.1];
const gauss = (x, y, waist) => Math.exp(-(x * x + y * y) / waist ** 2);
const differences = (a, b) => a.filter((value, i) => value !== b[i]).length;

describe("Lee's method", () => {
  test('follows its formula at the true positions, for every width, precision and layout', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 35 }),
        fc.constantFrom('', '-diamond'),
        fc.constantFrom(Float32Array, Float64Array),
        fc.record({
          diamondShift: fc.constantFrom('right', 'left'),
          bitOrder: fc.constantFrom('msb', 'lsb'),
          rowAlign: fc.constantFrom(1, 4),
          carrier: fc.constantFrom([0.19, 0.117], [-0.31, 0.07]),
        }),
        async (width, suffix, Parts, options) => {
          const device = `${width}x5${suffix}`;
          const exact = fieldOf(device, speckle(width), options.diamondShift);
          const field = { ...exact, data: Parts.from(exact.data) };
          const result = (await createHologramEngine({ device, ...options })).convert(field);
          expect(mirrorsOf(result)).toEqual(plainLee(field, centresOf(device, options.diamondShift), options.carrier));
        },
      ),
      { numRuns: 30 },
    ));

  test('takes real values, and an amplitude and a phase', async () => {
    const engine = await createHologramEngine({ device: '33x9' });
    const size = { width: 33, height: 9 };
    const amplitude = centresOf('33x9').map(([x, y]) => speckle(1)(x, y)[0] - 1);
    const phase = centresOf('33x9').map(([x, y]) => 9 * speckle(1)(x, y)[1]);
    const complex = (turn) => ({ ...size, data: Float64Array.from(amplitude.flatMap(turn)) });
    const real = engine.convert(complex((value) => [value, 0])).data;
    expect(engine.convert({ ...size, data: Float64Array.from(amplitude) }).data).toEqual(real);
    expect(engine.convert({ ...size, amplitude }).data).toEqual(real);
    const turned = complex((value, i) => [value * Math.cos(phase[i]), value * Math.sin(phase[i])]);
    expect(engine.convert({ ...size, amplitude, phase }).data).toEqual(engine.convert(turned).data);
  });
});

test.each(['40x32', '30x48-diamond'])('named modes on %s are their textbook formulas', async (device) => {
  const engine = await createHologramEngine({ device, waist: 7 });
  const formulas = {
    'hg:2,1': (x, y) => [(4 * x * x - 2) * y],
    'lg:2,-1': (x, y, s = x * x + y * y) => [Math.sqrt(s) * (s * s - 6 * s + 6), -Math.atan2(y, x)],
  };
  for (const [name, polynomial] of Object.entries(formulas)) {
    const field = fieldOf(device, (x, y) => {
      const [amplitude, phase] = polynomial((Math.SQRT2 * x) / 7, (Math.SQRT2 * y) / 7);
      return [amplitude * gauss(x, y, 7), phase];
    });
    expect(differences(mirrorsOf(engine.convert(name)), mirrorsOf(engine.convert(field)))).toBe(0);
  }
  expect(engine.convert('gaussian').notices).toEqual([]);
  expect(engine.convert('lg:50,50').notices).toEqual([expect.stringMatching(/cuts off lg:50,50/)]);
});

test.each(['18x21', '18x21-diamond'])('each superpixel of %s has the nearest field of all states', async (device) => {
  const engine = await createHologramEngine({ device, method: 'superpixel', diamondShift: 'left' });
  const field = fieldOf(device, (x, y) => [1 + Math.sin(x / 3 + y / 5), x / 4 - y / 7], 'left');
  const mirrors = mirrorsOf(engine.convert(field));
  const [across, down] = engine.hologram.carrier;
  const angles = centresOf(device, 'left').map(([x, y]) => 2 * Math.PI * (across * x + down * y));
  const blocks = Array.from({ length: 20 }, (_, block) =>
    Array.from({ length: 16 }, (_, i) => (4 * (block >> 2) + (i >> 2)) * 18 + 4 * (block & 3) + (i & 3)),
  );
  const sums = blocks.map((block) => [0, 1].map((part) => block.reduce((sum, i) => sum + field.data[2 * i + part], 0)));
  const scale = 5 / Math.max(...sums.map((sum) => Math.hypot(...sum)));
  blocks.forEach((block, n) => {
    // Each state's distance from the target, built from the state without its highest bit.
    const [real, imaginary] = sums[n].map((part) => new Float64Array(65536).fill(-part * scale));
    let least = Math.hypot(real[0], imaginary[0]) ** 2;
    block.forEach((i, bit) => {
      const [cos, sin] = [Math.cos(angles[i]), Math.sin(angles[i])];
      for (let state = 1 << bit; state < 2 << bit; state++) {
        real[state] = real[state - (1 << bit)] + cos;
        imaginary[state] = imaginary[state - (1 << bit)] + sin;
        least = Math.min(least, real[state] ** 2 + imaginary[state] ** 2);
      }
    });
    const chosen = block.reduce((state, i, bit) => state | (mirrors[i] << bit), 0);
    expect(real[chosen] ** 2 + imaginary[chosen] ** 2).toBeCloseTo(least, 6);
  });
  expect(mirrors.filter((isOn, i) => isOn && (i % 18 > 15 || i >= 20 * 18))).toHaveLength(0);
});

describe('refusals', () => {
  const withLast = (value) => ({ width: 5, height: 3, data: new Float32Array(30).fill(1).fill(value, 29) });
  test.each([
    [withLast(NaN), /NaN or infinite at row 2, column 4/],
    [withLast(-Infinity), /NaN or infinite/],
    [{ width: 5, height: 3, phase: new Array(15).fill(NaN) }, /NaN/],
    [{ width: 5, height: 3, data: new Float64Array(30) }, /zero everywhere/],
    [{ width: 5, height: 3, data: new Float64Array(30).fill(1e200) }, /too large/],
    [{ width: 3, height: 5, data: new Float64Array(30) }, /Transpose it/],
    [{ width: 5, height: 3, data: new Float64Array(31) }, /31 numbers/],
    [{ width: 5, height: 3, data: new Uint8Array(15) }, /Float32Array/],
    [null, /A field is/],
    ['hg:1,-1', /not a mode/],
  ])('of field %#', async (field, message) => {
    const engine = await createHologramEngine({ device: '5x3' });
    expect(() => engine.convert(field)).toThrow(message);
  });

  test.each([
    [{ carrier: [0, 0] }, /zero order/],
    [{ carrier: [0.2, 0.1], method: 'superpixel' }, /fixed carrier/],
    [{ center: [5, 0] }, /off the array/],
  ])('of %j', (options, message) =>
    expect(createHologramEngine({ device: '5x3', ...options })).rejects.toThrow(message),
  );
});
