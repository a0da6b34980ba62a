import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { getDevice, MicromirrorError } from '../../src/index.js';
import { controllerModelOf } from '../../src/model/controllers/index.js';
import {
  checkPlayable,
  flashOf,
  hasPatternModes,
  playSequence,
  wiringOf,
} from '../../src/model/session/play-sequence.js';
import { checkPacked, packPatterns } from '../../src/patterns/index.js';
import { codesOf, poweredOn } from './support.js';

/** Set MICROMIRROR_VERDICTS for a longer search. */
const CASES_PER_DEVICE = Number(process.env.MICROMIRROR_VERDICTS ?? 3);

/** Each device's own formats, and times at and beside its limits. */
const DLPC347X = { formats: ['pattern-block', 'splash-pattern'], darksUs: [30, 31, 170, 171] };
const SINGLE = { ...DLPC347X, exposuresUs: [199, 200, 599, 600, 1676, 1677, 10_911, 10_912] };
const VIDEO = { formats: ['png'], exposuresUs: [100], darksUs: [10] };
const dlpc900 = (binaryUs, greyUs) => ({
  formats: ['erle'],
  exposuresUs: [binaryUs - 1, binaryUs, greyUs - 1, greyUs],
  darksUs: [1, binaryUs - 1, binaryUs],
});
const DEVICES = {
  dlp4710: { ...DLPC347X, exposuresUs: [121, 122, 974, 975] },
  dlp3010: SINGLE,
  dlp2010: SINGLE,
  dlp4500: { formats: ['splash'], exposuresUs: [234, 235, 699, 700, 1700, 8332, 199_999], darksUs: [1, 229, 230] },
  dlp6500: dlpc900(105, 4046),
  dlp9000: dlpc900(105, 4046),
  dlp670s: dlpc900(100, 4046),
  dlp500yx: dlpc900(62, 2263),
  dlp5500: dlpc900(94, 3753),
  dlp2000: VIDEO,
  dlp3000: VIDEO,
  dlp472tp: VIDEO,
};

const sometimes = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 2 }, { arbitrary, weight: 1 });

function sequences(device) {
  const { formats, exposuresUs, darksUs } = DEVICES[device];
  const dark = sometimes(fc.constantFrom(0, 300, 4000, ...darksUs));
  const settings = {
    depth: fc.constantFrom(1, 1, 1, 1, 8, 8, 2, 3, 4, 5, 6, 7),
    exposureUs: fc.oneof(
      fc.constantFrom(...exposuresUs),
      fc.constantFrom(5, 2000, 4166, 5555, 8333, 8334, 16_667, 2e5),
    ),
    preDarkUs: dark,
    postDarkUs: dark,
    trigger: sometimes(fc.constantFrom('rising', 'falling')),
  };
  const rates = fc.constantFrom(1, 10, 30, 46, 47, 59.94, 60, 60, 60, 61, 64, 104.2, 105, 120, 121, 240, 241);
  const format = fc.oneof(
    fc.record({ format: fc.constantFrom(...formats) }),
    fc.record({ format: fc.constantFrom('bmp', 'png'), fps: rates }),
  );
  const others = {
    leds: sometimes(fc.constantFrom(['red'], ['red', 'blue'], ['red', 'green', 'blue'])),
    loop: fc.boolean(),
    clear: sometimes(fc.constant(false)),
    patternsPerFrame: sometimes(fc.constantFrom(1, 2)),
  };
  const shared = fc
    .tuple(format, fc.record({ ...settings, ...others }))
    .map(([own, { patternsPerFrame, ...rest }]) => ({
      ...own,
      ...rest,
      ...(own.format !== 'pattern-block' && { patternsPerFrame }),
    }));
  // Now and then the first pattern has settings of its own.
  const first = sometimes(fc.record(settings, { requiredKeys: [] }));
  return fc.record({ options: shared, count: fc.integer({ min: 1, max: 4 }), first });
}

/** Different stripes for each pattern, so that none shares its place. */
function patternsOf(device, count, first) {
  const { width, height } = getDevice(device);
  return Array.from({ length: count }, (_, i) => {
    const row = Buffer.alloc(width).fill(255, 0, 8 * (i + 1));
    const frame = { data: Buffer.alloc(width * height, row), width, height, format: 'gray' };
    return i === 0 && first ? { ...first, picture: frame } : frame;
  });
}

/** What `simulate` does with a packed sequence, without the pictures that it writes. */
async function violationsOf(packed) {
  const { manifest } = packed;
  checkPlayable(manifest);
  const projector = await poweredOn({ device: manifest.device, flash: await flashOf(packed), ...wiringOf(manifest) });
  if (!hasPatternModes(manifest)) await controllerModelOf(projector.board).selectVideo?.(projector);
  const failures = [];
  await playSequence(projector, packed, { timing: {} }).catch((error) => {
    if (!(error instanceof MicromirrorError)) throw error;
    failures.push(error.code);
  });
  await projector.powerOff();
  return [...codesOf(projector.violations), ...failures];
}

/** Null for what cannot be packed at all. */
async function verdictsOf(device, { options, count, first }) {
  const given = { device, ...options, ignoreLimits: true };
  const packed = await packPatterns(patternsOf(device, count, first), given).catch((error) => {
    if (!/is known only for depth/.test(error.message)) throw error;
  });
  if (!packed) return null;
  const broken = checkPacked(packed).findings.filter(({ status }) => status === 'broken');
  return { check: codesOf(broken), simulate: await violationsOf(packed) };
}

describe('check and simulate', () => {
  test.each(Object.keys(DEVICES))(
    'both accept or both refuse random sequences for the %s',
    { timeout: 0 },
    async (device) => {
      const disputed = [];
      for (const sequence of fc.sample(sequences(device), { numRuns: CASES_PER_DEVICE, seed: 16 })) {
        const verdicts = await verdictsOf(device, sequence);
        if (verdicts && verdicts.check.length > 0 !== verdicts.simulate.length > 0) {
          disputed.push(JSON.stringify({ ...sequence, ...verdicts }));
        }
      }
      expect(disputed).toEqual([]);
    },
  );

  test.each([
    ['dlp2010', 1, { fps: 60, depth: 4, exposureUs: 5000 }, 'depth', 'PATTERN_CONFIGURATION'],
    ['dlp4500', 1, { fps: 60, trigger: 'rising', exposureUs: 5000 }, 'trigger', 'PATTERN_CONFIGURATION'],
    ['dlp4710', 1, { exposureUs: 121 }, 'min-exposure', 'EXPOSURE_TOO_SHORT'],
    ['dlp3010', 1, { exposureUs: 200, preDarkUs: 170 }, 'pre-dark-time', 'PATTERN_TIMING'],
    ['dlp4500', 1, { exposureUs: 2000, postDarkUs: 229 }, 'dark-time', 'DARK_TIME'],
    ['dlp4500', 1, { fps: 60, exposureUs: 16_600, postDarkUs: 300 }, 'frame-time', 'PATTERNS_EXCEED_FRAME'],
    ['dlp4710', 1, { fps: 30, exposureUs: 2000 }, 'source-rate', 'SOURCE_RATE'],
    ['dlp5500', 51, { depth: 8, exposureUs: 5000 }, 'memory', 'PATTERN_MEMORY'],
    ['dlp4500', 49, { exposureUs: 300, imageLoadUs: 1000 }, 'burst-patterns', 'BURST_TOO_LONG'],
    ['dlp4500', 3, { exposureUs: 2000, patternsPerFrame: 1 }, 'flash-load', 'IMAGE_NOT_LOADED'],
    ['dlp4500', 3, { exposureUs: 2000, patternsPerFrame: 1, trigger: 'rising' }, undefined, undefined],
    ['dlp4710', 4, { exposureUs: 2000, patternsPerFrame: 1, format: 'splash-pattern' }, undefined, undefined],
  ])('agree on the %s with %i of %j', async (device, count, options, finding, violation) => {
    const { check, simulate } = await verdictsOf(device, { options, count });
    expect([check[0], simulate[0]]).toEqual([finding, violation]);
  });
});
