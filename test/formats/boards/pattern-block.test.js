import { describe, expect, it } from 'vitest';
import { decodePatternBlock, encodePatternBlock } from '../../../src/formats/boards/index.js';
import { ledsOfMask } from '../../../src/formats/boards/leds.js';
import { packPatterns, unpackPatterns } from '../../../src/patterns/index.js';
import {
  draw,
  expectSameBytes,
  failureOf,
  fixture,
  fixtureJson,
  fixtureNames,
  flat,
  unpacked,
} from '../../sequences/support.js';

function vector(stem) {
  const { dmd, eastWestFlip, longAxisFlip, sets, order } = fixtureJson(`dlpc347x/${stem}.json`);
  const revision = stem.includes('interleaved') ? 'a' : stem.includes('entry28') ? 'c' : 'b';
  const block = {
    sets: sets.map(({ bitDepth, direction, patterns }) => ({
      depth: bitDepth,
      direction,
      patterns: patterns.map((hex) => new Uint8Array(Buffer.from(hex, 'hex'))),
    })),
    order: order.map(({ setIndex, count, ledMask, invert, illuminationUs, preDarkUs, postDarkUs, entryIndex = 0 }) => ({
      ...{ set: setIndex, count, leds: ledsOfMask(ledMask), invertMask: invert ? 2n ** 64n - 1n : 0n },
      ...{ exposureUs: illuminationUs, preDarkUs, postDarkUs, entryIndex },
    })),
  };
  return {
    block,
    options: { device: dmd, revision, eastWestFlip, longAxisFlip },
    bytes: fixture(`dlpc347x/${stem}.bin`),
  };
}

describe("TI's pattern blocks", () => {
  it.each(fixtureNames('dlpc347x', /\.bin$/))('%s is written and read byte for byte', (name) => {
    const { block, options, bytes } = vector(name.replace('.bin', ''));
    expectSameBytes(encodePatternBlock(block, options), bytes);
    expect(decodePatternBlock(bytes, options)).toEqual(block);
  });

  it.each(['dlp4710-8bit-vertical-eastwest', 'dlp4710-8bit-horizontal-longaxis', 'dlp4710-interleaved-2019'])(
    '%s comes out of whole pictures',
    async (stem) => {
      const { block, options, bytes } = vector(stem);
      const [{ depth, direction, patterns }] = block.sets;
      const { leds, exposureUs, preDarkUs, postDarkUs } = block.order[0];
      const pictures = patterns.map((levels) => draw('dlp4710', (x, y) => levels[direction === 'vertical' ? x : y]));
      const { files } = await packPatterns(pictures, { ...options, depth, leds, exposureUs, preDarkUs, postDarkUs });
      expectSameBytes(files.get('patterns.bin'), bytes);
    },
  );

  it('unpack to their stored patterns, and a sequence in the order of their table', () => {
    const { length, sequence } = unpackPatterns([['a.bin', vector('dlp4710-mixed-sets').bytes]], { device: 'dlp4710' });
    expect(length).toBe(8);
    expect(sequence.steps.map(({ file, invert }) => `${parseInt(file)}${invert ? '!' : ''}`).join(' ')).toBe(
      '6 7 0! 1! 2 3 5 0',
    );
  });
});

describe('the reader', () => {
  const { block, bytes } = vector('dlp4710-mixed-sets');

  it('tells the interleaved order from the grouped by a horizontal set', () => {
    expect(decodePatternBlock(bytes, { device: 'dlp4710' })).toEqual(block);
    expect(
      decodePatternBlock(encodePatternBlock(block, { device: 'dlp4710', revision: 'a' }), { device: 'dlp4710' }),
    ).toEqual(block);
  });

  it('takes direction 0 on a vertical set, and an entry index in the reserved byte', () => {
    const variant = bytes.slice();
    const view = new DataView(variant.buffer);
    variant[view.getUint32(view.getUint32(4, true) + 8, true) + 1] = 0;
    variant[24 + 3] = 1;
    const decoded = decodePatternBlock(variant, { device: 'dlp4710' });
    expect(decoded.sets).toEqual(block.sets);
    expect(decoded.order[0].entryIndex).toBe(1);
  });

  it('names the device that a block is for', () => {
    expect(() => decodePatternBlock(bytes, { device: 'dlp3010' })).toThrow(/They suit `device` dlp4710/);
  });
});

describe('packing lines', () => {
  const options = { device: 'dlp2010', exposureUs: 4000 };
  const columns = draw('dlp2010', (x) => x);
  const rows = draw('dlp2010', (x, y) => y);
  const setsOf = ({ files }) => decodePatternBlock(files.get('patterns.bin'), { device: 'dlp2010' }).sets;

  it('detects directions, gives flat patterns that of a neighbour, and starts a set at each change', async () => {
    const slower = { picture: columns, exposureUs: 5000 };
    const packed = await packPatterns([flat('dlp2010', 255), rows, flat('dlp2010', 0), columns, slower], options);
    expect(setsOf(packed).map((set) => `${set.direction} ${set.patterns.length}`)).toEqual([
      'horizontal 3',
      'vertical 1',
      'vertical 1',
    ]);
  });

  it.each([
    ['columns', 1, columns, 52, [51, 1]],
    ['rows', 1, rows, 65, [64, 1]],
    ['columns', 8, columns, 13, [6, 6, 1]],
    ['rows', 8, rows, 9, [8, 1]],
  ])('splits a long sequence of %s at depth %i into sets', async (_, depth, picture, count, sizes) => {
    const packed = await packPatterns(new Array(count).fill(picture), { ...options, depth });
    expect(setsOf(packed).map((set) => set.patterns.length)).toEqual(sizes);
  });

  it.each([0, 8, 847, 848, 853])('refuses a 2D picture whose one odd mirror is in column %i', async (column) => {
    const picture = draw('dlp2010', (x, y) => (x === column && y === 123 ? 255 : 0));
    const { message } = await failureOf(() => packPatterns([rows, { picture, name: 'dot.png' }], options));
    expect(message).toMatch(/dot\.png.*row 123 differs from row 0.*bmp or png.*splash-pattern/);
  });

  const flips = [false, true].flatMap((eastWestFlip) =>
    [false, true].map((longAxisFlip) => ({ eastWestFlip, longAxisFlip })),
  );
  it.each(flips)('undoes and records the flips %o', async (flip) => {
    const pictures = [draw('dlp4710', (x) => x / 8), draw('dlp4710', (x, y) => y / 5)];
    const packed = await packPatterns(pictures, { device: 'dlp4710', depth: 8, exposureUs: 6000, ...flip });
    expect(packed.manifest.dlpc347x).toMatchObject(flip);
    expect(packed.notices.some((notice) => notice.includes('different rows'))).toBe(flip.eastWestFlip);
    (await unpacked(packed)).forEach(({ data }, i) => expectSameBytes(data, pictures[i].data));
  });

  it('needs an exposure, and a depth whose layout is known', async () => {
    expect((await failureOf(() => packPatterns([rows], { device: 'dlp2010' }))).message).toMatch(
      /`exposureUs` is required/,
    );
    expect((await failureOf(() => packPatterns([rows], { ...options, depth: 4 }))).message).toMatch(/depth 1 and 8/);
  });
});
