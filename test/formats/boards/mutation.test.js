import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MicromirrorError } from '../../../src/common/errors.js';
import {
  decodeBoardImage,
  decodeImageBlock,
  decodePatternBlock,
  decodeSolution,
  encodeImageBlock,
  firmwareImages,
} from '../../../src/formats/boards/index.js';
import { checkPacked, packPatterns, unpackPatterns } from '../../../src/patterns/index.js';
import { failureOf, fixture, flat, makeFirmware } from '../../sequences/support.js';

const decodeAll = (images) => Promise.all(images.map(decodeBoardImage));
const block = fixture('dlpc350/splash-block.bin');

const FILES = [
  ...[
    'dlpc350/mixed.rle.bin',
    'dlpc350/mixed.raw.bin',
    'dlpc900/mixed.ti-raw.bin',
    'dlpc900/mixed.ti-erle.bin',
    'dlpc900/run-lengths.ti-erle.bin',
  ].map((name) => [name, fixture(name), decodeBoardImage]),
  ['dlpc900/mixed.ti-rle.bin', fixture('dlpc900/mixed.ti-rle.bin'), decodeBoardImage],
  ['an image block', block, (bytes) => decodeAll(decodeImageBlock(bytes))],
  [
    'a pattern block',
    fixture('dlpc347x/dlp4710-entry28.bin'),
    (bytes) => decodePatternBlock(bytes, { device: 'dlp4710' }),
  ],
];

function expectOurs(error) {
  if (!(error instanceof MicromirrorError)) throw error;
  expect(error.message).toMatch(/At byte \d+/);
}

describe.each(FILES)('%s', (_, file, decode) => {
  it('cut short anywhere is an error with a byte offset', async () => {
    for (let length = 0; length < file.length; length += length < 300 ? 1 : 37) {
      expectOurs(await failureOf(() => decode(file.subarray(0, length))));
    }
  });

  it('with any bytes changed is read, or is an error with a byte offset', () => {
    const place = fc.oneof(fc.nat(Math.min(file.length, 100) - 1), fc.nat(file.length - 1));
    const changes = fc.array(fc.tuple(place, fc.oneof(fc.nat(2), fc.nat(255))), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(changes, async (list) => {
      const mutant = file.slice();
      for (const [offset, byte] of list) mutant[offset] = byte;
      await Promise.resolve(mutant).then(decode).catch(expectOurs);
    });
    return fc.assert(property, { numRuns: 300 });
  });
});

describe('inconsistent runs', () => {
  const header = fixture('dlpc900/flat.ti-erle.bin').subarray(0, 48);
  const row = [16, 1, 2, 3];
  const copies = (count) => new Array(count).fill([0, 1, 16]).flat();
  it.each([
    [[17, 1, 2, 3, ...copies(7), 0, 1, 0], /At byte 48, a run passes the end of row 0/],
    [[...copies(8), 0, 1, 0], /At byte 48, .*copy of the row above in row 0/],
    [[...row, 0, 1, 15, 0, 0, ...copies(6), 0, 1, 0], /At byte 55, .*before the end of row 1/],
    [[...row, ...copies(6), 0, 1, 0], /At byte 70, the image ends early, in row 7/],
    [[...row, ...copies(8), 0, 1, 0], /At byte 73, .*beyond the last row/],
  ])('are named: case %#', async (data, message) => {
    expect((await failureOf(() => decodeBoardImage(Uint8Array.of(...header, ...data)))).message).toMatch(message);
  });
});

it('firmware with a changed table or directory is read, or is an error of ours', () => {
  const firmware = makeFirmware(encodeImageBlock(decodeImageBlock(block), 0xf9031000));
  const place = fc.oneof(fc.integer({ min: 0x200b0, max: 0x200b3 }), fc.integer({ min: 0x31000, max: 0x31020 }));
  return fc.assert(
    fc.asyncProperty(place, fc.nat(255), async (offset, byte) => {
      const mutant = firmware.slice().fill(byte, offset, offset + 1);
      await Promise.resolve(mutant).then(firmwareImages).then(decodeAll).catch(expectOurs);
    }),
  );
});

describe('text files', async () => {
  const packed = await packPatterns([flat('dlp4500', 255)], { device: 'dlp4500', exposureUs: 2000 });
  const expectNoCrash = (read) => {
    try {
      read();
    } catch (error) {
      if (!(error instanceof MicromirrorError)) throw error;
      expect(error.code).not.toBe('INVALID_OPTION');
    }
  };

  it('a changed .ini file is read, or is an error of ours', () => {
    const file = packed.files.get('sequence.ini');
    const property = fc.property(fc.nat(400), fc.integer({ min: 9, max: 126 }), (back, byte) => {
      expectNoCrash(() => decodeSolution(file.slice().fill(byte, file.length - back - 1, file.length - back)));
    });
    fc.assert(property, { numRuns: 300 });
  });

  it('a manifest with any one field changed is read, or is an error of ours', () => {
    const pathsIn = (value) =>
      typeof value === 'object' && value
        ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])])
        : [];
    for (const path of pathsIn(packed.manifest)) {
      for (const wrong of [undefined, null, -1, 7, 'x', [], {}]) {
        const manifest = structuredClone(packed.manifest);
        path.slice(0, -1).reduce((parent, key) => parent[key], manifest)[path.at(-1)] = wrong;
        expectNoCrash(() => [checkPacked({ manifest }), unpackPatterns({ ...packed, manifest })]);
      }
    }
  });

  it('a manifest of a later version, or one that leads out of its folder, is refused', () => {
    expect(() => checkPacked({ manifest: { ...packed.manifest, version: 2 } })).toThrow(/version 2.*Update/);
    expect(() => checkPacked({ manifest: { ...packed.manifest, files: ['../image.bin'] } })).toThrow(/plain file name/);
  });
});
