import { describe, expect, it } from 'vitest';
import { createProjector } from '../../src/model/index.js';
import { checkFiles } from '../../src/node/index.js';
import { checkVideoTiming } from '../../src/patterns/index.js';
import { codesOf, grayFrame, poweredOn, send } from './support.js';

const brokenOf = ({ findings }) => findings.filter(({ status }) => status === 'broken');
const check = (device, options) =>
  brokenOf(checkVideoTiming({ device, size: { width: 1920, height: 1080 }, ...options }));

describe('a video source', () => {
  it('needs three clocks for a pixel of serial RGB, and two for serial 4:2:2', async () => {
    const report = await checkFiles([], {
      device: 'dlp4710',
      size: { width: 1920, height: 1080 },
      pixelFormat: 'serial-rgb888',
    });
    expect(brokenOf(report)).toMatchObject([{ code: 'pixel-clock', value: expect.closeTo(379, 0), limit: 155 }]);
    expect(check('dlp4710', { size: { width: 1280, height: 720 }, pixelFormat: 'serial-ycbcr422' })).toEqual([]);
  });

  it('is held to the narrow bus that the host announced', async () => {
    const projector = await poweredOn({ device: 'dlp4710', picture: { color: 'mono', depth: 1 } });
    await send(projector, '07 42');
    await projector.sendFrame(grayFrame(1920, 1080, () => 0));
    expect(projector.violations).toMatchObject([
      { code: 'PIXEL_CLOCK', message: expect.stringMatching(/378.8.* 155 /) },
    ]);
  });

  it.each([
    ['dlp4710', [10, 4, 0], []],
    ['dlp4710', [13, 1, 0], ['source-porch']],
    ['dlp4710', [12, 1, 1], []],
    ['dlp472tp', [26, 4, 0], ['source-porch']],
  ])('of a %s with vertical porches %j breaks %j', (device, verticalPorches, codes) => {
    expect(codesOf(check(device, { verticalPorches }))).toEqual(codes);
  });

  it("is refused as BT.656 by the DLPC3479, with its datasheet's two statements", async () => {
    const projector = await poweredOn('dlp4710');
    await send(projector, '07 A0');
    for (const [{ message }] of [projector.violations, check('dlp4710', { pixelFormat: 'bt656' })]) {
      expect(message).toMatch(/features names BT.656, but its table 7-1/);
    }
  });

  it('must be of the kind of port that the controller has', () => {
    expect(codesOf(check('dlp472tp', { pixelFormat: 'pdata-rgb888' }))).toEqual(['source-format']);
    expect(codesOf(check('dlp472tp', { pixelFormat: 'vbyone-mode3', byteMode: 3 }))).toEqual(['source-format']);
  });
});

describe('power', () => {
  it.each([
    [3000, ['PROJ_ON_TOO_SHORT', 'PROJ_ON_DURING_BOOT']],
    [250_000, ['PROJ_ON_DURING_BOOT']],
    [500_000, []],
  ])("a DLPC3479's PROJ_ON that falls after %d µs breaks %j", async (highUs, codes) => {
    const projector = await createProjector({ device: 'dlp4710' });
    projector.setInput('PROJ_ON', true);
    await projector.wait(highUs);
    await projector.powerOff();
    expect(codesOf(projector.violations)).toEqual(codes);
  });

  it.each([
    [50_000, ['RESETZ_TOO_SHORT']],
    [100_000, []],
  ])("a DLPC8445's supply that dips for %d µs breaks %j, with PROJ_ON high throughout", async (dipUs, codes) => {
    const projector = await poweredOn('dlp472tp');
    projector.cutPower();
    await projector.wait(dipUs);
    projector.setSupplyVolts(12);
    await projector.wait(10_000);
    expect(codesOf(projector.violations)).toEqual(codes);
  });

  it("a DLPC8445's PROJ_ON has the 200 ms of its pin table, and `powerOn` keeps both times", async () => {
    const projector = await poweredOn('dlp472tp');
    projector.cutPower();
    await projector.powerOn();
    await projector.powerOff();
    await projector.wait(150_000);
    projector.setInput('PROJ_ON', true);
    await projector.wait(10_000);
    expect(projector.violations).toMatchObject([
      { code: 'PROJ_ON_TOO_SOON', message: expect.stringContaining('200000') },
    ]);
  });

  it.each([{ VRESET: 14 }, { VOFFSET: -10 }, { VDD: -1.8 }])('a supply of %j has the wrong sign', async (volts) => {
    const projector = await poweredOn('dlp4710');
    projector.dmd.setSupplies(volts);
    expect(codesOf(projector.violations)).toContain('DMD_SUPPLY_RANGE');
  });
});
