import { expect, test } from 'vitest';
import { createDlpc347xDriver } from '../../../src/drivers/index.ts';
import { captureFrame, codesOf, grayFrame, levelsAt, poweredOn } from '../support.js';

async function board(device) {
  const projector = await poweredOn(device);
  return { projector, driver: createDlpc347xDriver(projector, { device }) };
}

test.each([
  ['dlp2010', 0x0f],
  ['dlp3010', 0x0b],
])("the %s's controller gives its own ID and least times", async (device, id) => {
  const { driver } = await board(device);
  expect([await driver.read('controllerId'), (await driver.read('systemStatus')).dual]).toEqual([{ id }, false]);
  const asked = { mode: 'internal', sequenceType: '8-bit-mono', exposureUs: 1676 };
  const least = { supported: false, minExposureUs: 1677, minPreDarkUs: 171, minPostDarkUs: 31 };
  expect(await driver.read('validateExposure', asked)).toMatchObject(least);
});

test('a single controller crops, places, flips and keystones its picture', async () => {
  const { projector, driver } = await board('dlp2010');
  const leftHalf = grayFrame(854, 480, (x) => (x < 427 ? 255 : 0));
  async function lit(row) {
    const capture = await captureFrame(projector, leftHalf);
    return [5, 300, 600, 853].map((column) => levelsAt(capture, column, row)[1] > 128);
  }
  await driver.write('rotatedOrientation', { shortAxisFlip: true });
  expect(await lit(240)).toEqual([false, false, true, true]);
  await driver.write('crop', { x: 0, y: 0, width: 427, height: 240 });
  expect(await lit(240)).toEqual([true, true, true, true]);
  await driver.write('keystone', { enabled: true, throwRatioCode: 256, offsetCode: 0 });
  await driver.write('keystonePitch', { angleCode: 20 * 256 });
  expect((await lit(240))[0]).toBe(false);
  await driver.write('keystone', { enabled: false, throwRatioCode: 256, offsetCode: 0 });
  const window = { x: 0, y: 0, width: 427, height: 240 };
  await driver.write('displayWindow', window);
  expect([await lit(100), await driver.read('displayWindow')]).toEqual([[true, true, false, false], window]);
  await driver.write('dmdBlocks', { first: 0, count: 1 });
  expect([projector.violations, codesOf(projector.warnings).at(-1)]).toEqual([[], 'NOT_MODELLED']);
});
