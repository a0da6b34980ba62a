import { describe, expect, it } from 'vitest';
import { createDlpc347xDriver, createDlpc8445Driver } from '../../../src/drivers/index.js';
import { createEngine, packFrame, unslice } from '../../../src/index.js';
import { tiltOptions } from '../../../src/model/controllers/keystone.js';
import { createFlashImage } from '../../../src/model/index.js';
import {
  ask,
  captureFrame,
  codesOf,
  flatFrame,
  grayFrame,
  levelsAt,
  poweredOn,
  recordEdges,
  send,
  showingVideo,
} from '../support.js';
import { lightCrafter, problemsOf } from './support.js';

const picture = { degamma: 'none', dither: 'none' };
const hd = (...color) => flatFrame(1280, 720, color);
const seen = async (projector, frame, options) => levelsAt(await captureFrame(projector, frame, options), 320, 180);
/** For a controller that shows a frame one late. */
const seenLate = (projector, ...sent) => projector.sendFrame(...sent).then(() => seen(projector, ...sent));

describe('the DLPC3479', () => {
  it("has the engine's keystone by command, and refuses one with no lens", async () => {
    const projector = await poweredOn({ device: 'dlp4710', picture });
    const driver = createDlpc347xDriver(projector);
    await driver.write('keystone', { enabled: true, throwRatioCode: 384, offsetCode: 256 });
    await driver.write('keystonePitch', { angleCode: 20 * 256 });
    const lens = { keystonePitch: 20, throwRatio: 1.5, lensOffset: 1 };
    const [{ data }] = await unslice(
      (await createEngine({ device: 'dlp4710', ...picture, ...lens })).convert(hd(255, 255, 255)),
    );
    const capture = await captureFrame(projector, hd(255, 255, 255));
    const row = Array.from({ length: 1920 }, (_, x) => levelsAt(capture, x, 540)[0]);
    expect(row).toEqual(row.map((_, x) => data[3 * (540 * 1920 + x)]));
    expect([row[0], row[960], problemsOf(projector)]).toEqual([0, 255, []]);
    await send(projector, '88 01 0000 0000');
    expect(problemsOf(projector)).toEqual(['COMMAND_VALUE']);
  });

  it('boosts more in a brighter room with automatic LABB, and reads back the gain in average level', async () => {
    const projector = await poweredOn({ device: 'dlp4710', picture });
    const frame = grayFrame(1280, 720, (x) => (x < 640 ? 40 : 120));
    await send(projector, '80 02 00');
    const results = [];
    for (const ambient of [0, 0.5, 1]) {
      projector.setAmbientLight(ambient);
      const { light } = (await captureFrame(projector, frame)).layers[0];
      const gain = (255 * light[1].reduce((sum, each) => sum + each)) / light[1].length / 80;
      expect(Math.abs((await ask(projector, '81', 3))[2] - 32 * gain)).toBeLessThan(1);
      results.push(gain);
    }
    expect([results[0].toFixed(2), results[1] > 1.05, results[2] > results[1]]).toEqual(['1.00', true, true]);
  });

  it.each([
    ['20', 64, 0.25],
    ['40', 128, 0.5],
    ['80', 255, 1],
  ])('with a CAIC gain of 0x%s shows 64 as %d, on %d of the current', async (gain, level, share) => {
    const projector = await poweredOn({ device: 'dlp4710', picture });
    const [nominal] = projector.leds.amperes;
    await send(projector, `84 00 ${gain} 00`, '50 01');
    expect(await seen(projector, hd(64, 64, 64))).toEqual([level, level, level]);
    expect(projector.leds.amperes[0] / nominal).toBeCloseTo(share, 2);
  });

  it("finds CAIC's current on the LEDs' curve", async () => {
    const projector = await poweredOn({ device: 'dlp4710', picture, ledCurve: [0, 3, 4] });
    await send(projector, '54 FF03 FF03 FF03', '50 01');
    await projector.sendFrame(hd(255, 191, 0));
    expect(projector.leds.amperes.slice(0, 2).map((amperes) => amperes.toFixed(1))).toEqual(['6.0', '3.0']);
  });
});

describe('the DLPC8445', () => {
  async function applied(settings) {
    const projector = await poweredOn({ device: 'dlp472tp', picture });
    const driver = createDlpc8445Driver(projector);
    for (const [name, values] of Object.entries({ pixelShift: { mode: 'off' }, ...settings }))
      await driver.write(name, values);
    await driver.write('executeDisplay');
    return { projector, driver };
  }

  it.each([
    [0, 20, 0],
    [0, 0, 10],
    [15, -25, 5],
    [-10, 0.01, 0],
  ])('at pitch %d, yaw %d and roll %d lights an upright 16:9 rectangle on the wall', (pitch, yaw, roll) => {
    const { keystoneCorners } = tiltOptions(
      { width: 1920, height: 1080 },
      { pitch, yaw, roll, throwRatio: 1.2, lensOffset: 1 },
      null,
    );
    const turned = (a, b, degrees) => {
      const angle = Math.atan2(a, b) + (degrees * Math.PI) / 180;
      return [Math.sin(angle), Math.cos(angle)].map((each) => each * Math.hypot(a, b));
    };
    const [a, b, c, d] = [0, 2, 4, 6].map((i) => {
      const [right, rolledUp] = turned(keystoneCorners[i] - 960, 1080 - keystoneCorners[i + 1], roll);
      const [up, ahead] = turned(rolledUp, 1.2 * 1920, pitch);
      const [across, depth] = turned(right, ahead, yaw);
      return { x: across / depth, y: up / depth };
    });
    for (const gap of [a.y - b.y, c.y - d.y, a.x - d.x, b.x - c.x, (b.x - a.x) / (a.y - d.y) - 16 / 9])
      expect(gap).toBeCloseTo(0, 6);
    expect(
      keystoneCorners.filter((edge, i) => edge < 1e-3 || edge > (i % 2 ? 1080 : 1920) - 1e-3).length,
    ).toBeGreaterThan(1);
  });

  it('turned to the right, shortens the right edge of its picture', async () => {
    const keystoneAngles = { pitch: 0, yaw: 20 * 256, roll: 0 };
    const { projector } = await applied({
      keystone: { enabled: true },
      optics: { throwRatio: 307, offset: 0 },
      keystoneAngles,
    });
    const capture = await captureFrame(projector, hd(255, 255, 255));
    const places = [
      [500, 90],
      [1800, 90],
      [1800, 540],
    ];
    expect([places.map((place) => levelsAt(capture, ...place)[0]), problemsOf(projector)]).toEqual([[255, 0, 255], []]);
  });

  it.each([
    [5, {}, ['SOURCE_FORMAT_MISMATCH']],
    [2, { pixelFormat: 'vbyone-mode1-rgb' }, ['SOURCE_FORMAT_MISMATCH']],
    [2, { pixelFormat: 'vbyone-mode2-rgb' }, []],
    [7, {}, ['NOT_MODELLED']],
  ])('with data map %d and an RGB source of %j reports %j', async (dataMap, timing, codes) => {
    const { projector, driver } = await applied({ vByOne: { byteMode: '4', lanes: '1', dataMap } });
    await projector.sendFrame(hd(1, 2, 3), timing);
    expect(problemsOf(projector)).toEqual(codes);
    expect((await driver.read('systemStatus')).videoPortError).toBe(projector.violations.length > 0);
  });

  it.each([
    [0, 0.5],
    [2, 0],
  ])('with data map %d shows half an 8-bit step as %d', async (dataMap, level) => {
    const { projector } = await applied({ vByOne: { byteMode: '4', lanes: '1', dataMap } });
    projector.configure({ dither: 'ordered' });
    const data = new Uint16Array(3 * 1280 * 720).fill(120);
    const [red] = (await captureFrame(projector, { data, width: 1280, height: 720, format: 'rgb48le' })).layers[0]
      .light;
    expect((255 * red.reduce((sum, each) => sum + each)) / red.length).toBeCloseTo(level, 1);
  });

  it('starts 3D with the eye that the host chose', async () => {
    const { projector } = await applied({ stereo: { enabled: true, rightEyeFirst: true } });
    const eyes = [];
    for (let i = 0; i < 2; i++)
      eyes.push(await projector.sendFrame(hd(0, 0, 0), { fps: 120 }).then(() => projector.signals.get('EYE_LEFT')));
    expect(eyes).toEqual([false, true]);
  });
});

describe('the DLPC2607', () => {
  const nhd = (...color) => flatFrame(640, 360, color);
  const pico = (options) => showingVideo({ device: 'dlp2000', picture, ...options });

  it('moves a colour by its CCA coefficients, while CCA is on', async () => {
    const projector = await pico();
    await send(projector, '5F 00000080', '61 00000040');
    expect(await seenLate(projector, nhd(200, 0, 0))).toEqual([100, 0, 50]);
    expect(await seenLate(projector, nhd(200, 200, 0))).toEqual([200, 200, 0]);
    await send(projector, '5E 00000000');
    expect(await seenLate(projector, nhd(200, 0, 0))).toEqual([200, 0, 0]);
    expect(problemsOf(projector)).toEqual(['ASSUMED']);
  });

  it('takes its gamma from the table in flash that is selected', async () => {
    const projector = await pico({
      flash: await createFlashImage({
        device: 'dlp2000',
        degammaTables: [
          [0, 65535],
          [0, 0, 65535],
        ],
      }),
    });
    projector.selectDegamma(1);
    expect(await seenLate(projector, nhd(255, 191, 100))).toEqual([255, 127, 0]);
    expect(() => projector.selectDegamma(2)).toThrow(/no degamma table 2/);
  });

  it('shows a source only when the sync polarities agree', async () => {
    const projector = await pico();
    expect(await seenLate(projector, nhd(9, 9, 9), { vsyncPolarity: 'low' })).toEqual([0, 0, 0]);
    await send(projector, 'AF 00000012');
    expect(await seenLate(projector, nhd(9, 9, 9), { vsyncPolarity: 'low', hsyncPolarity: 'high' })).toEqual([9, 9, 9]);
    expect(problemsOf(projector)).toEqual(['SYNC_POLARITY']);
    const { of } = recordEdges(projector);
    await projector.sendFrame(nhd(9, 9, 9));
    expect(of('VSYNC', true)[0] - of('VSYNC', false)[0]).toBe(50);
  });

  it.each([
    [null, [5, 2, 5], true],
    [null, [6, 2, 4], false],
    ['04', [6, 2, 4], true],
    ['04', [1, 2, 9], false],
  ])('with a line delay of %s takes porches of %j: %s', async (delay, verticalPorches, isLegal) => {
    const projector = await pico();
    if (delay) await send(projector, `23 000000${delay}`);
    await projector.sendFrame(nhd(0, 0, 0), { verticalPorches });
    expect(problemsOf(projector)).toEqual(isLegal ? [] : ['VSYNC_LINE_DELAY']);
  });
});

describe('the DLPC350', () => {
  const NATIVE = { picture: { ...picture, grid: 'native' } };
  const flat = (...color) => flatFrame(912, 1140, color);

  it('reorders the channels of the port that the swap names', async () => {
    const { projector, driver } = await lightCrafter([], NATIVE);
    const levels = [];
    for (const code of [0x80, 0, 1, 2, 3, 4, 5]) {
      await driver.write('channelSwap', { data: Uint8Array.of(code) });
      levels.push((await seenLate(projector, flat(1, 2, 3))).join(''));
    }
    expect([levels, problemsOf(projector)]).toEqual([['123', '213', '132', '321', '312', '123', '231'], []]);
  });

  it('decodes YCbCr once it is announced, and reports it until then', async () => {
    const { projector, driver } = await lightCrafter([], NATIVE);
    const frame = {
      ...flat(0, 0, 0),
      data: await packFrame(flat(200, 100, 50), { pixelFormat: 'yuyv422' }),
      format: 'yuyv422',
    };
    await driver.write('pixelFormat', { format: 'ycbcr422' });
    expect(await seenLate(projector, frame)).toEqual([200, 100, 50].map((level) => expect.closeTo(level, -0.6)));
    // Two pixels share their chroma on this bus.
    const stripes = await seenLate(projector, { ...flat(0, 0, 0), data: flat(255, 0, 0, 0, 0, 255).data });
    expect([Math.min(stripes[0], stripes[2]) > 80, problemsOf(projector)]).toEqual([true, []]);
    await driver.write('pixelFormat', { format: 'rgb' });
    await seenLate(projector, frame);
    expect(codesOf(projector.violations)).toEqual(['SOURCE_FORMAT_MISMATCH']);
  });

  it.each([
    [false, 0],
    [true, 0.5],
  ])('with `balanceWhenIdle` %s has stopped mirrors on for %d of the time, unlit', async (balanceWhenIdle, share) => {
    const { projector, driver } = await lightCrafter([], { balanceWhenIdle });
    await driver.write('displayMode', { mode: 'pattern' });
    projector.dmd.restartDutyCycle();
    const capture = await projector.camera.capture(100_000);
    const { leastOnShare, mostOnShare } = projector.dmd.dutyCycle();
    expect([leastOnShare, mostOnShare, levelsAt(capture, 5, 5)]).toEqual([share, share, [0, 0, 0]]);
  });
});
