import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { encodeNpy } from '../../../src/index.js';
import { checkFiles, convertFiles, readCalibration, readDegammaTable, simulateFiles } from '../../../src/node/index.js';
import { readJson } from '../../../src/node/files/read.js';
import { decodeSolution, parseSequence } from '../../../src/patterns/index.js';
import { scratchFolder } from '../../support/environment.js';
import { DEVICE, y4mOf } from '../batch/support.js';

function fileOf(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

const tooLarge = (message) => ({ code: 'TOO_LARGE', message: expect.stringMatching(message) });
const convert = (inputs, options) =>
  convertFiles(inputs, { device: DEVICE, workers: 0, out: scratchFolder(), ...options });

describe('a text file', () => {
  it.each([
    ['config.json', 16, (config) => convert('none.png', { config })],
    ['calibration.json', 16, readCalibration],
    ['curve.csv', 64, readDegammaTable],
    ['times.csv', 64, (timestamps) => convert('none.png', { timestamps })],
    ['sequence.json', 128, (path) => checkFiles([path])],
    ['script.bf', 16, (script) => simulateFiles([], { device: 'dlp2000', script, out: scratchFolder() })],
  ])('%s is refused beyond %i MB', async (name, megabytes, read) => {
    const path = fileOf(name, '');
    truncateSync(path, megabytes * 2 ** 20 + 1);
    await expect(read(path)).rejects.toMatchObject(tooLarge(`${name}: .* ${megabytes} MB`));
  });

  it.skipIf(!existsSync('/dev/zero'))('that never ends is refused', () =>
    expect(readCalibration('/dev/zero')).rejects.toMatchObject(tooLarge('16 MB')),
  );

  it('may be larger if it is a manifest', async () => {
    const manifest = { format: 'micromirror-planes', long: 'x'.repeat(2 ** 24) };
    expect((await readJson(fileOf('manifest.json', JSON.stringify(manifest)))).long).toHaveLength(2 ** 24);
  });

  it('with too many patterns, or nested too deep, is refused', () => {
    expect(() => parseSequence(`{"patterns": [${'{},'.repeat(1_000_200)}`)).toThrow(/may have 1000000 patterns/);
    expect(() => parseSequence(`{"patterns": ${'['.repeat(9000)}`)).toThrow(/64 deep/);
    expect(() => decodeSolution(' '.repeat(2 ** 22 + 1))).toThrow(/4 MB/);
  });
});

describe('a run of too many frames is refused before its first', () => {
  const stackOf = (count) =>
    fileOf('stack.npy', encodeNpy({ dtype: 'uint8', shape: [count, 8, 8], data: new Uint8Array(count * 64) }));
  const onProgress = () => expect.unreachable();

  it.each([
    ['a rate', () => stackOf(200), { sourceFps: 0.1, fps: 10_000 }, 20_000_000],
    ['many stills', () => Array(200).fill(stackOf(1)), { sourceFps: 0.1, fps: 10_000 }, 20_000_000],
    ['repeats', () => stackOf(10_001), { repeat: 1000 }, 10_001_000],
    ["a stream's own rate", () => fileOf('slow.y4m', y4mOf(30, 'F1:40 Ip')), { fps: 10_000 }, 12_000_000],
  ])('with %s', (_, inputs, options, count) =>
    expect(convert(inputs(), { ...options, onProgress })).rejects.toMatchObject(tooLarge(`${count} frames`)),
  );

  it('with timestamps and repeats', async () => {
    const options = { timestamps: fileOf('times.csv', 'time (s)\n0\n1\n2\n3\n'), fps: 5000, repeat: 1000, onProgress };
    await expect(convert(stackOf(3), options)).rejects.toMatchObject(tooLarge('15000000 frames'));
  });

  it("with an animation's delays", async () => {
    const pixels = Uint8Array.from({ length: 30 * 64 }, (_, i) => 8 * (i >> 6));
    const raw = { width: 8, height: 8 * 30, channels: 1, pageHeight: 8 };
    const gif = await sharp(pixels, { raw })
      .gif({ delay: Array(30).fill(40_000) })
      .toBuffer();
    await expect(convert(fileOf('slow.gif', gif), { fps: 10_000, onProgress })).rejects.toMatchObject(
      tooLarge('12000000 frames'),
    );
  });
});
