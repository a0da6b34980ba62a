import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createEngine } from '../../../src/index.ts';
import { DLPC350_COMMANDS } from '../../../src/protocols/dlpc350.ts';
import { fixture, fromHex } from '../../drivers/support.js';
import { captureFrame, FRAME_US, grayFrame, levelsAt } from '../support.js';
import { flatImage, HEIGHT, levelAt, lightCrafter, problemsOf, watch, WIDTH } from './support.js';

/** Sends one message, given in hexadecimal, and gives the reply's error bit and data. */
async function exchange(projector, message) {
  const bytes = fromHex(message);
  for (let start = 0; start < bytes.length; start += 64) await projector.write(bytes.subarray(start, start + 64));
  const reply = await projector.read(64);
  return { error: (reply[0] & 0x20) > 0, sequence: reply[1], data: [...reply.subarray(4, 4 + reply[2])] };
}

describe("other hosts' bytes", () => {
  test("TI's library plays three 8-bit patterns from flash: green, red and blue, each in its LED", async () => {
    const { projector } = await lightCrafter([flatImage([0, 0, 0]), flatImage([10, 200, 77])]);
    const seen = watch(projector, (capture) => levelsAt(capture, 5, 5));
    for (const message of fixture('dlpc350-ti.json')['flash-3x8bit'].flatMap(({ messages }) => messages)) {
      expect(await exchange(projector, message)).toMatchObject({ error: false, sequence: fromHex(message)[1] });
    }
    await projector.wait(230_000);
    expect(seen.slice(0, 3)).toEqual([
      [200, 0, 0],
      [0, 10, 0],
      [0, 0, 77],
    ]);
    expect(problemsOf(projector)).toEqual([]);
  });

  test('pyCrafter4500 streams three 7-bit patterns a frame, which skip the lowest bit of each channel', async () => {
    const { projector } = await lightCrafter();
    for (const report of fixture('dlpc350-pycrafter4500.json')) {
      expect((await exchange(projector, report)).error).toBe(false);
    }
    const seen = watch(projector, (capture) => Math.round(127 * capture.layers[0].light[0][0]));
    for (let i = 0; i < 2; i++) await projector.sendFrame(flatImage([11, 201, 254]));
    expect(seen).toEqual([100, 5, 127]);
    expect(projector.violations).toEqual([]);
  });
});

describe('a wrong command', () => {
  test.each([
    ['an unknown code', '40 07 03 00 99 1a 01', 'UNKNOWN_COMMAND'],
    ['too few bytes', '40 07 04 00 29 1a 01 02', 'COMMAND_LENGTH'],
    ['a length beyond the buffer', '40 07 01 02 24 1a', 'COMMAND_LENGTH'],
    ['a bad value', '40 07 03 00 22 1a 01', 'COMMAND_VALUE'],
    ['data for a closed mailbox', '40 07 05 00 34 1a 00 71 04', 'COMMAND_REFUSED'],
    ['a start in video mode', '40 07 03 00 24 1a 02', 'COMMAND_REFUSED'],
    ['an erase outside the bootloader', '40 07 02 00 28 00', 'COMMAND_REFUSED'],
    ['a flash image that is not there', '40 07 03 00 39 1a 00', 'COMMAND_VALUE'],
  ])('sets the error bit and is reported: %s', async (_, message, code) => {
    const { projector } = await lightCrafter();
    expect(await exchange(projector, message)).toEqual({ error: true, sequence: 7, data: [] });
    expect(problemsOf(projector)).toEqual([code]);
  });

  test('is told from one that is known but not modelled', async () => {
    const { projector, driver } = await lightCrafter();
    await driver.write('gpio', { data: Uint8Array.of(1, 2) });
    expect(projector.violations).toEqual([]);
    expect(projector.warnings).toMatchObject([{ code: 'NOT_MODELLED', message: expect.stringContaining('0x1A38') }]);
  });

  test('a read with no reply to come times out', async () => {
    const { projector } = await lightCrafter();
    await expect(projector.read(64)).rejects.toMatchObject({ code: 'TIMEOUT' });
  });

  test('known codes with random data never crash the model', async () => {
    const { projector } = await lightCrafter([flatImage([1, 2, 3])]);
    const forms = Object.values(DLPC350_COMMANDS).flatMap(({ write, read }) =>
      [write, read].flatMap((form, isRead) => (form ? [{ ...form, isRead }] : [])),
    );
    const byte = fc.oneof({ weight: 4, arbitrary: fc.nat(3) }, fc.nat(255));
    const command = fc.tuple(fc.constantFrom(...forms), fc.array(byte, { minLength: 12, maxLength: 12 }));
    for (const [{ opcode, parameters, isRead }, bytes] of fc.sample(command, { numRuns: 1500, seed: 1 })) {
      const data = bytes.slice(0, parameters.length);
      if ([0x3001, 0x0802].includes(opcode)) continue;
      await projector.write(Uint8Array.of(isRead ? 0xc0 : 0x40, 0, 2 + data.length, 0, opcode, opcode >> 8, ...data));
      expect(await projector.read(64)).toHaveLength(64);
    }
    expect(projector.state).toBe('ready');
  });
});

describe('the mailbox', () => {
  test('reads back its tables, with an image list of two in the order of the wire', async () => {
    const { driver } = await lightCrafter();
    const entries = [0, 1].map((patternNumber) => ({ patternNumber, depth: 1, exposureUs: 500, swapBuffer: true }));
    await driver.loadSequence({ source: 'flash', entries, imageList: [4, 9] });
    const readBack = async (open) => {
      await driver.write('mailbox', { open });
      await driver.write('mailboxOffset', { offset: 0 });
      return [...(await driver.read('mailboxData')).data];
    };
    expect(await readBack('images')).toEqual([9, 4]);
    expect(await readBack('patterns')).toEqual([0x00, 0x71, 0x04, 0x04, 0x71, 0x04]);
  });
});

describe('validation', () => {
  const ENTRY = { patternNumber: 0, depth: 1, exposureUs: 1000 };

  test.each([
    [[ENTRY], 0],
    [[{ ...ENTRY, exposureUs: 234 }], 0x01],
    [[{ ...ENTRY, depth: 8, exposureUs: 8332 }], 0x01],
    [[{ ...ENTRY, periodUs: 999 }], 0x01],
    [
      [
        { ...ENTRY, exposureUs: 400 },
        { ...ENTRY, exposureUs: 400, sharesExposure: true },
      ],
      0x01,
    ],
    [[{ ...ENTRY, depth: 5, patternNumber: 4, exposureUs: 2000 }], 0x02],
    [
      [
        { ...ENTRY, blackFill: true },
        { ...ENTRY, sharesExposure: true },
      ],
      0x04,
    ],
    [[ENTRY, { ...ENTRY, trigger: 'rising' }], 0x08],
    [[{ ...ENTRY, periodUs: 1229 }], 0x10],
    [[{ ...ENTRY, periodUs: 1230 }], 0],
  ])('of %j gives the status %i', async (entries, status) => {
    const { projector, driver } = await lightCrafter();
    await driver.loadSequence({ source: 'video', entries }).catch(() => undefined);
    expect((await exchange(projector, 'c0 00 02 00 1a 1a')).data).toEqual([status]);
    // A short dark time does not stop the chip, but breaks the limit that `check` holds.
    expect([projector.violations.length, projector.warnings.length]).toEqual([+!!(status & 0x13), +!!(status & 0x0c)]);
    await driver.write('patternControl', { action: 'start' });
    expect((await driver.read('hardwareStatus')).sequencerError).toBe((status & 3) > 0);
  });

  test('a sequence that names a missing image does not start, and one that runs cannot be changed', async () => {
    const { projector, driver } = await lightCrafter([flatImage([0, 0, 0])]);
    await driver.loadSequence({ source: 'flash', entries: [ENTRY], imageList: [1] });
    await expect(driver.startPatterns()).rejects.toThrow('sequencerError');
    expect(projector.violations[0].message).toMatch(/names image 1.*Upload a packed sequence first/);
    await driver.loadSequence({ source: 'flash', entries: [ENTRY], imageList: [0], loop: true });
    await driver.startPatterns();
    await expect(driver.write('timing', { exposureUs: 500, periodUs: 500 })).rejects.toThrow('refused');
  });
});

describe('video mode', () => {
  test('shows a frame as convert does, one frame late', async () => {
    const { projector } = await lightCrafter([], { picture: { dither: 'none' } });
    const frame = grayFrame(1280, 800, (x, y) => (x + y) & 255);
    expect(levelAt(await captureFrame(projector, frame), 400, 500)).toBe(0);
    const { planes, rowBytes } = (await createEngine({ device: 'dlp4500', dither: 'none' })).convert(frame);
    const level = planes.slice(0, 8).reduce((sum, { data, bit }) => sum + ((data[500 * rowBytes + 50] >> 7) << bit), 0);
    expect(level).toBeGreaterThan(0);
    expect(levelAt(await captureFrame(projector, frame), 400, 500)).toBe(level);
  });

  test('shows a flash image mirror for mirror, flips it, and goes dark in standby', async () => {
    const image = flatImage([0, 0, 0]);
    image.data.fill(255, 0, 3);
    const { projector, driver } = await lightCrafter([image]);
    const corners = async () => {
      await projector.wait(FRAME_US);
      const capture = await projector.camera.capture(FRAME_US);
      return [levelAt(capture, 0, 0), levelAt(capture, 1, 0), levelAt(capture, WIDTH - 1, HEIGHT - 1)];
    };
    await driver.write('videoSource', { source: 'flash', bus: '24-bit' });
    expect(await corners()).toEqual([255, 0, 0]);
    for (const axis of ['longAxisFlip', 'shortAxisFlip']) await driver.write(axis, { enabled: true });
    expect(await corners()).toEqual([0, 0, 255]);
    await driver.write('standby', { enabled: true });
    expect(await corners()).toEqual([0, 0, 0]);
    expect(await driver.read('mainStatus')).toMatchObject({ parked: true, running: false });
    await driver.connect();
    expect(await corners()).toEqual([0, 0, 255]);
    expect(problemsOf(projector)).toEqual([]);
  });

  test('a larger LED byte is less current', async () => {
    const { projector, driver } = await lightCrafter();
    expect(await driver.read('ledCurrent')).toEqual({ red: 0x97, green: 0x78, blue: 0x7d });
    await driver.write('ledCurrent', { red: 255, green: 0, blue: 155 });
    expect(projector.leds.codes).toEqual([0, 255, 100]);
  });
});
