import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { encodePng, getDevice } from '../../src/index.js';
import { packFiles, readImage, simulateFiles } from '../../src/node/index.js';
import { scratchFolder } from '../support/environment.js';
import { codesOf, grayFrame, largestDifference } from './support.js';

/** Stripes of three widths, packed. */
async function packStripes(device, options) {
  const folder = scratchFolder();
  const { width, height } = getDevice(device);
  const patterns = [1, 4, 64].map((period) => grayFrame(width, height, (x) => (x & period ? 255 : 0)));
  const paths = patterns.map((_, i) => join(folder, `${i}.png`));
  for (const [i, path] of paths.entries()) writeFileSync(path, await encodePng(patterns[i]));
  const board = join(folder, 'board');
  await packFiles(paths, { device, out: board, ...options });
  const simulate = (name, more) => simulateFiles(board, { out: join(folder, name), ...more });
  async function captured(name, { captures }) {
    const frames = await Promise.all(
      captures.map(({ file }) => readImage(join(folder, name, file), { mode: 'pattern' })),
    );
    return frames.map(([{ data }]) =>
      new Uint16Array(data.buffer, data.byteOffset, width * height).map((level) => level / 257),
    );
  }
  return { folder, patterns, simulate, captured };
}

describe('a packed sequence', () => {
  it.each([
    ['dlp4710', { trigger: 'falling', revision: 'c', eastWestFlip: true }],
    ['dlp4710', { format: 'png', patternsPerFrame: 2, planeOrder: ['R7', 'B0'] }],
    ['dlp4710', { format: 'splash-pattern', patternsPerFrame: 2 }],
    ['dlp2010', { format: 'png', patternsPerFrame: 2 }],
    ['dlp2010', { format: 'splash-pattern' }],
    ['dlp5500', { trigger: 'falling' }],
    ['dlp5500', { fps: 60, patternsPerFrame: 2 }],
    ['dlp4500', { patternsPerFrame: 1, trigger: 'rising' }],
    ['dlp4500', { trigger: 'falling' }],
    ['dlp4500', { fps: 60, patternsPerFrame: 2 }],
  ])('plays once on the %s, packed with %j', async (device, options) => {
    const { patterns, simulate, captured } = await packStripes(device, { exposureUs: 2000, ...options });
    const report = await simulate('run', { captures: true });
    expect(report.violations).toEqual([]);
    const seen = await captured('run', report);
    expect(seen.map((levels, i) => largestDifference(levels, patterns[i].data))).toEqual([0, 0, 0]);
    expect(report.captures.map(({ durationUs }) => Math.round(durationUs))).toEqual([2000, 2000, 2000]);
  });

  it.each([
    ['dlp2000', false],
    ['dlp472tp', false],
    // The DLPC2607's table of sources does not have the array's own size.
    ['dlp3000', true],
  ])('is linear video on the %s, which has no pattern modes', async (device, warnsOfSize) => {
    const { patterns, simulate, captured } = await packStripes(device, { depth: 8, format: 'png' });
    const report = await simulate('run', { captures: true });
    expect([codesOf(report.violations), codesOf(report.warnings)[0]]).toEqual([[], 'NO_PATTERN_MODE']);
    expect(codesOf(report.warnings).includes('SOURCE_SIZE')).toBe(warnsOfSize);
    const mean = patterns[0].data.map((_, i) => patterns.reduce((sum, { data }) => sum + data[i] / 3, 0));
    const [levels] = await captured('run', report);
    expect(largestDifference(levels, mean)).toBeLessThanOrEqual(1);
  });

  it('stays in a saved flash, from which it starts again and loops', async () => {
    const { folder, simulate } = await packStripes('dlp4710', { exposureUs: 1690 });
    await simulate('first', { saveFlash: true });
    const flash = join(folder, 'first/flash.bin');
    const camera = { captures: true, cameraDelayUs: 100, cameraExposureUs: 4500 };
    const report = await simulate('second', { flash, startOnly: true, durationUs: 11_000, ...camera });
    expect([report.violations, report.exposureCount, report.captures.length]).toEqual([[], 6, 2]);
    expect(report.captures[0]).toMatchObject({ startUs: report.exposures[0].startUs + 100, durationUs: 4500 });
    expect(codesOf(report.warnings)).toContain('CAMERA_BUSY');
    await expect(simulate('first', { flash, force: true })).rejects.toThrow(/inputs are never overwritten/);
  });

  it('that the controller refuses is a violation, not an error', async () => {
    const { simulate } = await packStripes('dlp4710', { exposureUs: 50, ignoreLimits: true });
    expect(codesOf((await simulate('run')).violations)).toEqual(['EXPOSURE_TOO_SHORT', 'UPLOAD_FAILED']);
  });
});
