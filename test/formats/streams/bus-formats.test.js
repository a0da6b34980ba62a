import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BUS_FORMATS } from '../../../src/formats/streams/bus-formats.ts';
import { packFrame, unpackFrame } from '../../../src/formats/streams/index.ts';
import { largestDifference, noiseFrame, readFrames, words16 } from './helpers.js';

const PAIR = { width: 2, height: 1 };

describe('the parallel bus', () => {
  const rgb = { data: Uint8Array.of(255, 0, 132, 0, 255, 0), ...PAIR, format: 'rgb24' };
  const yuv444 = { data: Uint8Array.of(0x10, 0x14, 0x20, 0x28, 0x30, 0x38), ...PAIR, format: 'yuv444p' };
  const yuv422 = { data: Uint8Array.of(0x20, 0x10, 0x30, 0x14), ...PAIR, format: 'uyvy422' };

  it.each([
    ['pdata-rgb888', rgb, [132, 0, 255, 0, 255, 0]],
    ['pdata-rgb666', rgb, [33 << 2, 0, 0xfc, 0, 0xfc, 0]],
    ['pdata-rgb565', rgb, [16 << 3, 0, 0xf8, 0, 0xfc, 0]],
    ['serial-rgb888', rgb, [255, 0, 132, 0, 255, 0]],
    ['pdata-ycbcr888', yuv444, [0x20, 0x10, 0x30, 0x28, 0x14, 0x38]],
    ['pdata-ycbcr666', yuv444, [0x20, 0x10, 0x30, 0x28, 0x14, 0x38]],
    ['pdata-ycbcr565', yuv444, [0x20, 0x10, 0x30, 0x28, 0x14, 0x38]],
    ['serial-ycbcr888', yuv444, [0x30, 0x10, 0x20, 0x38, 0x14, 0x28]],
    ['pdata-ycbcr422', yuv422, [0, 0x10, 0x20, 0, 0x14, 0x30]],
    ['serial-ycbcr422', yuv422, [0x20, 0x10, 0x30, 0x14]],
  ])('puts %s on the documented wires', async (pixelFormat, frame, bytes) => {
    expect([...(await packFrame(frame, { pixelFormat }))]).toEqual(bytes);
    if (frame !== rgb) expect(await unpackFrame(Uint8Array.from(bytes), { pixelFormat, size: PAIR })).toEqual(frame);
  });

  it('ignores unused wires, and keeps black and white', async () => {
    const { data } = await unpackFrame(Uint8Array.of(3, 3, 3, 0xfc, 0xfc, 0xfc), {
      pixelFormat: 'pdata-rgb666',
      size: PAIR,
    });
    expect([...data]).toEqual([0, 0, 0, 255, 255, 255]);
  });

  it('gives both lengths when the bytes do not fit', async () => {
    await expect(unpackFrame(new Uint8Array(5), { pixelFormat: 'pdata-rgb666', size: PAIR })).rejects.toThrow(
      /5 bytes.*2x1 pdata-rgb666 is 6 bytes/,
    );
  });

  it('refuses 4:2:2 at an odd width', async () => {
    await expect(packFrame(noiseFrame(3, 1), { pixelFormat: 'serial-ycbcr422' })).rejects.toThrow(/must be even/);
  });
});

describe('V-by-One', () => {
  // The "Mapper Output" column of the DLPC8445's tables 6-3 to 6-8, for D[0] to D[31].
  const top = (channel) => [2, 3, 4, 5, 6, 7, 8, 9].map((bit) => channel + bit).join(' ');
  const none = '- - - - - - - -';
  const MAPPER_OUTPUT = {
    mode0: `${top('B')} ${top('A')} ${top('C')} - - C0 C1 A0 A1 B0 B1`,
    mode1: `${top('B')} ${top('A')} ${top('C')} - - - C1 - A1 - B1`,
    mode2: `${top('B')} ${top('A')} ${top('C')} ${none}`,
    mode3: `${top('B')} ${top('A')} ${none} - - - - A0 A1 B0 B1`,
    mode4: `${top('B')} ${top('A')} ${none} - - - - - A1 - B1`,
    mode5: `${top('B')} ${top('A')} ${none} ${none}`,
  };

  /** The first pixel's channels as 10 bits each, of which only the top `depth` came over the link. */
  function channelsOf({ data, format }, depth) {
    const samples = format.endsWith('le') ? words16(data) : data;
    const [a, b, c] = { rgb: [1, 0, 2], yuv444p: [0, 4, 2], yuv422p: [0, 2], uyvy: [1, 0] }[
      /^(yuv...p|[a-z]+)/.exec(format)[0]
    ];
    const bits = format === 'rgb48le' ? 16 : format.endsWith('10le') ? 10 : 8;
    const tenBits = (at) =>
      format.startsWith('rgb') ? (samples[at] >> (bits - depth)) << (10 - depth) : samples[at] << (10 - bits);
    return { A: tenBits(a), B: tenBits(b), C: c === undefined ? 0 : tenBits(c) };
  }

  it.each(Object.keys(BUS_FORMATS).filter((name) => name.startsWith('vbyone')))(
    'maps each bit of %s as its table does',
    async (pixelFormat) => {
      const mode = pixelFormat.split('-')[1];
      for (const [bit, output] of MAPPER_OUTPUT[mode].split(' ').entries()) {
        const bytes = new Uint8Array(Uint32Array.of(2 ** bit, 0).buffer);
        const frame = await unpackFrame(bytes, { pixelFormat, size: PAIR });
        const expected = { A: 0, B: 0, C: 0, ...(output !== '-' && { [output[0]]: 2 ** output[1] }) };
        expect(channelsOf(frame, 10 - (mode[4] % 3)), `D[${bit}]`).toEqual(expected);
        if (output !== '-') expect(await packFrame(frame, { pixelFormat })).toEqual(bytes);
      }
    },
  );

  const ramp = { data: Uint8Array.from({ length: 16 }, (_, i) => i), width: 16, height: 1, format: 'gray' };

  it.each([
    [8, 1, [0, 1, 2, 3, 4, 5, 6, 7]],
    [8, 2, [7, 6, 5, 4, 3, 2, 0, 1]],
    [4, 2, [3, 2, 0, 1, 7, 6, 4, 5]],
    [2, 2, [0, 1, 2, 3, 4, 5, 6, 7]],
    [1, 2, [0, 1, 2, 3, 4, 5, 6, 7]],
  ])('deals pixels to %i lanes in order %i as table 6-2 does', async (lanes, laneOrder, pixels) => {
    const bytes = await packFrame(ramp, { pixelFormat: 'vbyone-mode2-rgb', lanes, laneOrder });
    expect([...bytes.filter((_, i) => i % 4 === 0)]).toEqual([...pixels, ...pixels.map((pixel) => pixel + 8)]);
  });

  it('carries the eye in D[24] while D[25] is set', async () => {
    const link = { pixelFormat: 'vbyone-mode2-rgb', lanes: 8, laneOrder: 2 };
    const packed = await Promise.all(['left', 'right', undefined].map((eye) => packFrame({ ...ramp, eye }, link)));
    expect(packed.map((bytes) => [bytes[3], bytes[63]])).toEqual([
      [3, 3],
      [2, 2],
      [0, 0],
    ]);
    const frames = await readFrames(packed, { ...link, size: ramp });
    expect(frames.map(({ eye }) => eye)).toEqual(['left', 'right', undefined]);
  });

  it('keeps ten bits of a 16-bit source, in words of 4 or 5 bytes', async () => {
    const frame = noiseFrame(24, 3, 'rgb48le');
    for (const byteMode of [4, 5]) {
      const link = { pixelFormat: 'vbyone-mode0-rgb', lanes: 4, laneOrder: 2, byteMode };
      const bytes = await packFrame(frame, link);
      expect(bytes.length).toBe(24 * 3 * byteMode);
      const { data } = await unpackFrame(bytes, { ...link, size: frame });
      expect(largestDifference(words16(data), words16(frame.data))).toBeLessThanOrEqual(33);
    }
  });

  it.each([
    [{ lanes: 8 }, /12 pixels does not divide among 8 lanes/],
    [{ laneOrder: 2 }, /needs `lanes`/],
    [{ byteMode: 3 }, /has no D\[31:24\]/],
  ])('refuses %o', async (link, message) => {
    await expect(packFrame(noiseFrame(12, 1), { pixelFormat: 'vbyone-mode3', ...link })).rejects.toThrow(message);
  });
});

it.each(Object.keys(BUS_FORMATS))('%s unpacks to a frame that packs to the same bytes', (pixelFormat) => {
  const byteModes = /mode[25]/.test(pixelFormat) ? [3, 4, 5] : [4, 5];
  const links = pixelFormat.startsWith('vbyone')
    ? fc.record({
        lanes: fc.constantFrom(1, 2, 4, 8),
        laneOrder: fc.constantFrom(1, 2),
        byteMode: fc.constantFrom(...byteModes),
      })
    : fc.constant({});
  return fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 19 }), links, async (count, link) => {
      const width = count * Math.max(link.lanes ?? 1, BUS_FORMATS[pixelFormat].layout.chromaStepX);
      const bytes = await packFrame(noiseFrame(width, 2, 'rgb48le', count), { pixelFormat, ...link });
      const frame = await unpackFrame(bytes, { pixelFormat, ...link, size: { width, height: 2 } });
      expect(largestDifference(await packFrame(frame, { pixelFormat, ...link }), bytes)).toBe(0);
    }),
  );
});
