// Mistakes that users of DMD boards have reported in public. Each group is named for the symptom.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createEngine, encodePng } from '../../src/index.ts';
import { decodeBoardImage, decodeSolution, packPatterns } from '../../src/patterns/index.ts';
import { draw, expectSameBytes, failureOf, firstImage, flat, noise, wordAt } from '../sequences/support.js';
import { saved } from '../formats/images/support.js';
import { runCli, scratchFolder } from '../support/environment.js';

describe('splash patterns land three bits off, or leak into each other', () => {
  const options = { device: 'dlp2010', format: 'splash-pattern' };
  const toRgb565 = ({ data }, i) => ((data[3 * i] >> 3) << 11) | ((data[3 * i + 1] >> 2) << 5) | (data[3 * i + 2] >> 3);

  it('two 8-bit patterns come back exactly from a BMP through RGB565', async () => {
    const pictures = [noise('dlp2010', 1), noise('dlp2010', 2)];
    const image = await firstImage(await packPatterns(pictures, { ...options, depth: 8 }));
    pictures.forEach(({ data }, byte) =>
      expectSameBytes(
        data.map((_, i) => toRgb565(image, i) >> (8 * byte)),
        data,
      ),
    );
  });

  it('each of 16 binary patterns sets exactly the bit that the manifest names', async () => {
    const pictures = Array.from({ length: 17 }, (_, i) => ({
      ...flat('dlp2010', 0),
      data: flat('dlp2010', 0).data.fill(255, i, i + 1),
    }));
    const packed = await packPatterns(pictures, options);
    const image = await firstImage(packed);
    for (let i = 0; i < 16; i++) {
      const [channel, bit] = packed.manifest.patterns[i].bits[0];
      expect([toRgb565(image, i), wordAt(image, i)]).toEqual([1 << i, 1 << (8 * 'GRB'.indexOf(channel) + Number(bit))]);
    }
    expect(packed.manifest.patterns[16].image).toBe(1);
  });

  it.each([
    ['dlp2010', 'splash-pattern', 8, /B3-B7 G2-G4\n.*G5-G7 R3-R7\n/],
    ['dlp4710', 'bmp', 8, /G0-G7\n.*R0-R7\n/],
    ['dlp4500', 'splash', 5, /G1-G5 .*\n.*G7 R0-R3 /],
    ['dlp6500', 'erle', 5, /G0-G4\n.*G5-G7 R0-R1\n/],
  ])('pack prints the bits of each pattern on %s as %s', async (device, format, depth, bits) => {
    const white = await encodePng(flat(device, 255));
    const paths = ['first.png', 'second.png'].map((name) => saved(white, name));
    const flags = [
      '--device',
      device,
      '--format',
      format,
      '--depth',
      `${depth}`,
      '--out',
      join(scratchFolder(), 'out'),
    ];
    expect(runCli(['pack', ...paths, ...flags]).stdout).toMatch(bits);
  });
});

describe('a 1-bit image appears three times side by side', () => {
  it('one binary pattern still makes a plain 24-bit BMP of full size', async () => {
    const { files } = await packPatterns([flat('dlp6500', 255)], { device: 'dlp6500', format: 'bmp' });
    const bmp = Buffer.from(files.get('image-000.bmp'));
    expect([bmp.length, bmp.readUInt32LE(2)]).toEqual([54 + 1920 * 1080 * 3, bmp.length]);
    expect([bmp.readInt32LE(22), bmp.readUInt16LE(28), bmp.readUInt32LE(30), ...bmp.subarray(-3)]).toEqual([
      1080, 24, 0, 0, 1, 0,
    ]);
  });

  it('a buffer of the wrong length is refused, with both lengths', async () => {
    const packedBits = { ...flat('256x160', 0), data: new Uint8Array(5120) };
    const error = await failureOf(() => packPatterns([packedBits], { device: '256x160' }));
    expect(error.message).toMatch(/5120 bytes.*40960 bytes/);
  });
});

describe('an API wants raw planes with the first pixel in the lowest bit', () => {
  it.each([
    ['msb', 0x80],
    ['lsb', 0x01],
  ])('in %s order the first mirror is %i, the stride is stated, and both pack alike', async (bitOrder, first) => {
    const planes = (await createEngine({ device: '12x1', mode: 'pattern', bitOrder, rowAlign: 4 })).convert(
      draw('12x1', (x) => (x ? 0 : 255)),
    );
    expect([planes.data[0], planes.rowBytes]).toEqual([first, 4]);
    expect([...(await packPatterns([planes], { device: '12x1', format: 'alp' })).files.get('patterns.alp')]).toEqual([
      0x80, 0,
    ]);
  });
});

describe("the DLPC350's lookup table cannot be worked out by hand", () => {
  const white = flat('dlp4500', 255);

  it.each([
    [1, 1],
    [23, 1],
    [24, 1],
    [25, 2],
    [42, 2],
    [48, 2],
    [49, 3],
  ])('%i planes give %i images, dark spare planes, and entries in bytes and words', async (count, imageCount) => {
    const { manifest, files } = await packPatterns(new Array(count).fill(white), {
      device: 'dlp4500',
      exposureUs: 10000,
      leds: 'green',
    });
    expect(manifest.images).toHaveLength(imageCount);
    const last = await decodeBoardImage(files.get(manifest.images.at(-1).files[0]));
    expect(wordAt(last, 0)).toBe(2 ** (count - 24 * (imageCount - 1)) - 1);
    const words = Array.from({ length: count }, (_, i) => 0x2100 | ((i % 24) << 2) | (i % 24 === 0 ? 0x40000 : 0));
    expect(manifest.dlpc350.entries.map(({ word }) => Number(word))).toEqual(words);
    expect(manifest.dlpc350.entries[0]).toMatchObject({
      bytes: '00 21 04',
      trigger: 'internal',
      leds: ['green'],
      swapBuffer: true,
    });
    expect([...files.get('lut.bin')]).toEqual(words.flatMap((word) => [word & 255, (word >> 8) & 255, word >> 16]));
    expect(decodeSolution(files.get('sequence.ini'))).toMatchObject({
      triggerMode: 1,
      imageList: [0, 1, 2].slice(0, imageCount),
    });
  });
});
