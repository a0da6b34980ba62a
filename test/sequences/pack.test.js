import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeBoardImage, decodeSolution, packPatterns } from '../../src/patterns/index.ts';
import {
  draw,
  expectSameBytes,
  failureOf,
  firstImage,
  fixture,
  fixtureJson,
  flat,
  noise,
  quantized,
  rgbOfPng,
  unpacked,
  wordAt,
} from './support.js';

function planesOf({ data, width, height }, count) {
  return Array.from({ length: count }, (_, plane) => {
    const bits = new Uint8Array(width * height);
    for (let i = 0; i < bits.length; i++) bits[i] = (wordAt({ data }, i) >> plane) & 1;
    return { data: bits, width, height, format: 'gray' };
  });
}

describe('frames', () => {
  it('hold the top bits of each pattern in consecutive planes, at any size and mix of depths', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 300 }),
        fc.array(fc.integer({ min: 1, max: 8 }), { minLength: 1, maxLength: 9 }),
        async (width, depths) => {
          const device = `${width}x7`;
          const inputs = depths.map((depth, i) => ({ picture: noise(device, i + 1), depth }));
          const packed = await packPatterns(inputs, { device, format: 'png' });
          const expected = new Array(width * 7).fill(0);
          for (let i = 0, plane = 0; i < depths.length && plane + depths[i] <= 24; plane += depths[i++]) {
            inputs[i].picture.data.forEach((grey, pixel) => (expected[pixel] |= (grey >> (8 - depths[i])) << plane));
          }
          const image = await rgbOfPng(packed.files.get('image-000.png'));
          expect(expected.map((_, pixel) => wordAt(image, pixel))).toEqual(expected);
          (await unpacked(packed)).forEach(({ data }, i) =>
            expectSameBytes(data, quantized(inputs[i].picture, depths[i])),
          );
        },
      ),
    ));

  it.each([
    [1, [...new Array(24).keys()]],
    [2, [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22]],
    [3, [0, 3, 6, 9, 12, 15, 18, 21]],
    [4, [0, 4, 8, 12, 16, 20]],
    [5, [1, 7, 13, 19]],
    [6, [0, 6, 12, 18]],
    [7, [1, 9, 17]],
    [8, [0, 8, 16]],
  ])("follow TI's table for depth %i on the DLPC350, and the manifest says so", async (depth, firstPlanes) => {
    const pictures = firstPlanes
      .map(() => flat('dlp4500', 0))
      .map((picture, i) => ({ ...picture, data: picture.data.fill(255, i, i + 1) }));
    const packed = await packPatterns([...pictures, pictures[0]], { device: 'dlp4500', depth, format: 'bmp' });
    const image = await firstImage(packed);
    expect(packed.manifest.images).toHaveLength(2);
    firstPlanes.forEach((plane, i) => {
      expect(wordAt(image, i)).toBe((2 ** depth - 1) * 2 ** plane);
      expect(packed.manifest.patterns[i]).toMatchObject({ image: 0, slot: i });
      expect(packed.manifest.patterns[i].bits[0]).toBe(`${'GRB'[plane >> 3]}${plane & 7}`);
    });
  });

  it('put mixed depths on the DLPC350 only where it has pattern numbers', async () => {
    const picture = flat('dlp4500', 255);
    const { manifest } = await packPatterns(
      [1, 8, 5, 1, 3, 7].map((depth) => ({ picture, depth })),
      { device: 'dlp4500' },
    );
    expect(manifest.patterns.map(({ image, slot, bits }) => `${image}:${slot}:${bits[0]}`).join(' ')).toBe(
      '0:0:G0 0:1:R0 0:3:B3 1:0:G0 1:1:G3 1:1:R1',
    );
  });

  it('say when the order of planes is assumed, and follow the one given', async () => {
    const lit = [flat('dlp4710', 255)];
    const packed = await packPatterns(lit, { device: 'dlp4710', format: 'bmp', planeOrder: 'bgr' });
    expect([...(await firstImage(packed)).data.subarray(0, 3)]).toEqual([0, 0, 1]);
    expect(packed.manifest.planeOrderAssumed).toBe(true);
    expect(packed.notices.join()).toMatch(/order.*unknown/);
    expect(
      (await failureOf(() => packPatterns(lit, { device: 'dlp6500', format: 'bmp', planeOrder: 'bgr' }))).message,
    ).toMatch(/known and fixed/);
  });
});

describe("TI's bytes, from patterns", () => {
  it('for a four-line DLPC350 image', async () => {
    const patterns = planesOf(await rgbOfPng(fixture('dlpc350/full-4line.png')), 18);
    const { files } = await packPatterns(patterns, { device: 'dlp4500' });
    expectSameBytes(files.get('image-000.splc'), fixture('dlpc350/full-4line.auto.bin'));
  });

  it('for the two controllers of a DLP9000', async () => {
    const patterns = planesOf(await rgbOfPng(fixture('dlpc900/dual-wqxga.png')), 3);
    const packed = await packPatterns(patterns, { device: 'dlp9000', exposureUs: 200, leds: 'red' });
    for (const part of ['primary', 'secondary']) {
      expectSameBytes(packed.files.get(`image-000-${part}.spld`), fixture(`dlpc900/dual-wqxga.${part}.ti-erle.bin`));
    }
    // As mcSIM sends them.
    expect(Buffer.from(packed.files.get('definitions.bin')).toString('hex')).toBe(
      '0000c80000110000000000000100c80000110000000000080200c8000011000000000010',
    );
    const frames = await unpacked(packed.files);
    expect(frames).toHaveLength(3);
    expectSameBytes(
      frames[2].data,
      patterns[2].data.map((bit) => bit * 255),
    );
  });

  it('for grey patterns of four depths in one image', async () => {
    const inputs = fixtureJson('dlpc900/grey-merge.json').patterns.map(({ bit_depth: depth, grey_row: row }) => ({
      depth,
      picture: draw('32x2', (x) => row[x]),
    }));
    const image = await firstImage(await packPatterns(inputs, { device: '32x2' }));
    expectSameBytes(image.data, (await decodeBoardImage(fixture('dlpc900/grey-merge.ti-raw.bin'))).data);
  });

  it("and ALP4lib's, for plain planes", async () => {
    const { files } = await packPatterns([await rgbOfPng(fixture('alp/alp-xga-4-rows.png'))], {
      device: '1024x4',
      format: 'alp',
    });
    expectSameBytes(files.get('patterns.alp'), fixture('alp/alp-xga-4-rows.bin'));
  });
});

describe('a DLPC350 sequence', () => {
  const white = flat('dlp4500', 255);

  it('takes variable exposure when times differ, and goes dark before a trigger', async () => {
    const inputs = [
      { exposureUs: 1000 },
      { exposureUs: 2000, trigger: 'falling' },
      { exposureUs: 3000, preDarkUs: 300, postDarkUs: 400 },
    ];
    const { files } = await packPatterns(
      inputs.map((input) => ({ ...input, picture: white })),
      { device: 'dlp4500' },
    );
    const { triggerMode, entries } = decodeSolution(files.get('sequence.ini'));
    expect(triggerMode).toBe(3);
    expect(entries.map(({ trigger, periodUs, blackFill }) => [trigger, periodUs, blackFill])).toEqual([
      ['internal', 1000, true],
      ['falling', 2300, true],
      ['internal', 3400, true],
    ]);
  });

  it('from video has the table of one frame, started by VSYNC', async () => {
    const { manifest } = await packPatterns(new Array(6).fill(white), {
      device: 'dlp4500',
      depth: 7,
      fps: 60,
      exposureUs: 4504,
    });
    expect(manifest.dlpc350).toMatchObject({ source: 'video', triggerMode: 0, imageList: [] });
    expect(manifest.dlpc350.entries.map(({ trigger }) => trigger)).toEqual(['rising', 'none', 'none']);
  });
});

describe('plain planes', () => {
  it.each([
    ['1920x1080', {}, 256, 0],
    ['1920x1080', { rowAlign: 1 }, 240, 0],
    ['1400x1050', {}, 176, 1],
    ['dlp4500', { format: 'polygon' }, 114, 0],
  ])('on %s with %o have rows of %i bytes, which the manifest states', async (device, options, rowBytes, firstByte) => {
    const picture = flat(device, 0);
    picture.data[picture.width] = 255;
    const { manifest, files } = await packPatterns([picture], { device, format: 'alp', ...options });
    const expected = new Uint8Array(rowBytes * picture.height);
    expected[rowBytes + firstByte] = 0x80;
    expectSameBytes(files.get(manifest.files[0]), expected);
    expect(manifest.rows).toEqual({ rowBytes, firstByte });
    expectSameBytes((await unpacked(files, { device, format: 'alp', ...options }))[0].data, picture.data);
  });
});
