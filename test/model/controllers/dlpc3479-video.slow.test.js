import { describe, expect, it } from 'vitest';
import { createDlpc347xDriver } from '../../../src/drivers/index.js';
import { createFlashImage } from '../../../src/model/index.js';
import { createEngine } from '../../../src/pipeline/engine.js';
import { unslice } from '../../../src/pipeline/unslice.js';
import {
  ask,
  captureFrame,
  captureStill,
  codesOf,
  flatFrame,
  grayFrame,
  levelsAt,
  poweredOn,
  recordEdges,
  send,
} from '../support.js';

const LINEAR = { device: 'dlp4710', picture: { degamma: 'none' } };
const flat = (...color) => flatFrame(1920, 1080, color);
const seen = async (projector, frame, column = 9, row = 9) =>
  levelsAt(await captureFrame(projector, frame), column, row);

describe('a wrong command', () => {
  it.each([
    ['77', 0x01, 'UNKNOWN_COMMAND'],
    ['10 0000 0000 0005 D002', 0x01, 'UNKNOWN_COMMAND'],
    ['05 09', 0x02, 'COMMAND_VALUE'],
    ['2E 0010 0010', 0x02, 'COMMAND_VALUE'],
    ['14 01', 0x02, 'COMMAND_VALUE'],
    ['E0 FF FF FF FF', 0x02, 'COMMAND_VALUE'],
    ['9E 00 00', 0x04, 'COMMAND_REFUSED'],
    ['05', 0x20, 'COMMAND_LENGTH'],
    ['12 0000 0000 0005 D002', 0x20, 'COMMAND_LENGTH'],
  ])('%s sets flag %i until that is read, and is reported as %s', async (command, flag, code) => {
    const projector = await poweredOn('dlp4710');
    await send(projector, command);
    expect(await ask(projector, 'D0', 1)).toEqual([0x83]);
    expect(await ask(projector, 'D3 02', 6)).toEqual([0, 0, 0, 0, flag, parseInt(command.slice(0, 2), 16)]);
    expect([await ask(projector, 'D0', 1), await ask(projector, '06', 1)]).toEqual([[0x81], [0]]);
    expect(codesOf(projector.violations)).toEqual([code]);
  });

  it('includes a read of the wrong length', async () => {
    const projector = await poweredOn('dlp4710');
    await ask(projector, 'D4', 2);
    expect([(await ask(projector, 'D3 02', 6))[4], codesOf(projector.violations)]).toEqual([0x10, ['READ_LENGTH']]);
  });

  it('is not one that is known but not modelled, which says so', async () => {
    const projector = await poweredOn('dlp4710');
    await send(projector, '29 01', 'B2 03', '80 11 40');
    await ask(projector, 'D6', 2);
    expect([projector.violations, codesOf(projector.warnings)]).toEqual([[], Array(4).fill('NOT_MODELLED')]);
  });
});

describe('the picture', () => {
  it('is flipped about either axis', async () => {
    const projector = await poweredOn(LINEAR);
    const corner = grayFrame(1920, 1080, (x, y) => (x + y === 0 ? 255 : 0));
    for (const [command, lit] of [
      ['14 02', 1079 * 1920],
      ['14 04', 1919],
      ['14 06', 1080 * 1920 - 1],
    ]) {
      await send(projector, command);
      expect((await captureFrame(projector, corner)).layers[0].light[1].findIndex((light) => light > 0.99)).toBe(lit);
    }
  });

  it('is held by freeze and by the data mask, and hidden by the curtain', async () => {
    const projector = await poweredOn(LINEAR);
    const steps = [
      [() => {}, [1, 1, 1]],
      [() => send(projector, '1A 01'), [1, 1, 1]],
      [() => send(projector, '1A 00'), [3, 3, 3]],
      [() => projector.setInput('DATA_MASK', true), [3, 3, 3]],
      [() => send(projector, '16 09'), [0, 255, 255]],
      [() => (projector.setInput('DATA_MASK', false), send(projector, '16 00')), [6, 6, 6]],
    ];
    for (const [i, [change, levels]] of steps.entries()) {
      await change();
      expect(await seen(projector, flat(i + 1, i + 1, i + 1))).toEqual(levels);
    }
  });

  it('shrinks to the display size, in the middle of the array', async () => {
    const projector = await poweredOn(LINEAR);
    await send(projector, '12 C003 1C02');
    const capture = await captureFrame(projector, flat(255, 255, 255));
    expect([478, 482, 1437, 1441].map((column) => levelsAt(capture, column, 540)[0])).toEqual([0, 255, 255, 0]);
  });

  it("follows the LEDs' enables and currents", async () => {
    const projector = await poweredOn(LINEAR);
    await send(projector, '52 05', '54 9600 2C01 2C01');
    expect(await seen(projector, flat(200, 200, 200))).toEqual([100, 0, 200]);
  });

  it('keeps its light under CAIC, on less current', async () => {
    const projector = await poweredOn(LINEAR);
    await send(projector, '50 01');
    expect(await seen(projector, flat(255, 128, 85))).toEqual([255, 128, 85]);
    const { red, green, blue } = await createDlpc347xDriver(projector).read('caicLedCurrent');
    expect([red, green, blue].map((code) => Math.round(code / 10))).toEqual([30, 15, 10]);
  });

  it("is boosted by LABB just as the engine's is", async () => {
    const projector = await poweredOn(LINEAR);
    const frame = grayFrame(1920, 1080, (x) => (x < 600 ? 40 : 200));
    await send(projector, '80 01 FF');
    const [{ data }] = await unslice(
      (await createEngine({ device: 'dlp4710', degamma: 'none', labb: 1 })).convert(frame),
    );
    expect(data[0]).toBeGreaterThan(40);
    expect(await seen(projector, frame, 0, 0)).toEqual([...data.subarray(0, 3)]);
  });

  it('loses its low bits on a narrow bus, and must be the source that was announced', async () => {
    const projector = await poweredOn(LINEAR);
    await send(projector, '07 40');
    expect(await seen(projector, flat(2, 1, 255))).toEqual([0, 0, 255]);
    await send(projector, '2E 5603 E001');
    await projector.sendFrame(flatFrame(1280, 720, [0, 0, 0]), { fps: 30 });
    expect(codesOf(projector.violations)).toEqual(['SOURCE_SIZE_MISMATCH', 'SOURCE_RATE']);
  });

  it('has its LEDs reported as off in standby', async () => {
    const projector = await poweredOn('dlp4710');
    const ledBitsIn = async (mode) => send(projector, mode).then(async () => (await ask(projector, 'D1', 4))[1]);
    expect([await ledBitsIn('05 FF'), await ledBitsIn('05 00')]).toEqual([0, 7]);
  });

  it('can be a test pattern', async () => {
    const projector = await poweredOn('dlp4710');
    await send(projector, '0B 07 13 0200 0200', '05 01');
    const capture = await captureStill(projector);
    expect([levelsAt(capture, 959, 0), levelsAt(capture, 960, 0)]).toEqual([
      [255, 0, 0],
      [0, 0, 255],
    ]);
    expect(await ask(projector, '0C', 6)).toEqual([7, 0x13, 2, 0, 2, 0]);
  });
});

describe('the flash', () => {
  const bytes = (...values) => Uint8Array.from(values);

  it('gives the splash screens, the degamma tables and the batch file that runs at boot', async () => {
    const flash = await createFlashImage({
      device: 'dlp4710',
      splashes: [flatFrame(16, 9, [0, 0, 0]), flatFrame(16, 9, [255, 0, 255])],
      degammaTables: [
        [0, 65535],
        [65535, 13107],
      ],
      batchFiles: [
        [bytes(0x0d, 1), bytes(0x35), bytes(0x05, 2)],
        [bytes(0x27, 1), bytes(0x77)],
      ],
    });
    const projector = await poweredOn({ device: 'dlp4710', flash });
    expect(levelsAt(await captureStill(projector), 9, 9)).toEqual([255, 0, 255]);
    expect((await ask(projector, '0F 01', 13)).slice(0, 4)).toEqual([16, 0, 9, 0]);
    await send(projector, '2D 01');
    expect(levelsAt(await captureStill(projector), 9, 9)).toEqual([51, 255, 51]);
    expect((await ask(projector, 'D3 02', 6))[4]).toBe(0x09);
    await send(projector, '0D 02', '27 02', '2D 02');
    expect(codesOf(projector.violations)).toEqual(['UNKNOWN_COMMAND', ...Array(3).fill('COMMAND_VALUE')]);
  });

  it('is erased in time, and reports a write that came too soon or without an erase', async () => {
    const projector = await poweredOn('dlp4710');
    await send(projector, 'DE 60', 'DF 0400', 'E1 FFFFFFFF', 'E0 AABBCCDD', 'E1 01020304');
    expect(await ask(projector, 'D0', 1)).toEqual([0xb1]);
    await projector.wait(100_000);
    await send(projector, 'DE 60', 'E1 01020304');
    expect([await ask(projector, 'E3', 4), await ask(projector, 'D0', 1)]).toEqual([[1, 2, 3, 4], [0x81]]);
    expect(codesOf(projector.violations)).toEqual(['FLASH_NOT_ERASED', 'FLASH_BUSY']);
  });
});

describe('DLP Link', () => {
  // The input rate, and the nominal A and D of the datasheet's table 7-8.
  it.each([
    [98, 31.8, 161.6],
    [100, 31.2, 158.4],
    [102, 30.6, 155.3],
    [118, 26.4, 134.2],
    [120, 26, 132],
    [122, 25.6, 129.8],
  ])('at %i Hz has a red pulse of %d µs, which comes %d µs later for one eye', async (fps, pulseUs, deltaUs) => {
    const projector = await poweredOn('dlp4710');
    const offsets = [];
    for (const eye of ['left', 'right']) {
      const { of } = recordEdges(projector);
      await projector.sendFrame({ ...flatFrame(1280, 720, [9, 9, 9]), eye }, { fps });
      const [darkUs, startUs, endUs] = [of('LED_BLUE', false), of('LED_RED', true), of('LED_RED', false)].map((times) =>
        times.at(-1),
      );
      expect(endUs - startUs).toBeCloseTo(pulseUs, 1);
      expect(projector.nowUs - darkUs).toBeGreaterThan(2000);
      expect(projector.signals.get('EYE_LEFT')).toBe(eye === 'left');
      offsets.push(startUs - darkUs);
    }
    expect(offsets[0]).toBeGreaterThan(500);
    expect(offsets[1] - offsets[0]).toBeCloseTo(deltaUs, 1);
    expect(projector.violations).toEqual([]);
  });
});
