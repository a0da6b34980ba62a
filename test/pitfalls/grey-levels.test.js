// Mistakes that users of DMD boards have reported in public. Each group is named for the symptom.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createEngine, decodeImage } from '../../src/index.ts';
import { packFiles } from '../../src/node/index.ts';
import { checkSequence, packPatterns } from '../../src/patterns/index.ts';
import { draw, expectSameBytes, findingOf, unpacked } from '../sequences/support.js';
import { plainPng, saved } from '../formats/images/support.js';
import { levelsOf } from '../patterns/support.js';
import { scratchFolder } from '../support/environment.js';

const device = '256x1';
const ramp = draw(device, (x) => x);

describe("a mirror's time on is not proportional to the pixel's value", () => {
  /** It declares a gamma of 1 / 2.2. */
  const tagged = plainPng({ width: 256, height: 1, rows: [0, ...ramp.data], chunks: [['gAMA', [0, 0, 0xb1, 0x8f]]] });

  it('all 256 values are packed unchanged, whatever gamma the file declares', async () => {
    const packed = await packFiles([saved(tagged)], { device, depth: 8, out: join(scratchFolder(), 'out') });
    expectSameBytes((await unpacked(packed))[0].data, ramp.data);
  });

  it('video mode names its curve, and applies it once', async () => {
    const engine = await createEngine({ device, color: 'mono', dither: 'none' });
    expect(engine.options.degamma).toBe(2.2);
    const levels = levelsOf(engine.convert((await decodeImage(tagged))[0]));
    levels.forEach((level, grey) => expect(Math.abs(level - 255 * (grey / 255) ** 2.2)).toBeLessThan(0.6));
  });
});

describe('a grey ramp measures as steps', () => {
  it.each([
    [5000, 'warning'],
    [500000, 'ok'],
    [undefined, 'unchecked'],
  ])('a camera exposure of %s µs on patterns of 500000 µs is %s', (cameraExposureUs, status) => {
    const report = checkSequence({ device: 'dlp4500', depth: 8, exposureUs: 500000, cameraExposureUs });
    expect(findingOf(report, 'camera-exposure').status).toBe(status);
  });
});

describe('a tool takes only binary patterns, and grey is wanted', () => {
  it('the planes of a grey pattern, weighted, sum back to it', async () => {
    const planes = await unpacked((await packPatterns([ramp], { device, depth: 8 })).files, { device, count: 8 });
    const weighted = (i) => planes.reduce((total, { data }, bit) => total + (data[i] / 255) * 2 ** bit, 0);
    expectSameBytes(
      ramp.data.map((_, i) => weighted(i)),
      ramp.data,
    );
  });
});
