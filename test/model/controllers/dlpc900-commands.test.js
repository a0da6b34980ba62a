import { describe, expect, test } from 'vitest';
import { ask, codesOf, flatFrame } from '../support.js';
import { board, definition, errorOf, IMAGE, loaded, pattern } from './dlpc900-support.js';
import { problemsOf } from './support.js';

async function sendImage(driver, image, file) {
  await driver.write('beginPrimaryImage', { image, byteLength: file.length });
  for (let start = 0; start < file.length; start += 504) {
    const data = file.subarray(start, start + 504);
    await driver.write('primaryImageChunk', { byteLength: data.length, data });
  }
  return (await driver.read('lastError')).code;
}

const START = { action: 'start' };

test("has the guide's settings after a reset", async () => {
  const { projector, driver } = await loaded([pattern(0)]);
  await driver.write('power', { mode: 'reset' });
  await projector.wait(1e6);
  const read = {};
  for (const name of ['displayMode', 'receiver', 'triggerIn1', 'sequence', 'leastExposures', 'dmdType']) {
    Object.assign(read, await driver.read(name));
  }
  expect(read).toMatchObject({ mode: 'pre-stored', input: 'off', delayUs: 105, entryCount: 0, depth1: 94, code: 5 });
  expect([projector.dmd.supplyVolts, problemsOf(projector)]).toEqual([{}, []]);
  expect(() => projector.dmd.setSupplies({ VBIAS: 16 })).toThrow(/unknown/);
});

test('repeats the flags and the sequence byte, and sets bit 5 on failure', async () => {
  const { projector, driver } = await board();
  expect((await ask(projector, 'C0 07 0200 1B1A', 64)).slice(0, 5)).toEqual([0xc0, 7, 1, 0, 1]);
  expect((await ask(projector, '40 08 0200 7777', 64)).slice(0, 2)).toEqual([0x60, 8]);
  expect(await driver.read('lastError')).toEqual({ code: 3 });
  expect(Buffer.from((await driver.read('lastErrorText')).text).toString()).toMatch(/0x7777/);
});

test('gives each bad command its error code', async () => {
  const { driver } = await loaded([pattern(0)]);
  for (const [code, name, values] of [
    [5, 'receiver', { input: 'hdmi' }],
    [5, 'displayMode', { mode: 'video-pattern' }],
    [5, 'beginSecondaryImage', { image: 0, byteLength: 99 }],
    [10, 'definePattern', definition(0, { depth: 8, bitPosition: 17, exposureUs: 9000 })],
    [12, 'definePattern', definition(0, { darkUs: 93 })],
    [13, 'triggerOut2', { riseDelayUs: 10, fallDelayUs: 0 }],
    [14, 'definePattern', definition(0, { depth: 2, exposureUs: 274 })],
    [15, 'definePattern', definition(960)],
    [16, 'definePattern', definition(0, { depth: 10, exposureUs: 20_000 })],
    [16, 'sequence', { entryCount: 2, repeatCount: 0 }],
    [17, 'definePattern', definition(0, { image: 18 })],
    [0, 'definePattern', definition(0, { depth: 2, exposureUs: 275, darkUs: 94 })],
    [0, 'patternControl', START],
    [5, 'sequence', { entryCount: 1, repeatCount: 0 }],
    [5, 'displayMode', { mode: 'video' }],
    [5, 'park', { enabled: true }],
  ]) {
    expect([name, values, await errorOf(driver, name, values)]).toEqual([name, values, code]);
  }
});

describe('images', () => {
  test('are refused if they are damaged or of another size', async () => {
    const { driver } = await loaded([pattern(0)]);
    expect(await sendImage(driver, 0, IMAGE.with(25, 7))).toBe(9);
    expect(await sendImage(driver, 0, IMAGE.subarray(0, -9))).toBe(6);
    expect(await errorOf(driver, 'patternControl', START)).toBe(7);
    const other = await board('dlp6500');
    await other.driver.write('displayMode', { mode: 'on-the-fly' });
    expect(await sendImage(other.driver, 0, IMAGE)).toBe(6);
    expect(other.projector.violations[0].message).toMatch(/1024x768, and must be 1920x1080/);
  });

  test('must go from the highest index down, and again when the layout changes', async () => {
    const { projector, driver } = await loaded([pattern(0)]);
    await driver.write('definePattern', definition(1, { image: 1 }));
    await driver.write('sequence', { entryCount: 2, repeatCount: 0 });
    await errorOf(driver, 'patternControl', START);
    for (const image of [0, 1]) await sendImage(driver, image, IMAGE);
    await errorOf(driver, 'patternControl', START);
    await sendImage(driver, 0, IMAGE);
    await driver.startPatterns();
    expect(projector.violations.map(({ message }) => message).join('\n')).toMatch(
      /^.*sent again.*\n.*highest index.*$/,
    );
  });
});

describe('power', () => {
  test('idle exercises the mirrors in the dark, for at least 3 s, and bars a start', async () => {
    const { projector, driver } = await loaded([pattern(0)]);
    await driver.setIdle(true);
    projector.dmd.restartDutyCycle();
    expect(await errorOf(driver, 'patternControl', START)).toBe(5);
    expect([projector.dmd.dutyCycle().mostOnShare, projector.leds.select]).toEqual([0.5, 0]);
    for (const enabled of [false, true, false]) await driver.write('idle', { enabled });
    expect(codesOf(projector.violations)).toEqual(['COMMAND_REFUSED', 'IDLE_TOO_SHORT']);
  });

  test('standby parks after two minutes, takes only the return, and must come before the power goes', async () => {
    const { projector, driver } = await board();
    await driver.setStandby(true);
    await projector.wait(119e6);
    expect([projector.dmd.isParked, await errorOf(driver, 'displayMode', { mode: 'video' })]).toEqual([false, 5]);
    await projector.wait(1e6);
    expect((await driver.read('mainStatus')).parked).toBe(true);
    await driver.setStandby(false);
    expect(projector.dmd.isParked).toBe(false);
    projector.cutPower();
    expect(codesOf(projector.violations)).toEqual(['COMMAND_REFUSED', 'NO_STANDBY']);
  });

  test('an unpark needs the table to be set up again', async () => {
    const { driver } = await loaded([pattern(0)]);
    for (const enabled of [true, false]) await driver.write('park', { enabled });
    expect(await errorOf(driver, 'patternControl', START)).toBe(7);
    await driver.write('sequence', { entryCount: 1, repeatCount: 0 });
    expect(await errorOf(driver, 'patternControl', START)).toBe(0);
  });
});

test('a pair does not lock to a source of another size', async () => {
  const { projector, driver } = await board('dlp500yx');
  await driver.write('displayMode', { mode: 'video' });
  await driver.write('receiver', { input: 'hdmi' });
  await projector.sendFrame(flatFrame(64, 48, [9, 9, 9]));
  expect([(await driver.read('mainStatus')).sourceLocked, problemsOf(projector)]).toEqual([false, ['SOURCE_SIZE']]);
  expect((await driver.read('hardwareStatus')).secondaryReady).toBe(true);
});
