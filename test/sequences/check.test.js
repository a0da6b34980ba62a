import { describe, expect, it } from 'vitest';
import { checkSequence } from '../../src/patterns/index.ts';
import { findingOf } from './support.js';

const troubles = ({ findings }) =>
  findings
    .filter(({ status }) => status === 'broken' || status === 'warning')
    .map(({ code, status }) => `${status} ${code}`);

describe('the least exposure', () => {
  it.each([
    ['dlp4500', [235, 700, 1570, 1700, 2000, 2500, 4500, 8333]],
    ['dlp6500', [105, 304, 394, 823, 1215, 1487, 1998, 4046]],
    ['dlp9000', [105, 304, 380, 733, 1215, 1487, 1998, 4046]],
  ])('on %s is met exactly, at every depth', (device, minimums) => {
    minimums.forEach((limit, i) => {
      expect(checkSequence({ device, depth: i + 1, exposureUs: limit }).ok).toBe(true);
      const report = checkSequence({ device, depth: i + 1, exposureUs: limit - 1 });
      expect(report.ok).toBe(false);
      expect(findingOf(report, 'min-exposure')).toMatchObject({
        value: limit - 1,
        limit,
        source: expect.stringMatching(/DLPU/),
        nearest: { exposureUs: limit },
      });
    });
  });

  it('is reported for each depth of a mixed sequence, naming the worst pattern', () => {
    const { findings } = checkSequence({ device: 'dlp4500', exposureUs: 2000 }, [
      {},
      { depth: 8 },
      { exposureUs: 100 },
    ]);
    const broken = findings.filter(({ code }) => code === 'min-exposure').map(({ message }) => message);
    expect(broken).toEqual([
      expect.stringMatching(/pattern 2 .*100 µs.*235/),
      expect.stringMatching(/pattern 1 .*2000 µs.*8333/),
    ]);
  });

  it.each([{ device: 'dlp4710' }, { device: 'dlp3010', format: 'bmp' }, { device: 'dlp2000' }])(
    'is unchecked for %o',
    (figures) => {
      expect(findingOf(checkSequence({ ...figures, exposureUs: 5000 }), 'min-exposure')).toMatchObject({
        status: 'unchecked',
        limit: null,
      });
    },
  );
});

it("does not hold a DLP4500's grey patterns against its binary rate", () => {
  expect(findingOf(checkSequence({ device: 'dlp4500', depth: 8, exposureUs: 10000 }), 'pattern-rate')).toBeUndefined();
});

describe('a missed limit gives its value, and a nearest setting that works', () => {
  const streamed = { device: 'dlp4710', format: 'bmp' };
  it.each([
    ['pattern-rate', { ...streamed, fps: 62, count: 24, exposureUs: 500 }, 1488, 1440, { fps: 60 }],
    ['source-rate', { ...streamed, fps: 30, exposureUs: 500 }, 30, 47, { fps: 47 }],
    ['frame-rate', { device: 'dlp6500', fps: 144, exposureUs: 500 }, 144, 120, { fps: 120 }],
    ['frame-rate', { device: 'dlp3010', fps: 120, exposureUs: 500 }, 120, 104.2, { fps: 104.2 }],
    ['dark-time', { device: 'dlp6500', exposureUs: 500, postDarkUs: 104 }, 104, 105, { postDarkUs: 105 }],
    ['table-entries', { device: 'dlp6500', count: 1e6, exposureUs: 500 }, 1e6, 400, { count: 400 }],
    ['table-entries', { device: 'dlp4500', count: 1e6, exposureUs: 9000 }, 1e6, 1824, { count: 1824 }],
    ['pattern-rate', { device: 'dlp4500', count: 48, exposureUs: 200 }, 5000, 4220, { exposureUs: 237 }],
    ['frame-rate', { ...streamed, fps: 120, exposureUs: 1000 }, 120, 60, { fps: 60 }],
    [
      'frame-time',
      { ...streamed, depth: 8, exposureUs: 13003, preDarkUs: 2200, postDarkUs: 5000 },
      20203,
      1e6 / 60,
      { exposureUs: 9466 },
    ],
    [
      'frame-time',
      { device: 'dlp4500', fps: 60, count: 3, depth: 8, exposureUs: 8333 },
      24999,
      1e6 / 60,
      { patternsPerFrame: 2 },
    ],
    ['frame-time', { ...streamed, exposureUs: 1000, postDarkUs: 19000 }, 20000, 1e6 / 60, { fps: 50 }],
    [
      'dark-time',
      { device: 'dlp4500', exposureUs: 1000, preDarkUs: 30, postDarkUs: 70 },
      100,
      230,
      { postDarkUs: 201 },
    ],
    ['flash-load', { device: 'dlp4500', count: 72, exposureUs: 2000 }, 48000, 200000, { exposureUs: 8334 }],
    [
      'flash-load',
      { device: 'dlp4500', count: 4, depth: 8, patternsPerFrame: 1, exposureUs: 8333 },
      8333,
      200000,
      { exposureUs: 200000 },
    ],
    ['burst-patterns', { device: 'dlp4500', count: 49, exposureUs: 240 }, 49, 48, { count: 48 }],
    ['table-entries', { device: 'dlp4500', count: 1825, exposureUs: 200000 }, 1825, 1824, { count: 1824 }],
    ['images', { device: 'dlp4500', count: 800, depth: 8, exposureUs: 200000 }, 267, 256, { count: 768 }],
    ['memory', { device: 'dlp6500', count: 51, depth: 8, exposureUs: 5000 }, 408, 400, { count: 50 }],
    ['images', { device: 'dlp6500', count: 57, depth: 7, exposureUs: 5000 }, 19, 18, { count: 54 }],
    ['max-exposure', { device: 'dlp6500', exposureUs: 2e7 }, 2e7, 0xffffff, { exposureUs: 0xffffff }],
    ['table-entries', { device: 'dlp4710', count: 769, depth: 8, exposureUs: 6000 }, 129, 128, { count: 768 }],
    ['min-exposure', { device: 'dlp3010', exposureUs: 400, leds: 'rgb' }, 400, 600, { exposureUs: 600 }],
    ['pre-dark-time', { device: 'dlp3010', exposureUs: 400, preDarkUs: 0 }, 0, 171, { preDarkUs: 171 }],
    ['post-dark-time', { device: 'dlp2010', exposureUs: 400, postDarkUs: 30 }, 30, 31, { postDarkUs: 31 }],
  ])('%s for %o', (code, figures, value, limit, nearest) => {
    const report = checkSequence(figures);
    expect(report.ok).toBe(false);
    expect(findingOf(report, code)).toMatchObject({
      status: 'broken',
      value,
      limit,
      nearest,
      source: expect.stringMatching(/\w/),
    });
    expect(findingOf(report, code).message).toMatch(new RegExp(`${value}.*${Math.floor(limit)}`));
    expect(troubles(checkSequence({ ...figures, ...nearest }))).toEqual([]);
  });
});

describe('warnings, which do not fail', () => {
  it.each([
    ['camera-exposure', { device: 'dlp4500', depth: 8, exposureUs: 500000, cameraExposureUs: 5000 }],
    ['pattern-rate', { device: 'dlp4500', exposureUs: 235 }],
    ['dark-time', { device: 'dlp4500', exposureUs: 1000, postDarkUs: 230 }],
    ['flash-load', { device: 'dlp4500', count: 72, exposureUs: 2000, trigger: 'rising' }],
    ['flash-load', { device: 'dlp4500', count: 49, exposureUs: 10000 }],
    ['full-depth', { device: 'dlp3010', depth: 8, exposureUs: 2000 }],
    ['max-exposure', { device: 'dlp3010', exposureUs: 9000 }],
    ['pattern-rate', { device: 'dlp4710', exposureUs: 200 }],
  ])('%s for %o', (code, figures) => {
    const report = checkSequence(figures);
    expect([report.ok, ...troubles(report)]).toEqual([true, `warning ${code}`]);
    expect(troubles(checkSequence({ ...figures, ...findingOf(report, code).nearest }))).toEqual([]);
  });

  it.each([
    { device: 'dlp4500', exposureUs: 500000, cameraExposureUs: 5000 },
    { device: 'dlp4500', count: 4, depth: 8, exposureUs: 8333 },
    { device: 'dlp4500', count: 49, exposureUs: 10000, loop: false },
    { device: 'dlp4500', count: 72, exposureUs: 2000, imageLoadUs: 45000 },
    { device: 'dlp4500', count: 5000, format: 'bmp' },
    { device: 'dlp4500', fps: 60, depth: 8, exposureUs: 16667 },
    { device: 'dlp4500', fps: 120, count: 24, exposureUs: 250 },
    { device: 'dlp4710', format: 'bmp', count: 1e6, exposureUs: 500 },
    { device: 'dlp6500', fps: 60, count: 500, exposureUs: 500 },
  ])('are not given for %o', (figures) => expect(troubles(checkSequence(figures))).toEqual([]));
});

describe('settings that a controller has only once', () => {
  it.each([
    ['shared-settings', { device: 'dlp4710', format: 'bmp' }, [{ leds: 'red' }, { leds: 'blue' }]],
    ['shared-settings', { device: 'dlp4500', fps: 60, patternsPerFrame: 1 }, [{}, { exposureUs: 3000 }]],
    ['trigger', { device: 'dlp4710' }, [{}, { trigger: 'rising' }]],
    ['trigger', { device: 'dlp6500' }, [{ trigger: 'falling' }, {}, { trigger: 'rising' }]],
    ['depth', { device: 'dlp3010', format: 'bmp' }, [{ depth: 4 }]],
  ])('break %s for %o', (code, figures, patterns) => {
    expect(troubles(checkSequence({ exposureUs: 2000, ...figures }, patterns))).toEqual([`broken ${code}`]);
  });
});
