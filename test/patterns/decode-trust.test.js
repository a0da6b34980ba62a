import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeCaptures, generatePatterns } from '../../src/patterns/index.ts';
import { scan, seeded } from './scenes.js';
import { perfectCaptures, sum } from './support.js';

const wall = (x, y) => [0.9 * x + 0.07 * y - 2, 0.8 * y - 0.05 * x + 3];
const WALL = { width: 100, height: 56, sees: wall };
const range = (length) => [...Array(length).keys()];
const swap = (a, b) => (all) => all.with(a, all[b]).with(b, all[a]);

/** One pixel of a column code with references and inverses. */
function plainDecode([white, black, ...pairs], places, { isGray, keepEdges, fullScale }) {
  const bits = pairs.length / 2;
  const toCode = (flipped) =>
    range(bits).reduce((code, k) => {
      const bit = Number(pairs[2 * k] > pairs[2 * k + 1]) ^ Number(k === flipped);
      return 2 * code + (isGray ? bit ^ (code & 1) : bit);
    }, 0);
  const faint = range(bits).filter((k) => Math.abs(pairs[2 * k] - pairs[2 * k + 1]) < 0.02 * fullScale);
  const isClear = faint.every((k) => keepEdges && Math.abs(toCode(k) - toCode()) === 1);
  return white - black >= 0.04 * fullScale && isClear && toCode() < places ? toCode() : NaN;
}

test('codes decode as a plain reference does, with and without the edge rule', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ isGray: fc.boolean(), keepEdges: fc.boolean(), fullScale: fc.constantFrom(255, 4095, 65535) }),
      fc.constantFrom(2, 6, 200, 300, 1920),
      fc.integer({ min: 1, max: 70 }),
      async (rules, places, width) => {
        const { isGray, keepEdges, fullScale } = rules;
        const options = { device: `${places}x1`, direction: 'columns' };
        const { description } = await generatePatterns(isGray ? 'gray-code' : 'binary-code', options);
        const [Type, format] = fullScale === 255 ? [Uint8Array, 'gray'] : [Uint16Array, 'gray16le'];
        const random = seeded(width);
        const level = (index) => fullScale * (index === 0 ? 0.9 : 0.6 + 0.3 * random());
        const captures = range(description.length).map((index) => ({
          data: Type.from(range(width), () => level(index)),
          ...{ width, height: 1, format },
        }));
        const { columns } = await decodeCaptures(description, width % 2 ? captures : captures.values(), {
          keepEdges,
          checkOrder: false,
        });
        const samplesAt = (x) => captures.map(({ data }) => data[x]);
        expect([...columns]).toEqual(range(width).map((x) => plainDecode(samplesAt(x), places, rules)));
      },
    ),
    { numRuns: 40 },
  ));

test('captures in memory, which go a band at a time, decode as those that come in turn', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(
        ['gray-code', { cell: 3 }],
        ['gray-code', { inverse: false }],
        ['binary-code', { direction: 'rows' }],
        ['phase-shift', { steps: 3 }],
        ['phase-shift', { steps: 11, references: true, direction: 'columns' }],
      ),
      fc.constantFrom(255, 1023),
      fc.integer({ min: 250, max: 300 }),
      async ([kind, options], fullScale, width) => {
        const { description } = await generatePatterns(kind, { device: '700x40', ...options });
        const [Type, format] = fullScale === 255 ? [Uint8Array, 'gray'] : [Uint16Array, 'gray16le'];
        const random = seeded(width);
        const captures = range(description.length).map(() => ({
          data: new Type(width * 263).map(() => fullScale * random()),
          ...{ width, height: 263, format },
        }));
        const [banded, inTurn] = [
          await decodeCaptures(description, captures, { checkOrder: false }),
          await decodeCaptures(description, captures.values(), { checkOrder: false }),
        ].map(({ columns, rows, valid, validCount, notices }) => ({
          maps: [columns, rows, valid].map((map) => map && Buffer.from(map.buffer).toString('base64')),
          ...{ validCount, notices },
        }));
        expect(banded.validCount).toBeGreaterThan(100);
        expect(banded).toEqual(inTurn);
      },
    ),
    { numRuns: 15 },
  ));

describe('the order of a code', async () => {
  // 7 bits of columns and 6 of rows.
  const { description, captures } = await scan('gray-code', { device: '96x48' }, WALL);
  const around = (change) => (all) => [...all.slice(0, 2), ...change(all.slice(2))];
  const byParity = (all, parity) => all.filter((_, i) => i % 2 === parity);

  test.each([
    [/white and black come last/, (all) => [...all.slice(2), all[0], all[1]]],
    [/black and then white come last/, (all) => [...all.slice(2), all[1], all[0]]],
    [/black comes before white/, swap(0, 1)],
    [/in reverse order/, (all) => [...all].reverse()],
    [/each inverse comes before/, around((body) => body.map((_, i) => body[i ^ 1]))],
    [/inverses are grouped/, around((body) => [...byParity(body, 0), ...byParity(body, 1)])],
    [/rows come before columns/, around((body) => [...body.slice(14), ...body.slice(0, 14)])],
    [
      /sorted as text/,
      (all) =>
        range(all.length)
          .sort()
          .map((i) => all[i]),
    ],
    [/one place late/, (all) => [all.at(-1), ...all.slice(0, -1)]],
    [/one place early/, (all) => [...all.slice(1), all[0]]],
    [/columns-bit-5 and its inverse are swapped/, swap(4, 5)],
    [/columns-bit-4 and rows-bit-3-inverse are swapped/, swap(6, 21)],
    [/come last, and rows come before/, (all) => [...all.slice(16), ...all.slice(2, 16), all[0], all[1]]],
  ])('is refused, with an order that works: %s', async (cause, disorder) => {
    const given = disorder(captures);
    const { message } = await decodeCaptures(description, given).catch((error) => error);
    expect(message).toMatch(cause);
    const cure = /in the order (.*), counting/
      .exec(message)[1]
      .split(', ')
      .flatMap((part) => {
        const [first, last = first] = part.split('-').map(Number);
        return range(last - first + 1).map((i) => first + i - 1);
      });
    expect(cure.map((i) => captures.indexOf(given[i]))).toEqual(range(captures.length));
  });

  test('is refused when shuffled, unless the check is off', async () => {
    const shuffled = around((body) => body.map((_, i) => body[(i * 7 + 3) % body.length]))(captures);
    await expect(decodeCaptures(description, shuffled)).rejects.toThrow(/must show white, black, columns-bit-6/);
    expect((await decodeCaptures(description, shuffled, { checkOrder: false })).width).toBe(100);
  });
});

describe('the order of fringes', async () => {
  const { description, captures } = await scan('phase-shift', { device: '96x48', steps: 4, period: [110, 17] }, WALL);
  test.each([
    [/steps of each wave are in reverse/, (i) => i ^ 3],
    [/shift the other way/, (i) => (i & 12) + (-i & 3)],
    [/steps in the order 1, 2, 3, 0/, (i) => (i & 12) + ((i + 1) & 3)],
    [/periods are in reverse/, (i) => i ^ 4],
    [/rows come before columns/, (i) => i ^ 8],
    [/one place late/, (i) => (i + 15) % 16],
    [/are in reverse order/, (i) => 15 - i],
  ])('is refused: %s', async (cause, from) => {
    const given = captures.map((_, i) => captures[from(i)]);
    await expect(decodeCaptures(description, given)).rejects.toThrow(cause);
  });
});

describe.each(['gray-code', 'binary-code', 'phase-shift'])(
  'a real scene is not taken for a wrong order of %s',
  (kind) => {
    const small = { width: 64, height: 40 };
    test.each([
      ['a fence', { sees: (x, y) => (x % 10 === 0 ? null : wall(x + (x % 10 < 5 ? 25 : 0), y)) }],
      ['heavy noise', { sees: wall, gain: 0.2, noise: 8 }],
      ['a few lit pixels', { sees: (x, y) => (Math.hypot(x - 30, y - 20) < 3 ? wall(x, y) : null), noise: 4 }],
      ['a mirrored, turned view', { sees: (x, y) => [2.3 * y, 0.7 * x] }],
    ])('%s', async (_, scene) => {
      const { description, captures } = await scan(kind, { device: '96x48' }, { ...small, ...scene });
      expect((await decodeCaptures(description, captures)).validCount).toBeGreaterThan(10);
    });
  },
);

describe("another tool's images", async () => {
  const ours = await scan('gray-code', { device: '96x48', cell: 2 }, WALL);
  const expected = await decodeCaptures(ours.description, ours.captures);

  test.each([
    ['references last', (all) => [...all.slice(2), all[0], all[1]]],
    ['black first, and white twice', (all) => [all[1], all[0], ...all.slice(2), all[0]]],
    ['reversed', (all) => [...all].reverse()],
  ])('are told by their content: %s', async (_, arrange) => {
    const decoded = await decodeCaptures(arrange(ours.pictures), arrange(ours.captures).values());
    expect(decoded).toEqual(expected);
  });

  test('need no references, but every bit', async () => {
    const { validCount } = await decodeCaptures(ours.pictures.slice(2), ours.captures.slice(2));
    expect(validCount).toBeGreaterThan(0.95 * expected.validCount);
    await expect(decodeCaptures(ours.pictures.slice(3), ours.captures.slice(3))).rejects.toThrow(/lack columns-bit-5/);
    await expect(decodeCaptures(ours.captures, ours.captures)).rejects.toThrow(/Pattern \d+ is neither plain/);
  });
});

test.each([
  ['gray-code', {}],
  ['gray-code', { references: false }],
  ['phase-shift', {}],
])('a hot pixel in dim 16-bit captures of %s %j costs only itself', async (kind, options) => {
  const set = await generatePatterns(kind, { device: '20x10', ...options });
  const captures = (await perfectCaptures(set)).map((frame) => ({
    ...frame,
    format: 'gray16le',
    data: Uint16Array.from(frame.data, (value, i) => (i === 45 ? 65535 : 50 + 3 * value)),
  }));
  expect((await decodeCaptures(set.description, captures)).validCount).toBe(199);
});

test.each([
  [3, 2.2, [expect.stringMatching(/gamma.*about 0\.[456] mirror.*4 or more steps/)]],
  [3, 1, []],
  [4, 2.2, []],
])('%i steps through a gamma of %f', async (steps, gamma, notices) => {
  const { description, captures } = await scan(
    'phase-shift',
    { device: '96x48', steps, period: [110, 42, 16] },
    { ...WALL, gamma },
  );
  expect((await decodeCaptures(description, captures)).notices).toEqual(notices);
});

test.each([
  [60, 3],
  [42, 4],
  [18, 3],
  [24, 6],
  [17.3, 5],
])('blurred square waves of period %f in %i steps decode with no offset', async (period, steps) => {
  const options = { device: '400x1', direction: 'columns', period, steps, depth: 1, dither: 'none' };
  const set = await generatePatterns('phase-shift', options);
  const weights = range(81).map((i) => Math.exp(-(((i - 40) / (period / 6)) ** 2) / 2));
  const captures = (await perfectCaptures(set)).map(({ data }) => ({
    data: Uint16Array.from(range(300), (x) => (200 * sum(weights.map((w, i) => w * data[x + i]))) / sum(weights)),
    ...{ width: 300, height: 1, format: 'gray16le' },
  }));
  const { columns } = await decodeCaptures(set.description, captures);
  const errors = columns.map((column, x) => column - x - 40).map((e) => e - period * Math.round(e / period));
  expect(Math.abs(sum(errors) / errors.length)).toBeLessThan(0.03);
});
