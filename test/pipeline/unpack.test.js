import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PIXEL_FORMATS } from '../../src/pipeline/pixel-formats.js';
import { randomBytes } from '../support/environment.js';
import {
  clamp,
  convert,
  draw,
  expectClose,
  frameOf,
  levels,
  levelsOf,
  mapPixels,
  mean,
  noise,
  WIDTHS,
} from './reference.js';
import { KR_KB, ycbcrCase } from './ycbcr-case.js';

const PACKED = {
  gray: 'y',
  ya8: 'ya',
  rgb24: 'rgb',
  bgr24: 'bgr',
  rgba: 'rgba',
  bgra: 'bgra',
  gray16le: 'y',
  ya16le: 'ya',
  rgb48le: 'rgb',
  rgba64le: 'rgba',
};
const YCBCR = PIXEL_FORMATS.filter((format) => !PACKED[format] && format !== 'rgb565le');

test.each(Object.entries(PACKED))('%s, with padded rows, is laid over black', async (format, order) => {
  const isDeep = format.endsWith('le');
  for (const width of WIDTHS) {
    const strideSamples = width * order.length + 3;
    const bytes = randomBytes(strideSamples * 3 * (isDeep ? 2 : 1), width);
    const data = isDeep ? new Uint16Array(bytes.buffer) : bytes;
    const wanted = draw(width, 3, (x, y) => {
      const at = (name) => data[y * strideSamples + x * order.length + order.indexOf(name)] / (isDeep ? 257 : 1);
      return [...'rgb'].map((name) => at(order[0] === 'y' ? 'y' : name) * (order.includes('a') ? at('a') / 255 : 1));
    });
    const frame = { data, width, height: 3, format, stride: strideSamples * data.BYTES_PER_ELEMENT };
    expectClose(await levels(frame), wanted, isDeep ? 0.52 : 0.5);
  }
});

test('every rgb565le word widens to the nearest byte', async () => {
  const data = Uint16Array.from({ length: 65536 }, (_, i) => i);
  const wanted = draw(256, 256, (x, y) => [
    ((y >> 3) * 255) / 31,
    (((y * 8 + (x >> 5)) & 63) * 255) / 63,
    ((x & 31) * 255) / 31,
  ]);
  expectClose(await levels({ data, width: 256, height: 256, format: 'rgb565le' }), wanted, 0.5);
});

const properties = fc.record({
  matrix: fc.constantFrom(...Object.keys(KR_KB)),
  range: fc.constantFrom('limited', 'full'),
  chromaSiting: fc.constantFrom('left', 'center', 'top-left'),
});

test.each(YCBCR)('%s has its chroma interpolated and its matrix applied', (format) =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...WIDTHS),
      fc.integer({ min: 1, max: 7 }),
      fc.nat(999),
      properties,
      async (...args) => {
        const { frame, wanted } = ycbcrCase(format, ...args);
        expectClose(await levels(frame), wanted, 0.6);
      },
    ),
  ),
);

test('a tall frame is the same through many windows, downward or upward', async () => {
  const { frame, wanted } = ycbcrCase('yuv420p10le', 700, 301, 5, { matrix: 'bt709' });
  expectClose(await levels(frame), wanted, 0.6);
  const flipped = await levels(frame, { flip: 'vertical' });
  expectClose(
    flipped,
    draw(700, 301, (x, y) => wanted.channels.map((c) => c[(300 - y) * 700 + x])),
    0.6,
  );
});

test('the matrix is bt601 below 720 lines and bt709 from there', async () => {
  for (const [height, matrix] of [
    [719, 'bt601'],
    [720, 'bt709'],
  ]) {
    const { frame, wanted } = ycbcrCase('yuyv422', 2, height, 1, { matrix });
    expectClose(await levels({ ...frame, matrix: undefined }), wanted, 0.6);
  }
});

test.each(['yuv420p', 'yuyv422'])('the chromaSiting option wins over that of a %s frame', async (format) => {
  const { frame, wanted } = ycbcrCase(format, 19, 6, 2, { matrix: 'bt709', chromaSiting: 'top-left' });
  expectClose(await levels({ ...frame, chromaSiting: 'center' }, { chromaSiting: 'top-left' }), wanted, 0.6);
});

test('the range option leaves grey that states no range as it is', async () => {
  const ramp = draw(256, 1, (x) => x);
  const options = { range: 'limited', color: 'mono' };
  expectClose(await levels(frameOf(ramp), options), ramp, 0);
  const stretched = mapPixels(ramp, ([code]) => clamp(((code - 16) * 255) / 219));
  expectClose(await levels({ ...frameOf(ramp), range: 'full' }, options), stretched, 0.5);
});

describe('de-interlacing', () => {
  test.each([
    [{ fieldOrder: 'top-first' }, true],
    [{ fieldOrder: 'top-first', chromaSiting: 'top-left' }, true],
    [{ fieldOrder: 'top-first', interlacedChroma: false }, false],
    [{ interlacedChroma: true }, true],
  ])('a whole frame with %j takes chroma field by field: %s', async (marks, isWoven) => {
    const { frame, wanted } = ycbcrCase('yuv420p', 19, 12, 3, { matrix: 'bt601', ...marks }, isWoven);
    expectClose(await levels(frame, { deinterlace: 'off' }), wanted, 0.6);
  });

  test.each(['uyvy422', 'yuv420p', 'yuv420p10le'])(
    '%s: a field keeps its rows and interpolates the rest',
    async (format) => {
      for (const [parity, field] of ['top', 'bottom'].entries()) {
        const { frame, wanted: woven } = ycbcrCase(format, 19, 12, 3, { matrix: 'bt601' }, field);
        const wanted = mapPixels(woven, (pixel, x, y) => {
          const rows = [y - 1, y + 1].filter((row) => row >= 0 && row < 12);
          return y % 2 === parity
            ? pixel
            : woven.channels.map((channel) => mean(rows.map((row) => channel[row * 19 + x])));
        });
        expectClose(await levels(frame, {}, { field }), wanted, 1.1);
      }
    },
  );

  test('both fields of a still picture land at the same height when scaled', async () => {
    const frame = frameOf(draw(8, 60, (x, y) => 4 * y));
    const options = { device: '8x135', fit: 'stretch', color: 'mono' };
    const [top, bottom] = await Promise.all(['top', 'bottom'].map((field) => levels(frame, options, { field })));
    expect(top.channels[0].slice(80, -80)).toEqual(bottom.channels[0].slice(80, -80));
  });

  test('fields take turns with the index, in the order that the frame states; patterns stay woven', async () => {
    const frame = { ...frameOf(noise(8, 8)), fieldOrder: 'bottom-first' };
    expect((await convert(frame, {}, { index: 0 })).field).toBe('bottom');
    expect((await convert(frame, {}, { index: 1 })).field).toBe('top');
    expect((await convert(frame, { mode: 'pattern' })).field).toBeUndefined();
  });
});

describe('mono', () => {
  test.each([false, true])('is exact from equal channels and luma from colour (16-bit: %s)', async (deep) => {
    const ramp = draw(256, 1, (x) => x);
    expectClose(
      await levels(
        frameOf(
          mapPixels(ramp, ([v]) => [v, v, v]),
          deep,
        ),
        { color: 'mono' },
      ),
      ramp,
      0,
    );
    const picture = noise(33, 5);
    const luma = mapPixels(picture, ([r, g, b]) => 0.2126 * r + 0.7152 * g + 0.0722 * b);
    expectClose(await levels(frameOf(picture, deep), { color: 'mono' }), luma, 0.52);
  });

  test('is Y for YCbCr, in pattern mode', async () => {
    const frame = { data: Uint8Array.of(16, 3, 235, 250), width: 2, height: 1, format: 'yuyv422' };
    expect([...(await levels(frame, { mode: 'pattern', depth: 8 })).channels[0]]).toEqual([0, 255]);
  });
});

test('ten bits survive scaling, as far as the dither', async () => {
  for (const code of [401, 402, 403]) {
    const data = new Uint16Array(3 * 40 * 40).fill(512).fill(code, 0, 40 * 40);
    const frame = { data, width: 40, height: 40, format: 'yuv444p10le', range: 'full' };
    const shown = await levels(frame, { device: '64x64', dither: 'ordered', filter: 'lanczos' });
    expect(Math.abs((mean(shown.channels[1]) * 1023) / 255 - code)).toBeLessThan(0.1);
  }
});

describe('pattern mode', () => {
  const pattern = (frame, options) => convert(frame, { mode: 'pattern', ...options });
  const bits = draw(19, 3, (x, y) => (x + y) % 2);

  test('keeps the top bits of 16-bit values', async () => {
    const data = Uint16Array.of(0x00ff, 0x0100, 0x7fff, 0x8000, 0xfeff, 0xffff);
    const result = await pattern({ data, width: 6, height: 1, format: 'gray16le' }, { depth: 8 });
    expect([...levelsOf(result).channels[0]]).toEqual([0, 1, 127, 128, 254, 255]);
  });

  test.each([0, 2])('keeps those of 16-bit RGB, with %i spare samples after each row', async (spare) => {
    for (const width of [...WIDTHS, 136]) {
      const rowSamples = 3 * width + spare;
      const data = new Uint16Array(randomBytes(2 * rowSamples * 19, width).buffer);
      const frame = { data, width, height: 19, format: 'rgb48le', stride: 2 * rowSamples };
      const wanted = draw(width, 19, (x, y) => [0, 1, 2].map((channel) => data[y * rowSamples + 3 * x + channel] >> 8));
      expect(levelsOf(await pattern(frame, { depth: 8, color: 'rgb' }))).toEqual(wanted);
    }
  });

  test.each([
    ['gray', Uint8Array, (v) => [v]],
    ['gray16le', Uint16Array, (v) => [v]],
    ['rgb24', Uint8Array, (v) => [v, v, v]],
    ['rgba', Uint8Array, (v) => [v, v, v, 255]],
  ])('takes %s of zeros and ones as a mask', async (format, Samples, spread) => {
    const result = await pattern({
      data: Samples.from([...bits.channels[0]].flatMap(spread)),
      width: 19,
      height: 3,
      format,
    });
    expectClose(levelsOf(result), bits, 0);
    expect(result.notices).toEqual([]);
  });

  test('warns when an inverted picture is lost in the same way', async () => {
    const noticesOf = async (picture, depth) => (await pattern(frameOf(picture), { depth, invert: true })).notices;
    const stripes = (value) => draw(4, 4, (x, y) => (y === 3 ? value : 0));
    expect(await noticesOf(bits, 4)).toEqual([expect.stringMatching(/Every mirror is on.*`depth` to 1/)]);
    expect(await noticesOf(stripes(127), 1)).toEqual([expect.stringMatching(/Every mirror is on.*top bit/)]);
    expect(await noticesOf(bits, 1)).toEqual([]);
    for (const [value, depth] of [
      [128, 1],
      [0, 1],
      [255, 1],
      [1, 8],
    ])
      expect(await noticesOf(stripes(value), depth)).toEqual([]);
  });

  test('warns when everything falls to black, but not of a black picture', async () => {
    expect((await pattern(frameOf(bits), { depth: 4 })).notices[0]).toMatch(/Every mirror is off.*`depth` to 1/);
    expect((await pattern(frameOf(draw(4, 4, () => 100)))).notices[0]).toMatch(/top bit.*full range/);
    expect((await pattern(frameOf(draw(4, 4, () => [255, 0, 0])))).notices[0]).toMatch(/luma/);
    expect((await pattern(frameOf(draw(4, 4, () => 0)))).notices).toEqual([]);
    expect((await pattern(frameOf(bits), { depth: 8 })).notices).toEqual([]);
  });
});
