import { describe, expect, it } from 'vitest';
import { createDlpc8445Driver } from '../../../src/drivers/index.js';
import { createFlashImage } from '../../../src/model/index.js';
import {
  ask,
  captureFrame,
  captureStill,
  codesOf,
  flatFrame,
  FRAME_US,
  levelsAt,
  poweredOn,
  recordEdges,
} from '../support.js';

const UNLOCK = { key: 0xf7a54027 };
const HD = flatFrame(1920, 1080, [10, 20, 30]);

async function connected(options) {
  const projector = await poweredOn({ device: 'dlp472tp', picture: { degamma: 'none' }, ...options });
  const driver = createDlpc8445Driver(projector);
  async function apply(settings) {
    for (const [name, values] of Object.entries(settings)) await driver.write(name, values);
    await driver.write('executeDisplay');
  }
  return { projector, driver, apply };
}

describe('the command frame', () => {
  it('may have a length and a checksum, or neither', async () => {
    const { projector } = await connected();
    expect(await ask(projector, '81 00', 4)).toEqual([0x11, 1, 0, 1]);
    expect(await ask(projector, 'D1 00 0000', 4)).toEqual([0x11, 1, 0, 1]);
    expect(await ask(projector, 'A1 00 42', 5)).toEqual([0x31, 1, 0, 1, 0xc8]);
    expect(projector.violations).toEqual([]);
  });

  it.each([
    ['52 00 0000', 1, 'UNKNOWN_COMMAND'],
    ['51 0F 0000', 2, 'UNKNOWN_COMMAND'],
    ['51 E8 0200 01', 3, 'COMMAND_LENGTH'],
    ['41 25 01020304', 5, 'COMMAND_LENGTH'],
    ['71 23 0400 00000200 98', 6, 'COMMAND_CHECKSUM'],
    ['D1 28 0000', 8, 'UNKNOWN_COMMAND'],
    ['51 20 0000', 9, 'UNKNOWN_COMMAND'],
    // A public flasher's frame, whose checksum is right. It fails only because the flash is locked.
    ['71 23 0400 00000200 99', 10, 'COMMAND_REFUSED'],
  ])('%s is answered with error %i, and reported as %s', async (frame, error, code) => {
    const { projector } = await connected();
    const [header, , , data] = await ask(projector, frame, 4);
    expect([header & 0xc0, data, codesOf(projector.violations)]).toEqual([0x40, error, [code]]);
  });

  it('says of a known command that it is not modelled, and invents no reply to it', async () => {
    const { projector } = await connected();
    expect([(await ask(projector, '51 9E 0100 32', 1))[0], (await ask(projector, 'D1 9E 0000', 1))[0]]).toEqual([
      0x11, 0x51,
    ]);
    expect([projector.violations, codesOf(projector.warnings)]).toEqual([[], ['NOT_MODELLED']]);
  });
});

describe('the boot ROM', () => {
  it('holds on a blank flash, is busy while it erases, and starts what is then written', async () => {
    const sizeBytes = 2 ** 19;
    const { projector, driver } = await connected({ flash: new Uint8Array(sizeBytes) });
    expect(await driver.read('mode')).toEqual({ application: 'boot' });
    expect(await driver.read('bootHoldReason')).toMatchObject({ initializationFailed: true });
    expect(await driver.read('sectorInformation')).toMatchObject({ sectorBytes: 4096, sectorCount: 128 });
    await expect(driver.write('freeze', { enabled: true })).rejects.toThrow(/unknown command/);
    await driver.write('flashUnlock', UNLOCK);
    expect(await ask(projector, '51 28 0000', 1)).toEqual([0x80]);

    const image = (await createFlashImage({ device: 'dlp472tp', sizeBytes })).subarray(0, 0x4000);
    await driver.write('flashTransfer', { address: 0, byteLength: image.length });
    for (let at = 0; at < image.length; at += 256)
      await driver.write('flashData', { data: image.subarray(at, at + 256) });
    const sum = image.reduce((all, byte) => all + byte, 0);
    expect(await driver.read('flashChecksum', { address: 0, byteLength: image.length })).toMatchObject({ sum });
    await driver.write('flashTransfer', { address: 0, byteLength: 8 });
    expect((await driver.read('flashData', { byteLength: 8 })).data).toEqual(image.subarray(0, 8));

    await driver.write('switchApplication', { to: 'main' });
    await projector.wait(500_000);
    expect(await driver.read('mode')).toEqual({ application: 'main' });
    expect(codesOf(projector.violations)).toEqual(['BOOT_FAILED', 'UNKNOWN_COMMAND']);
  });

  it('spoils the application when it is switched to', async () => {
    const { projector, driver } = await connected();
    await driver.write('switchApplication', { to: 'boot' });
    await projector.powerOff();
    await projector.powerOn();
    expect(await driver.read('mode')).toEqual({ application: 'boot' });
    expect(codesOf(projector.warnings)).toEqual(['APPLICATION_INVALIDATED']);
  });
});

describe('the picture', () => {
  it('is four subframes, each a quarter of the frame, which the actuator follows after its delay', async () => {
    const { projector, driver, apply } = await connected();
    await apply({ subframeDelay: { channel: 1, delayUs: 300 } });
    const { of } = recordEdges(projector);
    const startUs = projector.nowUs;
    const capture = await captureFrame(projector, HD);
    const times = (name, level) => of(name, level).map((timeUs) => Math.round(timeUs - startUs));
    expect(capture.layers.map(({ subframe }) => subframe)).toEqual([0, 1, 2, 3]);
    expect([times('ACTUATOR_X', true), times('ACTUATOR_X', false), times('ACTUATOR_Y', true)]).toEqual([
      [4167],
      [12500],
      [8633],
    ]);
    expect(await driver.read('sourceStatus')).toEqual({ source: 'external', state: 'locked' });
  });

  it('is not shifted at 240 Hz', async () => {
    const { projector } = await connected();
    const capture = await captureFrame(projector, HD, { fps: 240 });
    expect([capture.layers.length, levelsAt(capture, 9, 9), projector.violations]).toEqual([1, [10, 20, 30], []]);
  });

  it('follows a changing rate only with variable refresh', async () => {
    for (const enabled of [false, true]) {
      const { projector, apply } = await connected();
      await apply({ variableRefresh: { enabled }, pixelShift: { mode: 'off' } });
      await projector.sendFrame(HD, { fps: 120 });
      const capture = await captureFrame(projector, HD, { fps: 90 });
      expect(levelsAt(capture, 9, 9)).toEqual(enabled ? [10, 20, 30] : [0, 0, 0]);
      expect(codesOf(projector.violations)).toEqual(enabled ? [] : ['FRAME_RATE_CHANGED']);
    }
  });

  it('must fit the V-by-One lanes that the host set', async () => {
    const { projector, driver, apply } = await connected();
    await apply({ vByOne: { byteMode: '4', lanes: '1' }, pixelShift: { mode: 'off' } });
    await projector.sendFrame(HD);
    expect(codesOf(projector.violations)).toEqual(['LANE_CLOCK', 'LANE_RATE']);
    expect(await driver.read('systemStatus')).toMatchObject({ videoPortError: true });
  });

  it('changes only when the queued settings are executed', async () => {
    const { projector, driver, apply } = await connected();
    await apply({ pixelShift: { mode: 'off' } });
    await driver.write('displaySize', { width: 960, height: 540 });
    expect(levelsAt(await captureFrame(projector, HD), 9, 9)).toEqual([10, 20, 30]);
    expect(await driver.read('executeStatus')).toEqual({ state: 'pending' });
    await apply({});
    expect(levelsAt(await captureFrame(projector, HD), 9, 9)).toEqual([0, 0, 0]);
    await expect(apply({ displaySize: { width: 4000, height: 540 } })).rejects.toThrow(/execution failed/);
  });

  it('can be a solid field, a test pattern or a splash screen, frozen or behind the curtain', async () => {
    const flash = await createFlashImage({ device: 'dlp472tp', splashes: [flatFrame(16, 9, [0, 255, 0])] });
    const { projector, driver, apply } = await connected({ flash });
    const seen = async () => levelsAt(await captureStill(projector), 9, 9);
    await apply({ pixelShift: { mode: 'off' }, solidField: { red: 1023, green: 0, blue: 341 } });
    expect(await seen()).toEqual([255, 0, 85]);
    await apply({ testPattern: { kind: 7, foreground: 'yellow', background: 'blue', first: 2, second: 2 } });
    expect(await seen()).toEqual([255, 255, 0]);
    await apply({ freeze: { enabled: true }, splashSelect: { index: 0 } });
    expect(await seen()).toEqual([255, 255, 0]);
    await driver.write('freeze', { enabled: false });
    expect(await seen()).toEqual([0, 255, 0]);
    await driver.write('curtain', { enabled: true, color: 'magenta' });
    expect(await seen()).toEqual([255, 0, 255]);
    await driver.write('sequencer', { enabled: false });
    await projector.wait(FRAME_US);
    expect([projector.dmd.isParked, projector.violations]).toEqual([true, []]);
  });

  it('takes through `configure` the settings whose commands are not known', async () => {
    const { projector, apply } = await connected();
    await apply({ pixelShift: { mode: 'off' } });
    projector.configure({ colorMatrix: [0, 0, 1, 0, 1, 0, 1, 0, 0] });
    expect(levelsAt(await captureFrame(projector, HD), 9, 9)).toEqual([30, 20, 10]);
  });
});
