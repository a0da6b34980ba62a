import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeNpy, encodePng } from '../../../src/index.ts';
import { convertFiles, packFiles } from '../../../src/node/index.ts';
import { scratchFolder } from '../../support/environment.js';

const size = { width: 64, height: 48 };
const ramp = (first) => Float32Array.from({ length: 64 * 48 }, (_, i) => (i % 64 < 16 ? first : 1000));

async function setUp() {
  const folder = scratchFolder();
  const [picture, map, out] = ['white.png', 'beam.npy', 'planes'].map((name) => join(folder, name));
  writeFileSync(picture, await encodePng({ ...size, format: 'gray', data: new Uint8Array(64 * 48).fill(255) }));
  const measure = (first) => writeFileSync(map, encodeNpy({ dtype: 'float32', shape: [48, 64], data: ramp(first) }));
  measure(250);
  return { picture, out, measure, light: { device: '64x48', illumination: map, illuminationLevel: 0.5 } };
}

test('a manifest records the map by its checksum, for resuming and as a config', async () => {
  const { picture, out, measure, light } = await setUp();
  const options = { ...light, mode: 'pattern', out, workers: 0 };
  const { clippedShare, manifest } = await convertFiles(picture, options);
  expect([clippedShare, manifest.frames[0].clippedShare]).toEqual([0.25, 0.25]);
  const config = join(out, 'manifest.json');
  expect(readFileSync(config).length).toBeLessThan(5000);
  expect(await convertFiles(picture, { ...options, resume: true })).toMatchObject({ resumedCount: 1, clippedShare });
  await convertFiles(picture, { config, out: `${out}-again`, workers: 0 });
  expect(readFileSync(join(`${out}-again`, '000000.bin'))).toEqual(readFileSync(join(out, '000000.bin')));

  measure(251);
  await expect(convertFiles(picture, { ...options, resume: true })).rejects.toThrow(/`illumination` is/);
  await expect(convertFiles(picture, { config, out: `${out}-third` })).rejects.toThrow(/has changed/);
});

test('pack corrects as convert does, and reports the share', async () => {
  const { picture, out, light } = await setUp();
  await convertFiles(picture, { ...light, mode: 'pattern', out, workers: 0 });
  const direct = await packFiles([picture], { ...light, format: 'alp', out: `${out}-direct` });
  expect(direct.files).toEqual((await packFiles([out], { format: 'alp', out: `${out}-packed` })).files);
  expect(direct.notices).toContainEqual(expect.stringMatching(/25% of the mirrors cannot reach/));
});
