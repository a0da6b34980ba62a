import { describe, expect, test } from 'vitest';
import { generatePatterns, PATTERN_KINDS } from '../../src/patterns/index.ts';

describe('pattern sets', () => {
  test.each(PATTERN_KINDS)('%s needs only a device, and its description makes it again', async (kind) => {
    for (const device of kind === 'diamond-test' ? ['70x90-diamond'] : ['70x90-diamond', '70x50']) {
      const set = await generatePatterns(kind, { device });
      const stored = JSON.parse(JSON.stringify(set.description));
      const again = await generatePatterns(stored.kind, stored.options);
      expect(again.description).toEqual(set.description);
      const { data } = set.planes(set.length - 1);
      expect(again.planes(set.length - 1).data).toEqual(data);
      expect(data.some(Boolean)).toBe(true);
    }
  });

  test('the DLP472TP gets one subframe at its mirror count, and a notice', async () => {
    const { layout, options, notices } = await generatePatterns('gray-code', { device: 'dlp472tp' });
    expect(layout).toMatchObject({ width: 1920, height: 1080, planes: [{ subframe: 0 }] });
    expect(options.pixelShift).toBe('off');
    expect(notices).toEqual([expect.stringMatching(/pixel shift off/)]);
  });

  test('planes follow bitOrder and rowAlign', async () => {
    const set = await generatePatterns('vertical-lines', { device: '9x1', bitOrder: 'lsb', rowAlign: 4 });
    expect([...set.planes(0).data]).toEqual([1, 1, 0, 0]);
  });

  test.each([
    ['grey-code', {}, /The kinds are: gray-code/],
    ['gray-code', { device: null }, /`device` is required/],
    ['gray-code', { period: 8 }, /`period` does not apply to gray-code, which takes `direction`/],
    ['gray-code', { cell: 1.5 }, /whole mirrors/],
    ['gray-code', { device: 'dlp4710', grid: 'rotated' }, /is square/],
    ['stripes', { period: 8, periodUm: 80 }, /`period` and `periodUm`/],
    ['stripes', { periodUm: 10 }, /at least 15.274 µm/],
    ['stripes', { periodUm: 100, grid: 'native' }, /true distances/],
    ['phase-shift', { steps: 2 }, /at least 3 `steps`/],
    ['phase-shift', { period: [16, 16] }, /all different/],
    ['phase-shift', { frequency: 2000 }, /at most 645/],
    ['dots', { period: 4, diameter: 5 }, /overlap/],
    ['hadamard', { order: 1024 }, /do not fit on dlp4500/],
    ['hadamard', { cell: 36 }, /at most 35/],
    ['hadamard', { order: 2, count: 5 }, /has 4 masks/],
    ['checkerboard', { cell: 8, squares: [4, 4] }, /`cell` and `squares`/],
    ['diamond-test', { device: 'dlp4710' }, /needs a diamond array/],
  ])('%s refuses %j', async (kind, options, message) => {
    await expect(generatePatterns(kind, { device: 'dlp4500', ...options })).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringMatching(message),
    });
  });
});
