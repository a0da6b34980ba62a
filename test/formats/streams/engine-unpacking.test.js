import { describe, expect, it } from 'vitest';
import { BUS_FORMATS } from '../../../src/formats/streams/bus-formats.ts';
import { packFrame, unpackFrame } from '../../../src/formats/streams/index.ts';
import { PIXEL_FORMATS } from '../../../src/pipeline/pixel-formats.ts';
import { unslice } from '../../../src/pipeline/unslice.ts';
import { convert, PLAIN } from '../../pipeline/reference.js';
import { hasTool } from '../../support/environment.js';
import { CODINGS, ffmpegConvert, largestDifference, noiseFrame, smoothFrame } from './helpers.js';

/** The rgb24 pixels that the engine makes of a frame. */
async function throughEngine(frame) {
  return (await unslice(await convert(frame, PLAIN)))[0].data;
}

describe.skipIf(!hasTool('ffmpeg', '-version'))('the engine beside ffmpeg', () => {
  // Noise shows any fault in where chroma lies.
  const noise = noiseFrame(48, 20);

  async function expectAgreement(cases) {
    const jobs = [];
    for (const { format, matrix, range } of cases) {
      const data = await packFrame(noise, { pixelFormat: format, matrix, range });
      // In 256ths of a pixel: on the left pixel, and in 4:2:0 midway down.
      const siting = `:in_h_chr_pos=0:in_v_chr_pos=${/420|nv12/.test(format) ? 128 : 0}`;
      // On its way straight to rgb24, ffmpeg only approximates chroma between rows.
      const toPlanarRgb = `:in_color_matrix=${matrix}:in_range=${range}${siting},format=gbrp`;
      const scaleOptions = /^(yu|uy|nv)/.test(format) ? toPlanarRgb : '';
      jobs.push({ frame: { ...noise, data, format, matrix, range }, to: 'rgb24', scaleOptions });
    }
    for (const [i, theirs] of ffmpegConvert(jobs).entries()) {
      const difference = largestDifference(await throughEngine(jobs[i].frame), theirs);
      expect.soft(difference, JSON.stringify(cases[i])).toBeLessThanOrEqual(1);
    }
  }

  it('unpacks every format', () => expectAgreement(PIXEL_FORMATS.map((format) => ({ format, ...CODINGS[0] }))));

  it('unpacks every matrix and range', () =>
    expectAgreement(
      ['yuyv422', 'yuv444p', 'yuv444p10le'].flatMap((format) => CODINGS.map((coding) => ({ format, ...coding }))),
    ));
});

/** Half a step of each component, where chroma's counts about twice. */
const LEVELS_LOST = [
  [/ycbcr565/, 11],
  [/ycbcr666/, 7],
  [/rgb565/, 4],
  [/rgb666/, 2],
  [/rgb/, 0],
  [/./, 3],
];

it.each(Object.keys(BUS_FORMATS))('a picture reaches the mirrors over %s', async (pixelFormat) => {
  const picture = smoothFrame(48, 20);
  const frame = await unpackFrame(await packFrame(picture, { pixelFormat }), { pixelFormat, size: picture });
  const [, allowed] = LEVELS_LOST.find(([name]) => name.test(pixelFormat));
  expect(largestDifference(await throughEngine(frame), picture.data)).toBeLessThanOrEqual(allowed);
});
