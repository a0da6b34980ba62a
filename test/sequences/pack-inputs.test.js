import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createEngine } from '../../src/index.ts';
import { packPatterns } from '../../src/patterns/index.ts';
import { draw, expectSameBytes, failureOf, firstImage, flat, noise, quantized, unpacked, wordAt } from './support.js';

describe('flips', () => {
  const FLIPS = ['none', 'horizontal', 'vertical', 'both'];

  it('and inversion do to planes what they do to pictures, in any bit order', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 40 }),
        fc.constantFrom(...FLIPS),
        fc.boolean(),
        fc.constantFrom('msb', 'lsb'),
        async (width, flip, invert, bitOrder) => {
          const device = `${width}x9`;
          const picture = noise(device, width);
          const planes = (await createEngine({ device, mode: 'pattern', bitOrder })).convert(picture);
          const [across, down] = [/hor|both/.test(flip), /ver|both/.test(flip)];
          const expected = draw(device, (x, y) =>
            picture.data[(down ? 8 - y : y) * width + (across ? width - 1 - x : x)] >= 128 !== invert ? 255 : 0,
          );
          const { files } = await packPatterns([planes, picture], { device, format: 'alp', flip, invert });
          for (const { data } of await unpacked(files, { device, format: 'alp' })) expectSameBytes(data, expected.data);
        },
      ),
    ));
});

describe('inputs', () => {
  const device = '256x160';

  it('with a byte per mirror give the same image from an array as through the engine', () => {
    // Up to three chunks, so that a pattern can look like a mask at first.
    const kinds = [
      (grey) => grey,
      (grey) => grey & 1,
      (grey) => grey >> 1,
      (grey) => 255 * (grey & 1),
      (grey, isLate) => (isLate ? grey : 255 * (grey & 1)),
      (grey, isLate) => (isLate ? 255 : 1) * (grey & 1),
      (grey, isLate) => (isLate ? grey : grey & 1),
      (grey, isLate) => (isLate ? grey & 1 : 0),
    ];
    const property = fc.asyncProperty(
      fc.integer({ min: 1, max: 500 }),
      fc.array(fc.constantFrom(...kinds), { minLength: 1, maxLength: 26, size: 'max' }),
      async (width, shapes) => {
        const options = { device: `${width}x301`, planeOrder: 'brg' };
        const pictures = shapes.map((shape, seed) => {
          const picture = noise(options.device, seed + 1);
          for (let i = 0; i < picture.data.length; i++) picture.data[i] = shape(picture.data[i], i > width * 280);
          return picture;
        });
        const [short, long] = [await packPatterns(pictures, options), await packPatterns(pictures.values(), options)];
        for (const [name, bytes] of long.files) expectSameBytes(short.files.get(name), bytes);
        const counts = ({ notices }) => notices.map((notice) => notice.replace(/^pattern \d+/, '')).sort();
        expect(counts(short)).toEqual(counts(long));
      },
    );
    return fc.assert(property, { numRuns: 15 });
  });

  it('with a byte per mirror may share an image with deeper ones', async () => {
    const [binary, grey] = [noise(device, 1), noise(device, 2)];
    const frames = await unpacked(await packPatterns([binary, { picture: grey, depth: 5 }], { device }));
    expectSameBytes(frames[0].data, quantized(binary, 1));
    expectSameBytes(frames[1].data, quantized(grey, 5));
  });

  it('may come from a generator that fills one buffer again', async () => {
    const picture = flat(device, 0);
    function* refilled() {
      for (const grey of [255, 0, 255]) yield { ...picture, data: picture.data.fill(grey) };
    }
    expect(wordAt(await firstImage(await packPatterns(refilled(), { device })), 0)).toBe(0b101);
  });

  it('in colour become a pattern for each LED, at the depth of their planes or the one asked for', async () => {
    const planes = (await createEngine({ device: '1x1', mode: 'pattern', color: 'rgb', depth: 4 })).convert({
      data: Uint8Array.of(0x90, 0x30, 0xf0),
      width: 1,
      height: 1,
      format: 'rgb24',
    });
    for (const [depth, greys] of [
      [undefined, [0x99, 0x33, 0xff]],
      [1, [255, 0, 255]],
      [8, [0x99, 0x33, 0xff]],
    ]) {
      const packed = await packPatterns([planes], { device: '1x1', depth });
      expect(packed.manifest.patterns.map((pattern) => [pattern.depth, ...pattern.leds])).toEqual(
        ['red', 'green', 'blue'].map((led) => [depth ?? 4, led]),
      );
      expect((await unpacked(packed)).map(({ data }) => data[0])).toEqual(greys);
    }
  });

  it.each([
    ['another size', [flat('8x8', 0)], {}, /8x8.*256x160.*`fit`/s],
    ['no patterns', [], {}, /no patterns/],
    ['a lone frame', flat(device, 0), {}, /must be an array/],
    ["another controller's format", [flat(device, 0)], { format: 'erle' }, /takes bmp, png, alp/],
    [
      "another format's option",
      [flat(device, 0)],
      { longAxisFlip: true },
      /`longAxisFlip` is for `format` pattern-block/,
    ],
    [
      'timing for only some',
      [{ picture: flat(device, 0), exposureUs: 9 }, flat(device, 0)],
      {},
      /Pattern 1 has no exposure/,
    ],
  ])('are refused with the cause: %s', async (_, patterns, options, message) => {
    expect((await failureOf(() => packPatterns(patterns, { device, ...options }))).message).toMatch(message);
  });
});
