import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseTimestamps } from '../../src/formats/text/timestamps.ts';
import { resolveOptions } from '../../src/pipeline/options.ts';
import { FrameSequencer } from '../../src/pool/frame-timing.ts';

/** Each source picture's item is its number. */
function sequence(options, timings) {
  const sequencer = new FrameSequencer(resolveOptions({ device: '8x8', ...options }));
  const pictures = typeof timings === 'number' ? Array(timings).fill({}) : timings;
  return [...pictures.flatMap((timing, i) => [...sequencer.push(i, timing)]), ...sequencer.finish()];
}

/** "1tL" is picture 1, top field, left eye. */
function brief(...args) {
  const words = sequence(...args).map(
    ({ item, field, eye }) => item + (field?.[0] ?? '') + (eye?.[0].toUpperCase() ?? ''),
  );
  return words.join(' ');
}

const timesOf = (...args) => sequence(...args).map(({ timeUs }) => timeUs);
const stamped = (...times) => times.map((timestampUs) => ({ timestampUs }));

describe('fields and eyes', () => {
  test('plain pictures pass one for one, untimed', () => {
    expect(sequence({}, 2)).toEqual([
      { item: 0, index: 0 },
      { item: 1, index: 1 },
    ]);
  });

  test('fields follow the mark unless an option overrides it', () => {
    const marked = [{ fieldOrder: 'bottom-first' }, {}];
    expect(brief({}, marked)).toBe('0b 0t 1');
    expect(brief({ deinterlace: 'top-first' }, marked)).toBe('0t 0b 1t 1b');
    expect(brief({ mode: 'pattern' }, marked)).toBe('0 1');
  });

  test('PAL fields are 20 ms apart', () => {
    expect(timesOf({ deinterlace: 'top-first', sourceFps: 25 }, 2)).toEqual([0, 20_000, 40_000, 60_000]);
  });

  test('a 3D picture gives both eyes, and repeats as a pair', () => {
    expect(brief({ stereo: 'side-by-side', firstEye: 'right' }, 2)).toBe('0R 0L 1R 1L');
    expect(brief({ stereo: 'top-and-bottom', repeat: 2 }, 1)).toBe('0L 0R 0L 0R');
    expect(brief({ stereo: 'frame-sequential', repeat: 2 }, 5)).toBe('0L 1R 0L 1R 2L 3R 2L 3R 4L');
    expect(brief({ stereo: 'frame-sequential', deinterlace: 'top-first' }, 2)).toBe('0tL 1tR 0bL 1bR');
  });

  test("a source's own marks set the first eye, and must alternate", () => {
    expect(brief({ stereo: 'frame-sequential' }, [{ eye: 'right' }, {}, { eye: 'right' }])).toBe('0R 1L 2R');
    expect(() => sequence({ stereo: 'frame-sequential' }, [{ eye: 'left' }, { eye: 'left' }])).toThrow(/both marked/);
  });

  test('eyes alternate and indexes count up under any rate, repeat and fields', () => {
    const options = fc.record({
      stereo: fc.constantFrom('frame-sequential', 'side-by-side'),
      deinterlace: fc.constantFrom('off', 'top-first'),
      sourceFps: fc.integer({ min: 10, max: 120 }),
      fps: fc.option(fc.integer({ min: 10, max: 240 })),
      repeat: fc.integer({ min: 1, max: 3 }),
    });
    fc.assert(
      fc.property(options, fc.integer({ min: 1, max: 15 }), (given, count) => {
        const shown = sequence(given, count);
        expect(shown.map(({ index, eye }) => [index, eye])).toEqual(shown.map((_, i) => [i, i % 2 ? 'right' : 'left']));
        expect(shown.every(({ timeUs }, i) => i === 0 || timeUs > shown[i - 1].timeUs)).toBe(true);
      }),
    );
  });
});

describe('rate conversion', () => {
  test('24 to 60 is 3:2 pulldown, and 60 to 24 drops', () => {
    expect(brief({ sourceFps: 24, fps: 60 }, 4)).toBe('0 0 0 1 1 2 2 2 3 3');
    expect(brief({ sourceFps: 60, fps: 24 }, 10)).toBe('0 2 5 7');
  });

  test('`fps` counts each eye, and `repeat` multiplies it', () => {
    expect(brief({ stereo: 'side-by-side', sourceFps: 30, fps: 120 }, 1)).toBe('0L 0R 0L 0R');
    expect(timesOf({ sourceFps: 25, fps: 50, repeat: 2 }, 1)).toEqual([0, 10_000, 20_000, 30_000]);
  });

  test.each([
    [30000, 1001, 60, 1],
    [24000, 1001, 60000, 1001],
    [60, 1, 30000, 1001],
  ])('%i/%i to %i/%i equals whole-number arithmetic over 20000 frames', (from, fromBase, to, toBase) => {
    const count = 20_000;
    const rounded = Array.from({ length: count }, (_, i) => ({ timestampUs: Math.round((i * 1e6 * fromBase) / from) }));
    const sourceOf = (tick) => Number((BigInt(tick) * BigInt(from * toBase)) / BigInt(to * fromBase));
    const exact = sequence({ sourceFps: from / fromBase, fps: to / toBase }, count);
    expect(exact.length).toBe(Math.ceil((count * to * fromBase) / (from * toBase)));
    for (const shown of [exact, sequence({ fps: to / toBase }, rounded)]) {
      expect(shown.findIndex(({ item }, tick) => item !== sourceOf(tick))).toBe(-1);
    }
  });

  test('each tick shows the frame that is current, and the last frame lasts as long as the one before', () => {
    const timings = stamped(5000, 35_000, 36_000, 45_000, 65_000);
    expect(brief({ fps: 100 }, timings)).toBe('0 0 0 1 3 3 4 4');
    expect(timesOf({ fps: 100 }, timings).slice(0, 2)).toEqual([5000, 15_000]);
    expect(timesOf({}, timings)).toEqual([5000, 35_000, 36_000, 45_000, 65_000]);
    expect(brief({ fps: 100 }, stamped(7))).toBe('0');
  });

  test('a source with no rate, or with falling timestamps, is refused', () => {
    expect(() => sequence({ fps: 60 }, 1)).toThrow(/sourceFps/);
    expect(() => sequence({ fps: 60 }, stamped(10, 5))).toThrow(/never fall/);
  });
});

describe('timestamp files', () => {
  const parse = (text) => parseTimestamps(Buffer.from(text));

  test.each([
    '0\n0.04\n0.5\n',
    '0.000000,\n0.040000\n\n0.500000\n',
    'frame;time\r\n1;0\r\n2;0,04\r\n3;0,5\r\n',
    '# timestamp format v2\n0\n40\n500\n',
    'time (ms)\n0\n40\n500',
    'time_us\n0\n40000\n500000',
    '{ "timestampsUs": [0, 40000, 500000] }',
  ])('%j', (text) => expect(parse(text)).toEqual([0, 40_000, 500_000]));

  test('a fault is given with its line', () => {
    expect(() => parse('0\n2\n1\n')).toThrow(/Line 3 has 1 after 2/);
    expect(() => parse('0\nN/A\n')).toThrow(/Line 2/);
    expect(() => parse('')).toThrow(/no times/);
  });
});
