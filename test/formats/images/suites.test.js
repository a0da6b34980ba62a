import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { decodeImage } from '../../../src/formats/index.js';
import { readImage } from '../../../src/node/files/index.js';
import { TESTDATA } from '../../support/environment.js';
import { rgbaOf } from './support.js';

const READERS = {
  decodeImage: (path) => decodeImage(readFileSync(path)),
  readImage: (path) => readImage(path, { mode: 'pattern' }),
};

function sameValues(a, b) {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

describe.skipIf(!TESTDATA).each(Object.entries(READERS))('%s', (_, read) => {
  it('gives the reference pixels of every PngSuite file', async () => {
    const folder = join(TESTDATA, 'png');
    const names = readdirSync(folder).filter((name) => name.endsWith('.png'));
    const wrong = [];
    for (const name of names) {
      const reference = JSON.parse(readFileSync(join(folder, 'reference', name.replace('.png', '.json'))));
      const [frame] = await read(join(folder, name));
      if (!sameValues(rgbaOf(frame), reference)) wrong.push(name);
    }
    expect(names.length).toBeGreaterThan(150);
    expect(wrong).toEqual([]);
  });

  it('gives the reference pixels of all 27 BMP Suite files', async () => {
    const folder = join(TESTDATA, 'bmp');
    const references = Object.entries(JSON.parse(readFileSync(join(folder, 'references.json'))));
    const wrong = [];
    for (const [name, reference] of references) {
      const expected = await sharp(join(folder, reference), { ignoreIcc: true }).ensureAlpha().raw().toBuffer();
      const [frame] = await read(join(folder, name));
      if (!sameValues(rgbaOf(frame), expected)) wrong.push(name);
    }
    expect(references).toHaveLength(27);
    expect(wrong).toEqual([]);
  });
});
