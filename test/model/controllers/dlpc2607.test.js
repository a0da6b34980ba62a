import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createDlpc2607Driver } from '../../../src/drivers/index.ts';
import { packFrame, unpackFrame } from '../../../src/index.ts';
import { createFlashImage } from '../../../src/model/index.ts';
import { DLPC2607_REGISTERS } from '../../../src/protocols/dlpc2607.ts';
import { fixture, fromHex } from '../../drivers/support.js';
import { ask, captureFrame, flatFrame, FRAME_US, grayFrame, levelsAt, poweredOn, send } from '../support.js';
import { levelAt, problemsOf } from './support.js';

const PLAIN = { degamma: 'none', dither: 'none' };
const nhd = (color) => flatFrame(640, 360, color);

async function pico(registers = {}, options = {}) {
  const projector = await poweredOn({ device: 'dlp2000', picture: PLAIN, ...options });
  const driver = createDlpc2607Driver(projector);
  await driver.connect();
  for (const [name, values] of Object.entries(registers)) await driver.write(name, values);
  return { projector, driver };
}

const PARALLEL = { source: { source: 'parallel' } };

/** The second of two frames shows the first. */
async function shown(projector, frame, options) {
  await projector.sendFrame(frame, options);
  return captureFrame(projector, frame, options);
}

async function still(projector) {
  await projector.wait(FRAME_US);
  return projector.camera.capture(FRAME_US);
}

describe('commands', () => {
  test("every transaction of TI's library is taken", async () => {
    const { projector } = await pico();
    for (const { transactions } of fixture('dlpc2607-i2c.json')) {
      for (const line of transactions) await (line[0] === 'W' ? send(projector, line.slice(2)) : projector.read(4));
      await projector.wait(transactions[0].startsWith('W 1F') ? 100_000 : 1000);
    }
    expect(projector.violations).toEqual([]);
    expect(new Set(problemsOf(projector))).toEqual(new Set(['NOT_MODELLED', 'ASSUMED']));
  });

  test('registers read back, most significant byte first, until a reset', async () => {
    const { projector, driver } = await pico();
    await send(projector, '2A 00 00 01 67');
    expect(await ask(projector, '15 2A', 4)).toEqual([0, 0, 1, 0x67]);
    await projector.wait(FRAME_US);
    expect(await ask(projector, '15 03', 4)).toEqual([0, 0, 0x08, 0x8a]);
    await driver.reset();
    expect(await ask(projector, '15 2A', 4)).toEqual([0, 0, 0, 0]);
    expect(await ask(projector, '15 0B', 4)).toEqual([0, 0, 0, 2]);
    expect(problemsOf(projector)).toEqual([]);
  });

  test.each([
    [['F0 00 00 00 01'], 'UNKNOWN_COMMAND'],
    [['0B 00'], 'COMMAND_LENGTH'],
    [['0C 00 00 00 16'], 'COMMAND_VALUE'],
    [['38 00 00 00 02'], 'COMMAND_REFUSED'],
    [['1F 00 00 00 01'], 'DMD_NOT_PARKED'],
    [['5F 00 00 01 00'], 'ASSUMED'],
    [['AF 00 00 00 1E'], 'NOT_MODELLED'],
  ])('%j is reported as %s', async (commands, code) => {
    const { projector } = await pico();
    await send(projector, ...commands);
    expect(problemsOf(projector)).toEqual([code]);
  });

  test('an unknown compound command sets the invalid-command bit', async () => {
    const { projector, driver } = await pico();
    await send(projector, '3A 00 00 00 01', '38 00 00 00 77');
    expect((await driver.compound.read('status')).invalidCommand).toBe(true);
    expect((await driver.compound.read('status')).invalidCommand).toBe(false);
    expect(problemsOf(projector)).toEqual(['UNKNOWN_COMMAND']);
    expect(projector.violations[0].message).toBe('0x77 is no known compound command.');
  });

  test('LED currents wait for their compound command', async () => {
    const { projector, driver } = await pico({ redCurrent: { value: 100 } });
    expect(projector.leds.codes).toEqual([300, 300, 300]);
    await driver.setLedCurrents({ red: 1023, green: 0, blue: 5 });
    expect([projector.leds.codes, projector.leds.amperes[0]]).toEqual([[1023, 0, 5], 1]);
  });

  test('a batch file in flash sets the start-up source', async () => {
    const flash = await createFlashImage({ device: 'dlp2000', batchFiles: [[fromHex('0B 00 00 00 00')]] });
    const { projector } = await pico({}, { flash });
    expect(levelsAt(await shown(projector, nhd([1, 2, 3])), 5, 5)).toEqual([1, 2, 3]);
  });

  test.each(['dlp2000', 'dlp3000'])('known registers with random values never crash a %s in use', async (device) => {
    const { projector } = await pico({}, { device });
    const opcodes = Object.values(DLPC2607_REGISTERS).flatMap(({ write }) => write?.opcode ?? []);
    const opcode = fc.constantFrom(...opcodes.filter((code) => code !== 0x1f && (code < 0x5f || code > 0x73)));
    const write = fc.tuple(opcode, fc.nat(1), fc.oneof(fc.nat(2), fc.nat(28), fc.nat(255)));
    for (const writes of fc.sample(fc.array(write, { minLength: 12, maxLength: 12 }), { numRuns: 40, seed: 2 })) {
      for (const [code, high, low] of writes) await projector.write(Uint8Array.of(code, 0, 0, high, low));
      await projector.sendFrame(flatFrame(427, 240, [9, 99, 199]));
    }
    expect(projector.state).toBe('ready');
  });
});

describe('its own pictures', () => {
  test('it starts on the splash screen, ignores video, and shows the others on request', async () => {
    const splashes = [flatFrame(16, 9, [255, 0, 0]), flatFrame(16, 9, [0, 0, 255])];
    const { projector, driver } = await pico({}, { flash: await createFlashImage({ device: 'dlp2000', splashes }) });
    expect(levelsAt(await shown(projector, nhd([0, 255, 0])), 5, 5)).toEqual([255, 0, 0]);
    await driver.compound.write('showSplash', { index: 1 });
    expect(levelsAt(await still(projector), 5, 5)).toEqual([0, 0, 255]);
    await driver.compound.write('showSplash', { index: 9 });
    expect(problemsOf(projector)).toEqual(['COMMAND_VALUE', 'VIDEO_IGNORED']);
  });

  test('a test pattern is exact at the DMD’s size, and distorted and flagged at WVGA', async () => {
    const { projector, driver } = await pico({
      resolution: { resolution: '854x480' },
      source: { source: 'test-pattern' },
      testPattern: { pattern: 'fine-vertical-lines' },
    });
    const row = async () => {
      const capture = await still(projector);
      return [100, 101, 102, 103].map((column) => levelAt(capture, column, 100));
    };
    await driver.write('resolution', { resolution: '640x360' });
    expect([await row(), problemsOf(projector)]).toEqual([[255, 0, 255, 0], []]);
    await driver.write('resolution', { resolution: '854x480' });
    expect(await row()).not.toEqual([255, 0, 255, 0]);
    expect(projector.violations).toMatchObject([{ message: expect.stringMatching(/854x480.*needs 640x360/) }]);
  });
});

describe('the video port', () => {
  test('delays by a frame, and keeps its picture while frozen or masked', async () => {
    const { projector, driver } = await pico(PARALLEL);
    const next = async (level) => levelAt(await captureFrame(projector, nhd([level, 0, 0])), 5, 5);
    // The buffer still holds the splash screen.
    expect([await next(1), await next(2), await next(3)]).toEqual([255, 1, 2]);
    await driver.write('freeze', { enabled: true });
    expect(await next(4)).toBe(2);
    await driver.write('freeze', { enabled: false });
    projector.setInput('DATA_MASK', true);
    expect([await next(5), await next(6)]).toEqual([4, 4]);
  });

  test('in interface sleep the last picture stays with no VSYNC, and frames are ignored', async () => {
    const { projector } = await pico(PARALLEL);
    await shown(projector, nhd([50, 0, 0]));
    projector.setInput('INTERFACE_SLEEP', true);
    await projector.wait(10 * FRAME_US);
    expect(levelAt(await shown(projector, nhd([99, 0, 0])), 5, 5)).toBe(50);
    expect(problemsOf(projector)).toEqual(['VIDEO_IGNORED']);
    projector.setInput('INTERFACE_SLEEP', false);
    expect(levelAt(await shown(projector, nhd([99, 0, 0])), 5, 5)).toBe(99);
    await projector.wait(10 * FRAME_US);
    expect(problemsOf(projector)).toContain('VSYNC_LOST');
  });

  test('a size that is not the selected one is flagged, and sets the scaler’s bits', async () => {
    const { projector, driver } = await pico({ ...PARALLEL, resolution: { resolution: '640x480' } });
    await projector.sendFrame(nhd([0, 0, 0]));
    expect(problemsOf(projector)).toEqual(['SOURCE_SIZE_MISMATCH']);
    expect(await ask(projector, '15 00', 4)).toEqual([0, 0, 0x40, 0]);
    await driver.write('interruptStatus', { scalerLineError: true });
    expect(await ask(projector, '15 00', 4)).toEqual([0, 0, 0, 0]);
  });

  test('RGB565 loses low bits, and an 8-wire bus cannot carry RGB888 at nHD and 60 Hz', async () => {
    const { projector, driver } = await pico({ ...PARALLEL, pixelFormat: { format: 'rgb565-8' } });
    expect(levelsAt(await shown(projector, nhd([3, 1, 255])), 5, 5)).toEqual([0, 0, 255]);
    expect(problemsOf(projector)).toEqual([]);
    await driver.write('pixelFormat', { format: 'rgb888-8' });
    await projector.sendFrame(nhd([0, 0, 0]));
    expect(problemsOf(projector)).toEqual(['PIXEL_CLOCK']);
  });

  test('crops, flips, rotates, and hides the picture behind a curtain', async () => {
    const { projector, driver } = await pico({ ...PARALLEL, lastPixel: { value: 319 }, lastLine: { value: 179 } });
    const frame = grayFrame(640, 360, (x, y) => (x < 160 && y < 90 ? 255 : 0));
    const quarters = async () => {
      const capture = await shown(projector, frame);
      return [
        [300, 100],
        [340, 100],
        [300, 260],
        [340, 260],
      ].map((at) => levelAt(capture, ...at) / 255);
    };
    expect(await quarters()).toEqual([1, 0, 0, 0]);
    await driver.write('rotate', { enabled: true });
    expect(await quarters()).toEqual([0, 1, 0, 0]);
    await driver.write('longSideFlip', { enabled: true });
    expect(await quarters()).toEqual([0, 0, 0, 1]);
    await driver.write('curtain', { enabled: true, blue: true });
    expect(levelsAt(await shown(projector, frame), 5, 5)).toEqual([0, 0, 255]);
  });

  test.each(['dlp2000', 'dlp3000'])('BT.656 shows a field at each VSYNC on the %s', async (device) => {
    const ntsc = { source: { source: 'bt656' }, resolution: { resolution: '720x240' } };
    const { projector } = await pico(ntsc, { device });
    const bytes = await packFrame(
      grayFrame(720, 480, (_, y) => (y % 2 ? 0 : 255)),
      { pixelFormat: 'bt656' },
    );
    const frame = await unpackFrame(bytes, { pixelFormat: 'bt656' });
    expect(levelAt(await shown(projector, frame), 300, 200)).toBe(255);
    expect(levelAt(await captureFrame(projector, frame), 300, 200)).toBe(0);
    expect(problemsOf(projector)).toEqual([]);
    await projector.sendFrame(flatFrame(720, 480, [0, 0, 0]));
    expect(problemsOf(projector)).toContain('SOURCE_FORMAT_MISMATCH');
  });

  test.each([
    ['dlp2000', [640, 360], 120, {}, []],
    ['dlp2000', [320, 240], 100, {}, []],
    ['dlp2000', [640, 360], 110, {}, ['SOURCE_RATE']],
    ['dlp2000', [640, 480], 100, {}, ['SOURCE_SIZE']],
    ['dlp2000', [640, 360], 120, { rotate: { enabled: true } }, ['SOURCE_3D']],
    ['dlp3000', [320, 240], 120, {}, ['SOURCE_SIZE', 'LINE_RATE']],
  ])('3D on the %s from %j at %i Hz with %j breaks %j', async (device, size, fps, registers, codes) => {
    const { projector } = await pico({ ...PARALLEL, ...registers }, { device });
    await projector.sendFrame({ ...flatFrame(...size, [0, 0, 0]), eye: 'left' }, { fps });
    expect(problemsOf(projector)).toEqual(codes);
  });
});
