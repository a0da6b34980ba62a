// Mistakes that users of DMD boards have reported in public. Each group is named for the symptom.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { encodePng } from '../../src/index.ts';
import { checkFiles, packFiles, readPackedFolder } from '../../src/node/index.ts';
import { checkPacked, checkPatterns, checkSequence, packPatterns } from '../../src/patterns/index.ts';
import { draw, expectSameBytes, failureOf, findingOf, flat, noise, quantized, unpacked } from '../sequences/support.js';
import { saved } from '../formats/images/support.js';
import { scratchFolder } from '../support/environment.js';

describe('four 8-bit patterns at 120 Hz bleed into each other', () => {
  const options = { device: 'dlp4500', depth: 8, exposureUs: 8333 };
  const patterns = new Array(4).fill(flat('dlp4500', 99));

  it('they pack into the two images that the buffer holds', async () => {
    const { manifest, report } = await packPatterns(patterns, options);
    expect(manifest.images).toHaveLength(2);
    expect(findingOf(report, 'buffer').status).toBe('ok');
  });

  it('a longer sequence is flagged, with the shortest safe period', () => {
    expect(findingOf(checkSequence({ ...options, count: 9 }), 'flash-load')).toMatchObject({
      status: 'broken',
      message: expect.stringContaining('shortest safe period is 66667 µs'),
    });
  });

  it('so is an .ini file that gives each of the four its own image', async () => {
    const { files } = await packPatterns(patterns, { ...options, patternsPerFrame: 1, ignoreLimits: true });
    const report = await checkFiles([saved(files.get('sequence.ini'), 'four.ini')]);
    expect(findingOf(report, 'flash-load')).toMatchObject({ status: 'broken', value: 8333, limit: 200000 });
  });
});

describe('nobody knows how many images fit in flash', () => {
  const options = { device: 'dlp4500', depth: 8, exposureUs: 200000 };

  it('the bytes of each image and the room left are reported, before and after packing', async () => {
    const packed = await packPatterns(new Array(4).fill(flat('dlp4500', 200)), options);
    expect(packed.manifest.images.map(({ bytes }) => bytes)).toEqual([10976, 10976]);
    const used = 2060 + 2 * 10976;
    expect(findingOf(packed.report, 'flash-bytes').message).toContain(`leaves ${30 * 2 ** 20 - used} bytes`);
    expect(checkPacked(packed)).toEqual(packed.report);
  });

  it('incompressible patterns overflow it, and the count that fits is given', async () => {
    const patterns = new Array(11).fill([1, 2, 3].map((seed) => noise('dlp4500', seed))).flat();
    expect(findingOf(await checkPatterns(patterns, options), 'flash-bytes')).toMatchObject({
      status: 'broken',
      nearest: { count: 30 },
    });
    expect(await failureOf(() => packPatterns(patterns, options))).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringContaining('30 patterns'),
    });
  });

  it('an overflow fails before any file is written', async () => {
    const folder = scratchFolder();
    // One file given many times would be stored once.
    const white = await encodePng(flat('dlp4500', 255));
    const paths = Array.from({ length: 11 }, (_, i) => saved(white, `white-${i}.png`));
    const error = await failureOf(() =>
      packFiles(paths, { ...options, patternsPerFrame: 1, compression: 'none', out: join(folder, 'board') }),
    );
    expect([error.code, ...readdirSync(folder)]).toEqual(['LIMIT_EXCEEDED']);
  });
});

describe('2D noise gives a bare error code on a DLPC3479', () => {
  it('internal pattern mode refuses it, naming the first row that differs and the modes that take it', async () => {
    const picture = noise('dlp4710', 1);
    picture.data.fill(0, 0, 7 * picture.width);
    const error = await failureOf(() => packPatterns([picture], { device: 'dlp4710', exposureUs: 1000 }));
    expect(error.message).toMatch(/row 7 differs from row 0.*External pattern mode.*splash pattern mode/);
  });
});

describe('external pattern mode shows only black', () => {
  it('exposure and dark times must fit the frame, and the error gives the sum and the limit', async () => {
    const options = {
      device: 'dlp4710',
      format: 'bmp',
      depth: 8,
      exposureUs: 13003,
      preDarkUs: 2200,
      postDarkUs: 5000,
    };
    const error = await failureOf(() => packPatterns([flat('dlp4710', 255)], options));
    expect(error.message).toMatch(/20203 µs.*16666.67 µs/);
  });
});

// The time is held to its budget in bench/cases/boards.js.
describe('encoding one 1080p image takes seconds', () => {
  const options = { device: 'dlp6500', exposureUs: 105 };

  it('24 planes of stripes are saved in a few kilobytes, and load without being encoded again', async () => {
    const stripes = [0, 1, 2].map((bit) => draw('dlp6500', (x) => 255 * ((x >> (bit + 4)) & 1)));
    const paths = await Promise.all(stripes.map(async (picture) => saved(await encodePng(picture))));
    const out = join(scratchFolder(), 'board');
    const { manifest, files } = await packFiles(new Array(8).fill(paths).flat(), { ...options, out });
    expect(manifest.images).toMatchObject([{ compression: ['erle'] }]);
    expect(manifest.images[0].bytes).toBeLessThan(6000);
    expect(await readPackedFolder(out)).toEqual({ manifest, files });
  });

  it('24 planes of noise are stored uncompressed', async () => {
    const pictures = Array.from({ length: 24 }, (_, i) => noise('dlp6500', i + 1));
    const packed = await packPatterns(pictures, options);
    expect(packed.manifest.images).toEqual([{ files: ['image-000.spld'], bytes: 6220848, compression: ['none'] }]);
    expectSameBytes((await unpacked(packed))[23].data, quantized(pictures[23], 1));
  });
});
