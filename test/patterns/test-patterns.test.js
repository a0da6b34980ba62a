import { describe, expect, test } from 'vitest';
import { generatePatterns } from '../../src/patterns/index.ts';
import { dlpc2607TestPattern, drawTestPattern, TEST_PATTERN_KINDS } from '../../src/patterns/generate/test-patterns.ts';

/** A letter per pixel, and a space between rows. */
function letters({ data, width }) {
  const pixels = Array.from(
    { length: data.length / 3 },
    (_, i) => '.bgcrmyw'[(data[3 * i] & 4) | (data[3 * i + 1] & 2) | (data[3 * i + 2] & 1)],
  );
  return pixels
    .join('')
    .match(new RegExp(`.{${width}}`, 'g'))
    .join(' ');
}

describe("the controllers' test patterns", () => {
  test.each([
    ['solid', '4x3', { foreground: 'cyan', border: true }, 'wwww wccw wwww'],
    ['horizontal-lines', '2x4', { lineWidths: [1, 2], background: 'blue' }, 'ww bb bb ww'],
    ['vertical-lines', '7x2', { lineWidths: [2, 3], foreground: 'red' }, 'rr...rr rr...rr'],
    ['diagonal-lines', '6x3', { spacing: [3, 3] }, 'w...w. ...w.. ..w...'],
    ['grid', '5x4', { lineWidths: [1, 2], verticalLineWidths: [1, 3] }, 'wwwww w...w w...w wwwww'],
    ['checkerboard', '6x2', { squares: [3, 2], foreground: 'yellow' }, 'yy..yy ..yy..'],
    ['color-bars', '16x1', {}, 'wwyyccggmmrrbb..'],
  ])('%s', async (kind, device, options, expected) => {
    const set = await generatePatterns(kind, { device, color: 'rgb', ...options });
    expect(letters(await set.picture(0))).toBe(expected);
  });

  test('ramps run from their first value to their last, and every value reaches the mirrors', async () => {
    const picture = async (kind, options) => [...(await (await generatePatterns(kind, options)).picture(0)).data];
    expect(await picture('horizontal-ramp', { device: '256x1' })).toEqual([...Array(256).keys()]);
    expect(await picture('vertical-ramp', { device: '1x3', ramp: [200, 100], foreground: 'green' })).toEqual([
      0, 200, 0, 0, 150, 0, 0, 100, 0,
    ]);
  });

  test('a pattern has only the planes that it needs', async () => {
    const planeCount = async (kind, options) =>
      (await generatePatterns(kind, { device: '8x8', ...options })).layout.planes.length;
    const counts = [
      planeCount('grid'),
      planeCount('vertical-ramp'),
      planeCount('color-bars'),
      planeCount('color-bars', { depth: 8 }),
    ];
    expect(await Promise.all(counts)).toEqual([1, 8, 3, 24]);
  });

  test('zeros in a register draw something', () => {
    const zeros = { lineWidths: [0, 0], spacing: [0, 0], squares: [0, 0], ramp: [0, 0] };
    for (const kind of TEST_PATTERN_KINDS)
      expect(drawTestPattern({ width: 3, height: 1 }, { kind, ...zeros }).data).toHaveLength(9);
  });

  test("the DLPC2607's numbers", () => {
    const size = { width: 9, height: 1 };
    const drawn = (code) => letters(drawTestPattern(size, dlpc2607TestPattern(code, size)));
    expect([3, 5, 6, 8].map(drawn)).toEqual(['ggggggggg', 'rrrrrrrrr', 'w.......w', 'w.w.w.w.w']);
    expect(dlpc2607TestPattern(13, size).squares).toEqual([4, 4]);
    expect(dlpc2607TestPattern(14, size)).toBeUndefined();
  });
});
