import { copyFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { encodePng } from '../../src/formats/images/png-encode.ts';
import { packFiles, unpackFiles } from '../../src/node/index.ts';
import { checkSequence, decodePatternBlock, packPatterns } from '../../src/patterns/index.ts';
import { scratchFolder } from '../support/environment.js';
import { draw, expectSameBytes, findingOf, unpacked } from './support.js';

const pictures = new Map();

/** A vertical stripe whose place depends on the letter. */
function pictureOf(device, letter) {
  const key = device + letter;
  if (!pictures.has(key))
    pictures.set(
      key,
      draw(device, (x) => (x >> 3 === letter.charCodeAt(0) - 90 ? 255 : 0)),
    );
  return pictures.get(key);
}

const named = (device, letters) => [...letters].map((file) => ({ file, picture: pictureOf(device, file) }));
const placesOf = ({ manifest }) => manifest.patterns.map(({ image, slot }) => `${image}.${slot}`).join(' ');

describe('a pattern that is named again', () => {
  it.each([
    ['dlp5500', 'abab', {}, '0.0 0.1 0.0 0.1'],
    ['dlp5500', 'abab', { fps: 60 }, '0.0 0.1 0.2 0.3'],
    ['dlp2010', 'abcabc', {}, '0.0 0.1 0.2 0.0 0.1 0.2'],
    ['dlp2010', 'abcbcad', {}, '0.0 1.0 1.1 1.0 1.1 0.0 2.0'],
    ['dlp4500', 'abca', { patternsPerFrame: 2, exposureUs: 200000 }, '0.0 0.1 1.0 0.0'],
    // There is no time to load image 0 again.
    ['dlp4500', 'abcac', { patternsPerFrame: 2 }, '0.0 0.1 1.0 1.1 1.0'],
  ])('on the %s, %s with %o goes to %s and unpacks whole', async (device, letters, options, places) => {
    const packed = await packPatterns(named(device, letters), { device, exposureUs: 2000, ...options });
    expect(placesOf(packed)).toBe(places);
    const frames = await unpacked(packed);
    [...letters].forEach((letter, i) => expectSameBytes(frames[i].data, pictureOf(device, letter).data));
    if (places.endsWith('1.0 0.0')) expect(packed.manifest.dlpc350.imageList).toEqual([0, 1, 0]);
  });

  it('plays its set again in a pattern block', async () => {
    const { files } = await packPatterns(named('dlp2010', 'abcab'), { device: 'dlp2010', exposureUs: 2000 });
    const { sets, order } = decodePatternBlock(files.get('patterns.bin'), { device: 'dlp2010' });
    expect([sets.length, ...order.map(({ set, count }) => [set, count])]).toEqual([1, [0, 3], [0, 2]]);
  });

  it('is not shared by content, nor across depths or inversions', async () => {
    const [a] = named('dlp5500', 'a');
    const patterns = [a, { ...a, file: 'copy' }, { ...a, depth: 2 }, { ...a, invert: true }, { ...a, exposureUs: 900 }];
    expect(placesOf(await packPatterns(patterns, { device: 'dlp5500', exposureUs: 500 }))).toBe('0.0 0.1 0.2 0.3 0.0');
  });

  it('is shared again after unpack, unless its picture was edited', async () => {
    const folder = scratchFolder();
    for (const letter of 'ab') writeFileSync(`${folder}/${letter}.png`, await encodePng(pictureOf('dlp5500', letter)));
    writeFileSync(
      `${folder}/list.txt`,
      'Normal Mode\r\na.png,1,500,0,1,1,1,0\r\nb.png,1,700,105,6,0,0\r\n./a.png,1,500,0,1,0,1',
    );
    const options = { device: 'dlp5500', passes: 3, clear: false, trigger: 'falling' };
    const first = await packFiles([`${folder}/list.txt`], { ...options, out: `${folder}/first` });
    expect(first.manifest).toMatchObject({ loop: false, passes: 3, patterns: [{ trigger: 'falling' }, {}, {}] });
    expect(first.manifest.dlpc900.definitions.map(({ bytes }) => bytes)).toEqual([
      '00 00 F4 01 00 90 00 00 00 00 00 00',
      '01 00 BC 02 00 60 69 00 00 01 00 08',
      '02 00 F4 01 00 10 00 00 00 00 00 00',
    ]);

    const { files } = await unpackFiles([`${folder}/first`], { out: `${folder}/pictures` });
    expect(files).toHaveLength(3);
    const again = await packFiles([`${folder}/pictures`], { out: `${folder}/again` });
    expect([again.manifest.dlpc900, again.manifest.passes, again.notices]).toEqual([first.manifest.dlpc900, 3, []]);
    copyFileSync(`${folder}/b.png`, `${folder}/pictures/000002.png`);
    const edited = await packFiles([`${folder}/pictures`], { loop: true, out: `${folder}/edited` });
    expect([placesOf(edited), edited.notices]).toEqual(['0.0 0.1 0.2', [expect.stringContaining('stored by itself')]]);
  });
});

it('warns where `clear` cannot hold a pattern, and refuses passes that cannot be counted', () => {
  const held = { device: 'dlp6500', exposureUs: 5000, clear: false, trigger: 'rising' };
  expect(findingOf(checkSequence(held), 'clear')).toBeUndefined();
  for (const change of [{ depth: 8 }, { trigger: 'internal' }, { device: 'dlp4710' }]) {
    expect(findingOf(checkSequence({ ...held, ...change }), 'clear').status).toBe('warning');
  }
  expect(() => checkSequence({ device: 'dlp4500', passes: 2 })).toThrow('can only be 1');
});
