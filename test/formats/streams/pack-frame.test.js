import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { packFrame } from '../../../src/formats/streams/index.ts';
import { PIXEL_FORMATS } from '../../../src/pipeline/pixel-formats.ts';
import { hasTool } from '../../support/environment.js';
import { CODINGS, ffmpegConvert, largestDifference, noiseFrame, smoothFrame, words16 } from './helpers.js';
import { referencePack } from './reference-packer.js';

function samplesOf(bytes, format) {
  if (format === 'rgb565le') return [...words16(bytes)].flatMap((word) => [word >> 11, (word >> 5) & 63, word & 31]);
  return format.endsWith('le') ? words16(bytes) : bytes;
}

function row(format, pixels) {
  return { data: Uint8Array.from(pixels.flat()), width: pixels.length, height: 1, format };
}

describe('packFrame', () => {
  it.each(PIXEL_FORMATS)('rounds to the nearest code of a plain reference for %s', (pixelFormat) =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 35 }),
        fc.integer({ min: 1, max: 5 }),
        fc.constantFrom('rgb24', 'rgb48le'),
        fc.constantFrom('bt601', 'bt709', 'bt2020'),
        fc.constantFrom('limited', 'full'),
        async (width, height, format, matrix, range) => {
          const frame = noiseFrame(width, height, format, width + height);
          const source = { ...frame, samples: samplesOf(frame.data, format), top: format === 'rgb24' ? 255 : 65535 };
          const packed = samplesOf(await packFrame(frame, { pixelFormat, matrix, range }), pixelFormat);
          expect(largestDifference(packed, referencePack(source, pixelFormat, matrix, range))).toBeLessThan(0.51);
        },
      ),
    ),
  );

  it('gives the published codes of full red', async () => {
    const red = row('rgb24', [[255, 0, 0]]);
    expect([...(await packFrame(red, { pixelFormat: 'yuv444p', matrix: 'bt601' }))]).toEqual([81, 90, 240]);
    expect([...(await packFrame(red, { pixelFormat: 'yuv444p', matrix: 'bt709' }))]).toEqual([63, 102, 240]);
    expect([...words16(await packFrame(red, { pixelFormat: 'yuv444p10le', matrix: 'bt709' }))]).toEqual([
      250, 409, 960,
    ]);
  });

  it('takes bt709 from 720 lines up', async () => {
    const lumaOfRed = async (height) => {
      const data = Uint8Array.from({ length: height * 3 }, (_, i) => (i % 3 ? 0 : 255));
      return (await packFrame({ data, width: 1, height, format: 'rgb24' }, { pixelFormat: 'yuv444p' }))[0];
    };
    expect([await lumaOfRed(719), await lumaOfRed(720)]).toEqual([81, 63]);
  });

  it('keeps every 16-bit grey through RGB and back', async () => {
    const data = Uint16Array.from({ length: 65536 }, (_, i) => i);
    const size = { width: 256, height: 256 };
    const rgb = await packFrame({ data, ...size, format: 'gray16le' }, { pixelFormat: 'rgb48le' });
    const gray = await packFrame({ data: rgb, ...size, format: 'rgb48le' }, { pixelFormat: 'gray16le' });
    expect(largestDifference(words16(gray), data)).toBe(0);
  });

  it('keeps alpha where the format has it, and otherwise lays it over black', async () => {
    const frame = row('rgba', [[200, 100, 50, 51]]);
    expect([...(await packFrame(frame, { pixelFormat: 'bgra' }))]).toEqual([50, 100, 200, 51]);
    expect([...(await packFrame(frame, { pixelFormat: 'rgb24' }))]).toEqual([40, 20, 10]);
  });

  it('reads a padded frame at an offset', async () => {
    const data = Uint8Array.of(9, 1, 2, 9, 3, 4).subarray(1);
    const frame = { data, width: 2, height: 2, stride: 3, format: 'gray' };
    expect([...(await packFrame(frame, { pixelFormat: 'gray' }))]).toEqual([1, 2, 3, 4]);
  });

  it('keeps the chroma of two woven fields apart in 4:2:0', async () => {
    const data = Uint8Array.of(255, 0, 0, 0, 0, 255, 255, 0, 0, 0, 0, 255);
    const frame = { data, width: 1, height: 4, format: 'rgb24', fieldOrder: 'top-first' };
    expect([...(await packFrame(frame, { pixelFormat: 'yuv420p' })).subarray(4)]).toEqual([90, 240, 240, 110]);
  });

  it('carries YCbCr codes unchanged between formats of the same sampling, and refuses others', async () => {
    const frame = { data: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8), width: 4, height: 1, format: 'yuyv422' };
    expect([...(await packFrame(frame, { pixelFormat: 'yuv422p' }))]).toEqual([1, 3, 5, 7, 2, 6, 4, 8]);
    expect([...words16(await packFrame(frame, { pixelFormat: 'yuv422p10le' }))]).toEqual([
      4, 12, 20, 28, 8, 24, 16, 32,
    ]);
    await expect(packFrame(frame, { pixelFormat: 'rgb24' })).rejects.toThrow(/Pack from RGB/);
    await expect(packFrame(frame, { pixelFormat: 'uyvy422', matrix: 'bt709' })).rejects.toThrow(/same matrix/);
  });

  it('names what is missing or wrong', async () => {
    const frame = noiseFrame(4, 2);
    await expect(packFrame(frame, {})).rejects.toThrow(/`pixelFormat` is required/);
    await expect(packFrame(frame, { pixelFormat: 'yuv' })).rejects.toThrow(/one of gray, .*bt656/);
    await expect(packFrame({ ...frame, width: 5 }, { pixelFormat: 'gray' })).rejects.toThrow(/24 bytes/);
    await expect(packFrame(frame, { pixelFormat: 'rgb24', lanes: 2 })).rejects.toThrow(/`lanes` is for V-by-One/);
  });
});

describe.skipIf(!hasTool('ffmpeg', '-version'))('packFrame beside ffmpeg', () => {
  it('agrees on every format', async () => {
    const frame = smoothFrame(48, 20);
    const theirs = ffmpegConvert(PIXEL_FORMATS.map((to) => ({ frame, to })));
    for (const [i, pixelFormat] of PIXEL_FORMATS.entries()) {
      const ours = samplesOf(await packFrame(frame, { pixelFormat }), pixelFormat);
      // ffmpeg sites chroma differently and goes through YCbCr to 16 bits, so this checks layouts and scales.
      const codesPerLevel = pixelFormat.endsWith('10le') ? 4 : /(16|48|64)le/.test(pixelFormat) ? 257 : 1;
      expect(largestDifference(ours, samplesOf(theirs[i], pixelFormat)), pixelFormat).toBeLessThanOrEqual(
        2 * codesPerLevel,
      );
    }
  });

  it('agrees on every matrix and range', async () => {
    const frame = noiseFrame(48, 20);
    const theirs = ffmpegConvert(
      CODINGS.map(({ matrix, range }) => ({
        frame,
        to: 'yuv444p',
        scaleOptions: `:out_color_matrix=${matrix}:out_range=${range}`,
      })),
    );
    for (const [i, coding] of CODINGS.entries()) {
      const ours = await packFrame(frame, { pixelFormat: 'yuv444p', ...coding });
      expect(largestDifference(ours, theirs[i]), `${coding.matrix} ${coding.range}`).toBeLessThanOrEqual(1);
    }
  });
});
