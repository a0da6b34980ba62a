import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MicromirrorError } from '../../../src/common/errors.ts';
import { encodeJournal, journalLine, parseJournal } from '../../../src/formats/planes/journal.ts';
import { parseManifest } from '../../../src/formats/planes/manifest-reader.ts';
import { createManifest, frameFileNames } from '../../../src/formats/planes/manifest.ts';
import { resolveOptions } from '../../../src/pipeline/options.ts';
import { planeLayout } from '../../../src/pipeline/planes.ts';

const options = resolveOptions({ device: '16x2', depth: 2, color: 'mono' });
const frame = (index) => ({ index, source: 'a.png', files: [`00000${index}.bin`], ledDrive: [1, 1, 1] });
const sample = () =>
  JSON.parse(JSON.stringify(createManifest(options, 'raw', [frame(0), frame(1)], { lab: { run: 7 } })));

describe('manifest', () => {
  test('round-trips, with fields that it does not know', () => {
    expect(parseManifest(sample())).toEqual(sample());
  });

  test("takes another program's manifest that gives only the layout", () => {
    const manifest = parseManifest({ ...sample(), options: {}, fileFormat: undefined });
    expect(manifest).toMatchObject({ fileFormat: 'raw', options: { depth: 2, color: 'mono' } });
  });

  test.each(['../x.bin', '/x.bin', 'a\\b.bin', 'C:x.bin', '..', ''])('refuses the file name %j', (name) => {
    expect(() => parseManifest({ ...sample(), frames: [{ ...frame(0), files: [name] }] })).toThrow(/in the folder/);
  });

  test.each([
    [{ version: 2 }, /version 2.*Update/],
    [{ format: 'micromirror-pack' }, /not a manifest of planes/],
    [{ width: 17 }, /17x2/],
    [{ rowBytes: 3 }, /rowBytes/],
    [{ bitOrder: 'lsb' }, /planes are not those/],
    [{ fileFormat: 'png' }, /1 files, not 2/],
    [{ frames: [frame(1), frame(0)] }, /out of order/],
  ])('refuses %j', (change, message) => {
    expect(() => parseManifest({ ...sample(), ...change })).toThrow(message);
  });

  test('any one value replaced gives a manifest or an error of ours', () => {
    const placesIn = (node) =>
      Object.keys(node).flatMap((key) => [[node, key], ...(node[key] instanceof Object ? placesIn(node[key]) : [])]);
    fc.assert(
      fc.property(fc.nat(), fc.jsonValue({ maxDepth: 1 }), (choice, value) => {
        const json = sample();
        const places = placesIn(json);
        const [node, key] = places[choice % places.length];
        node[key] = value;
        try {
          expect(parseManifest(json).format).toBe('micromirror-planes');
        } catch (error) {
          expect(error).toBeInstanceOf(MicromirrorError);
        }
      }),
      { numRuns: 300 },
    );
  });

  test('file names sort in the order of the planes', () => {
    const names = frameFileNames(12, planeLayout(resolveOptions({ device: 'dlp472tp' })), 'png');
    expect([names[0], names[95]]).toEqual(['000012-00-s0-r0.png', '000012-95-s3-b7.png']);
    expect(names.toSorted()).toEqual(names);
  });
});

describe('journal', () => {
  test('cut at any byte after its header, it holds the frames whose lines are whole', () => {
    const text = encodeJournal(sample());
    const ends = [...text.matchAll(/\n/g)].map(({ index }) => index);
    for (let length = ends[0]; length <= text.length; length++) {
      expect(parseJournal(text.slice(0, length)).frames.length).toBe(ends.filter((end) => end <= length).length - 1);
    }
    expect(() => parseJournal(text.slice(0, 50))).toThrow(MicromirrorError);
  });

  test('a withdrawn frame is not done', () => {
    expect(parseJournal(encodeJournal(sample()) + journalLine({ index: 0 })).frames).toEqual([frame(1)]);
  });
});
