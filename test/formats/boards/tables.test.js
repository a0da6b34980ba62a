import { describe, expect, it } from 'vitest';
import {
  decodeImageBlock,
  decodeLutEntry,
  decodePatternDefinition,
  decodeSolution,
  encodeImageBlock,
  encodeLutEntry,
  encodePatternDefinition,
  encodeSolution,
  firmwareImages,
  replaceFirmwareImages,
} from '../../../src/formats/boards/index.js';
import { ledsOfMask, ledsOption } from '../../../src/formats/boards/leds.js';
import { parseSequence } from '../../../src/patterns/index.js';
import { expectSameBytes, fixture, fixtureJson, makeFirmware } from '../../sequences/support.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');

describe('DLPC350 lookup-table entries', () => {
  it.each(fixtureJson('dlpc350/lut-entries.json'))("equal TI's $bytes", (vector) => {
    const entry = {
      trigger: ['internal', 'rising', 'falling', 'none'][vector.trigger],
      patternNumber: vector.pattern_number,
      depth: vector.bit_depth,
      leds: ledsOfMask(vector.leds),
      invert: vector.invert === 1,
      blackFill: vector.insert_black === 1,
      swapBuffer: vector.buffer_swap === 1,
      sharesExposure: vector.trig_out_prev === 1,
    };
    expect(hex(encodeLutEntry(entry))).toBe(vector.bytes);
    expect(decodeLutEntry(Buffer.from(vector.bytes, 'hex'))).toEqual(entry);
  });
});

describe('DLPC900 pattern definitions', () => {
  const plain = {
    index: 1,
    exposureUs: 200,
    clearAfter: true,
    depth: 1,
    leds: ['red'],
    waitForTrigger: false,
    darkUs: 0,
    triggerOut: true,
    image: 0,
    bitPosition: 1,
  };
  const white = ['red', 'green', 'blue'];
  it.each([
    ["TI's guide, 1-bit", '0100c8000011000000000008', {}],
    ["TI's guide, 2-bit", '010090010023000000000008', { exposureUs: 400, depth: 2, leds: ['green'] }],
    [
      'Pycrafter6500',
      '000069000071000000010000',
      { index: 0, exposureUs: 105, leds: white, triggerOut: false, bitPosition: 0 },
    ],
    [
      'Pycrafter6500, long',
      '010040420ff1701101000008',
      { exposureUs: 1e6, leds: white, waitForTrigger: true, darkUs: 70000 },
    ],
    ['a 16-bit pattern in a late image', '0100c800001f000000021140', { depth: 16, image: 17, bitPosition: 8 }],
  ])('equal those of %s', (_, bytes, changes) => {
    expect(hex(encodePatternDefinition({ ...plain, ...changes }))).toBe(bytes);
    expect(decodePatternDefinition(Buffer.from(bytes, 'hex'))).toEqual({ ...plain, ...changes });
  });

  it('refuse a time that would wrap', () => {
    expect(() => encodePatternDefinition({ ...plain, exposureUs: 2 ** 24 })).toThrow(/exposureUs.*16777215/);
  });
});

describe('the image block', () => {
  const images = [fixture('dlpc350/mixed.rle.bin'), fixture('dlpc350/run-lengths.rle.bin')];

  it("equals TI's, and is read without its address", () => {
    expectSameBytes(encodeImageBlock([images[0]], 0xf9100000), fixture('dlpc350/splash-block.bin'));
    expect(decodeImageBlock(fixture('dlpc350/splash-block.bin'))).toEqual([images[0]]);
  });

  it("is read with the short directory of TI's stock firmware", () => {
    const words = Uint32Array.of(
      0x12345678,
      0x87654321,
      2,
      0xf915001c,
      images[0].length,
      0xf915001c + images[0].length,
      images[1].length,
    );
    expect(decodeImageBlock(Uint8Array.of(...new Uint8Array(words.buffer), ...images[0], ...images[1]))).toEqual(
      images,
    );
  });

  it.each([0x20000, 0x8000])('is replaced in a copy of firmware with its table at %i', (tableOffset) => {
    const firmware = makeFirmware(encodeImageBlock([images[1], images[1], images[1]], 0xf9031000), { tableOffset });
    const before = firmware.slice();
    const copy = replaceFirmwareImages(firmware, images);
    expectSameBytes(firmware, before);
    expectSameBytes(copy.subarray(0, 0x31000), before.subarray(0, 0x31000));
    expectSameBytes(copy.subarray(0x31000), encodeImageBlock(images, 0xf9031000));
    expect(firmwareImages(copy)).toEqual(images);
  });

  it('is not replaced where that would cut off the configuration, or in a file that is no firmware', () => {
    const firmware = makeFirmware(encodeImageBlock(images, 0xf9021000), { blockOffset: 0x21000 });
    expect(() => replaceFirmwareImages(firmware, images)).toThrow(/At byte 131248.*not the last part/);
    expect(() => replaceFirmwareImages(images[0], images)).toThrow(/not DLPC350 firmware/);
  });
});

describe('the .ini file', () => {
  const text = [
    ';A comment line',
    'DEFAULT.LEDCURRENT_RED     0x10\t; <151>',
    'default.patternconfig.pat_exposure 010000 ; octal',
    'DEFAULT.PATTERNCONFIG.PAT_PERIOD 5000;',
    ...['PAT_MODE 3', 'TRIG_MODE 1', 'PAT_REPEAT 0', 'NUM_LUT_ENTRIES 2', 'NUM_SPLASH 1'].map(
      (end) => `DEFAULT.PATTERNCONFIG.${end} ;`,
    ),
    'DEFAULT.SPLASHLUT 4 9\t;',
    'DEFAULT.SEQPATLUT 0x00041100 0x081107 0x062801 ;',
  ].join('\r\n');

  it('is read with comments, tabs, any case and C numbers, also as UTF-16', () => {
    const solution = decodeSolution(text);
    expect(solution).toMatchObject({ source: 'flash', loop: false, imageList: [4, 9] });
    expect(solution.entries[2]).toMatchObject({
      depth: 8,
      leds: ['green'],
      trigger: 'rising',
      exposureUs: 4096,
      periodUs: 5000,
    });
    expect(decodeSolution(Buffer.from(`\ufeff${text}`, 'utf16le'))).toEqual(solution);
  });

  it('divides an exposure among the entries that share it', () => {
    const times = parseSequence(text).steps.map(({ exposureUs, postDarkUs }) => [exposureUs, postDarkUs]);
    expect(times).toEqual([
      [2048, 0],
      [2048, 904],
      [4096, 904],
    ]);
  });

  it.each([1, 3])(
    'round-trips in trigger mode %i, keeping other settings, with the counts before the lists',
    (triggerMode) => {
      const solution = { ...decodeSolution(text), triggerMode };
      const written = encodeSolution(solution);
      expect(decodeSolution(written)).toMatchObject(solution);
      expect(written).toMatch(
        /TRIG_MODE[^]*NUM_LUT_ENTRIES 0x02 ;[^]*NUM_SPLASH 0x01 ;[^]*SPLASHLUT 0x04 0x09 ;[^]*SEQPATLUT/,
      );
      expect(written).toContain(triggerMode === 1 ? '0x41100 0x81107' : '0x41100 0x1000 0x1388 0x81107');
    },
  );

  it.each([
    ['5000', '5 ms', /Line 4: "ms"/],
    ['0x081107 ', '', /Line 11: .*2 values where 3/],
    ['0x062801', '0x06280d', /entry 2 asks for pattern 3 of depth 8/],
    ['DEFAULT.SPLASHLUT', ';', /no DEFAULT.SPLASHLUT line/],
  ])('names the fault when %s becomes %j', (before, after, message) => {
    expect(() => decodeSolution(text.replace(before, after))).toThrow(message);
  });
});

it('takes LEDs as people name them', () => {
  for (const leds of ['rb', 'BR', 'red,blue', 'blue+red', 'magenta', ['r', 'blue']])
    expect(ledsOption.accept(leds)).toEqual(['red', 'blue']);
  for (const leds of ['', 'pink', 5, [1]]) expect(ledsOption.accept(leds)).toBeUndefined();
});
