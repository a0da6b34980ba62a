import { describe, expect, it } from 'vitest';
import { createProjector } from '../../../src/model/index.js';
import { nominalDutyCycle } from '../../../src/patterns/index.js';
import { codesOf, flatFrame, levelsAt, poweredOn, recordEdges, send } from '../support.js';

const LOGIC = { dlp4710: { VDD: 1.8, VDDI: 1.8 }, dlp4500: { VCC: 2.5, VREF: 1.9 } };
const CORNER = { column: 0, row: 0 };

/** Each step is a change of rails, or microseconds to wait. */
async function violationsOf(device, ...steps) {
  const projector = await createProjector({ device });
  for (const step of steps) await (typeof step === 'number' ? projector.wait(step) : projector.dmd.setSupplies(step));
  return codesOf(projector.violations);
}

describe("the DMD's supplies", () => {
  const up = [LOGIC.dlp4710, { VOFFSET: 10 }, 2000, { VBIAS: 18, VRESET: -14 }];

  it.each([
    ['dlp4710', [...up, { VBIAS: 4, VRESET: -4, VOFFSET: 4 }, { VDD: 0, VDDI: 0 }], []],
    ['dlp4710', [{ VOFFSET: 10 }], ['DMD_SUPPLY_ORDER']],
    ['dlp4710', [...up, { VBIAS: 0, VOFFSET: 0 }, { VDD: 0, VDDI: 0 }], ['DMD_SUPPLY_ORDER']],
    ['dlp4710', [{ VDD: 1.8 }], ['DMD_SUPPLY_DELTA']],
    ['dlp4710', [...up, { VOFFSET: 7.5 }], []],
    ['dlp4710', [...up, { VOFFSET: 7.4 }], ['DMD_SUPPLY_DELTA']],
    ['dlp4710', [...up, { VRESET: -15.1 }], ['DMD_SUPPLY_RANGE', 'DMD_SUPPLY_DELTA']],
    ['dlp4710', [LOGIC.dlp4710, { VOFFSET: 10 }, 1999, { VBIAS: 18 }], ['DMD_SUPPLY_DELAY']],
    ['dlp4500', [LOGIC.dlp4500, { VOFFSET: 8.5, VBIAS: 16, VRESET: -10 }], []],
    ['dlp4500', [LOGIC.dlp4500, { VBIAS: 16 }], ['DMD_SUPPLY_DELTA']],
    ['dlp4500', [{ VCC: 2.5 }, { VRESET: -10 }], ['DMD_SUPPLY_ORDER']],
  ])('of the %s, set as %j, break %j', async (device, steps, codes) => {
    expect(await violationsOf(device, ...steps)).toEqual(codes);
  });
});

describe('the mirrors', () => {
  it('keep their state while the next plane is loaded, and change at the reset pulse', async () => {
    const projector = await poweredOn({ device: 'dlp4710', picture: { degamma: 'none' } });
    const { dmd } = projector;
    const states = [];
    projector.signals.listen(({ name, level }) => {
      if (name === 'DMD_RESET' && !level) states.push([dmd.mirrorAt(CORNER), dmd.cellAt(CORNER)]);
    });
    const { of } = recordEdges(projector);
    await projector.sendFrame(flatFrame(1920, 1080, [0b0110, 0, 0]));
    expect(states.slice(0, 4).join(' ')).toBe('off,true on,true on,false off,false');
    const resets = of('DMD_RESET', true);
    expect(resets).toHaveLength(24);
    expect(dmd.loadUs).toBeCloseTo((1920 * 1080) / (16 * 1064), 6);
    expect(Math.min(...resets.slice(1).map((timeUs, i) => timeUs - resets[i]))).toBeCloseTo(dmd.loadUs, 3);
  });

  it('of the border stay off under a white picture', async () => {
    const projector = await poweredOn('dlp4710');
    projector.holdFrame(flatFrame(1920, 1080, [255, 255, 255]));
    await projector.wait(1000);
    const states = [-1, 0, 1919, 1920].map((column) => projector.dmd.mirrorAt({ column, row: 0 }));
    expect([projector.dmd.borderMirrors, states]).toEqual([20, ['off', 'on', 'on', 'off']]);
  });
});

describe('the landed duty cycle', () => {
  /** Red, green and blue in percent, and the datasheets' on-time for colour cycles of 50, 20 and 30%. */
  // prettier-ignore
  const COLOR_TABLE = [
    [0, 0, 0, 0], [100, 0, 0, 50], [0, 100, 0, 20], [0, 0, 100, 30], [12, 0, 0, 6], [0, 35, 0, 7], [0, 0, 60, 18],
    [100, 100, 0, 70], [0, 100, 100, 50], [100, 0, 100, 80], [12, 35, 0, 13], [0, 35, 60, 25], [12, 0, 60, 24],
    [100, 100, 100, 100],
  ];
  const GREY_TABLE = Array.from({ length: 11 }, (_, i) => Array(4).fill(10 * i));
  const ROWS = [...GREY_TABLE, ...COLOR_TABLE];
  const colorShares = [50, 20, 30];

  it("is nominally that of the datasheets' two tables", () => {
    for (const [red, green, blue, percent] of ROWS) {
      expect(100 * nominalDutyCycle([red / 100, green / 100, blue / 100], colorShares)).toBeCloseTo(percent, 9);
    }
  });

  it('is simulated as in those tables, but for the time that short bits wait for the next load', async () => {
    // The tables' shares are those that make white, so these LEDs' luminances are sRGB's over their shares.
    const ledLuminances = [0.2126, 0.7152, 0.0722].map((luminance, led) => luminance / colorShares[led]);
    const picture = { degamma: 'none', dither: 'none', colorShares, ledLuminances };
    const projector = await poweredOn({ device: 'dlp4710', picture });
    const frame = flatFrame(1920, 1080, [0, 0, 0]);
    frame.data.set(ROWS.flatMap((row) => row.slice(0, 3).map((percent) => Math.round(2.55 * percent))));
    await projector.sendFrame(frame);
    const { onShare } = projector.dmd.dutyCycle();
    const errors = ROWS.map((row, i) => Math.abs(100 * onShare[i] - row[3]));
    expect(Math.max(...errors)).toBeLessThan(4);
    expect([onShare[0], onShare[10]].map((share) => +share.toFixed(5))).toEqual([0, 1]);
  });

  it('counts lopsided mirrors, and draws them blue and red', async () => {
    const projector = await poweredOn({ device: 'dlp4710', picture: { degamma: 'none' } });
    const frame = flatFrame(1920, 1080, [128, 128, 128]);
    frame.data.set([0, 0, 0, 255, 255, 255]);
    await projector.sendFrame(frame);
    const dutyCycle = projector.dmd.dutyCycle();
    expect(dutyCycle).toMatchObject({ lopsidedMirrors: 2, leastOnShare: 0, mostOnShare: expect.closeTo(1, 5) });
    const { data } = await dutyCycle.toHeatMap();
    const redOverBlue = [0, 1, 2].map((mirror) => Math.round((data[3 * mirror] - data[3 * mirror + 2]) / 150) + 0);
    expect(redOverBlue).toEqual([-1, 1, 0]);
  });

  it('is even in standby', async () => {
    const projector = await poweredOn('dlp4710');
    await send(projector, '05 FF');
    projector.dmd.restartDutyCycle();
    expect(levelsAt(await projector.camera.capture(1e6), 0, 0)).toEqual([0, 0, 0]);
    expect(projector.dmd.dutyCycle().onShare[0]).toBe(0.5);
  });
});
