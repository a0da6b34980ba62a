import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createEngine, unslice } from '../../src/index.ts';
import { randomBytes } from '../support/environment.js';
import { blurred, mirrorsOf } from '../support/optics.js';

function plainDuty(wanted, intensity, level, coherent) {
  const duty = intensity > 0 ? Math.min(1, (level * wanted) / intensity) : 0;
  return coherent ? Math.sqrt(duty) : duty;
}

const white = (width, height) => ({ width, height, format: 'gray', data: new Uint8Array(width * height).fill(255) });
const levelsOf = async (result) => [...(await unslice(result))[0].data];

test('each duty follows the formula, and the mirrors that fall short are counted', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 35 }),
      fc.constantFrom('', '-diamond'),
      fc.constantFrom(1, 3),
      fc.boolean(),
      async (width, suffix, channels, coherent) => {
        const size = { width, height: 3 };
        const map = Float64Array.from(randomBytes(3 * width, width), (value, i) =>
          i === 0 ? 200 : (value % 220) - 20,
        );
        const data = randomBytes(3 * width * channels, 7);
        const engine = await createEngine({
          device: `${width}x3${suffix}`,
          mode: 'pattern',
          depth: 8,
          color: channels === 3 ? 'rgb' : 'mono',
          illumination: { ...size, data: map },
          illuminationLevel: 0.4321,
          coherent,
        });
        const result = engine.convert({ ...size, data, format: channels === 3 ? 'rgb24' : 'gray' });
        (await levelsOf(result)).forEach((level, i) => {
          const duty = plainDuty(data[i] / 255, map[Math.floor(i / channels)] / 200, 0.4321, coherent);
          expect(Math.abs(level - 255 * duty)).toBeLessThan(0.51);
        });
        const brightest = (i) => Math.max(...data.subarray(i * channels, (i + 1) * channels));
        const short = map.filter((value, i) => (0.4321 * brightest(i)) / 255 > Math.max(value, 0) / 200);
        expect(result.clippedShare).toBe(short.length / map.length);
      },
    ),
    { numRuns: 25 },
  ));

test.each([false, true])('a rippled Gaussian beam becomes a flat top (coherent: %s)', async (coherent) => {
  const size = { width: 160, height: 160 };
  const radii = Array.from({ length: 160 * 160 }, (_, i) => Math.hypot((i % 160) - 80, Math.floor(i / 160) - 80));
  const beam = radii.map((r, i) => Math.exp(-2 * (r / 110) ** 2) * (1 + 0.06 * Math.sin((i % 160) / 6)));
  const peak = Math.max(...beam);
  const target = Uint16Array.from(radii, (r) => 65535 / (1 + (r / 60) ** 16));
  const options = { illumination: { ...size, data: beam }, illuminationLevel: 0.3, coherent };
  const engine = await createEngine({ device: '160x160', mode: 'pattern', ...options });
  const result = engine.convert({ ...size, format: 'gray16le', data: target });
  const power = coherent ? 2 : 1;
  const mirrors = mirrorsOf(result);
  const seen = blurred(
    beam.map((value, i) => mirrors[i] * (value / peak) ** (1 / power)),
    160,
    3,
  );
  const errors = seen.map((value) => value ** power / 0.3 - 1).filter((_, i) => radii[i] < 40);
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.02);
  expect(result).toMatchObject({ clippedShare: 0, notices: [] });
});

describe('the options', () => {
  const base = { device: '4x1', mode: 'pattern', depth: 8 };
  const map = (...data) => ({ width: data.length, height: 1, data });

  test('default to the level of the dimmest lit mirror', async () => {
    const engine = await createEngine({ ...base, illumination: map(30, 10, 50, 0) });
    const result = engine.convert(white(4, 1));
    expect(await levelsOf(result)).toEqual([85, 255, 51, 0]);
    expect(result.clippedShare).toBe(0.25);
  });

  test('take the root of an even beam with `coherent` alone', async () => {
    const engine = await createEngine({ ...base, coherent: true });
    const result = engine.convert({ ...white(4, 1), data: Uint8Array.of(0, 16, 64, 255) });
    expect(await levelsOf(result)).toEqual([0, 64, 128, 255]);
  });

  test('take a camera picture with a calibration', async () => {
    const camera = { width: 8, height: 1 };
    const mirrorToCamera = [-2, 0, 6, 0, 1, 0, 0, 0, 1];
    const calibration = { format: 'micromirror-calibration', version: 1, device: '4x1', camera, mirrorToCamera };
    const engine = await createEngine({ ...base, calibration, illumination: map(30, 99, 10, 99, 50, 99, 10, 99) });
    expect(await levelsOf(engine.convert(white(8, 1)))).toEqual([255, 51, 255, 85]);
    await expect(createEngine({ ...base, calibration, illumination: map(1, 1, 1, 1) })).rejects.toThrow(/8x1/);
  });

  test.each([
    [{ illumination: map(1, 2, 3) }, /3x1, but 4x1/],
    [{ illumination: map(1, NaN, 3, 4) }, /NaN at row 0, column 1/],
    [{ illumination: map(0, 0, -1, 0) }, /dark on every mirror/],
    [{ illumination: map(1, 100, 100, 100) }, /Give an `illuminationLevel`/],
    [{ illumination: { width: 4, height: 1, checksum: 'ab' } }, /Give the map again/],
    [{ illumination: { width: 4, height: 1, data: [1] } }, /one number for each mirror/],
    [{ illuminationLevel: 0.5 }, /Give `illumination` too/],
  ])('refuse %j', (options, message) => expect(createEngine({ ...base, ...options })).rejects.toThrow(message));
});
