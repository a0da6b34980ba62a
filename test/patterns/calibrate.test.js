import { describe, expect, test } from 'vitest';
import { inverse, transform } from '../../src/common/matrix3.ts';
import { getDevice, positionToMirror } from '../../src/index.ts';
import { calibrate, decodeCaptures } from '../../src/patterns/index.ts';
import { cameraPoint } from '../../src/pipeline/geometry/calibration.ts';
import { scan, seeded } from './scenes.js';

const CAMERA = { width: 200, height: 130 };
const TILTED = [1.7, 0.12, 6, -0.1, 1.8, 14, 2e-4, -3e-4, 1];
const MIRRORED = [-1.7, 0.12, 180, 0.1, 1.8, 4, 2e-4, -3e-4, 1];

const project = (matrix, x, y) => transform(matrix, [x, y, 1]).map((value, _, all) => value / all[2]);
/** From a real camera pixel to where it would be with no distortion. `barrel` is the shift at the corners. */
function undistort(u, v, barrel) {
  const gain = 1 + (barrel * ((u - 100) ** 2 + (v - 65) ** 2)) / (100 ** 2 + 65 ** 2);
  return [100 + (u - 100) * gain, 65 + (v - 65) * gain];
}

/** What a Gray code would decode to. */
function decodedView(id, matrix, { strays = 0, barrel = 0, diamondShift } = {}) {
  const [device, back, random] = [getDevice(id), inverse(matrix), seeded(5)];
  const [columns, rows] = [0, 1].map(() => new Float32Array(CAMERA.width * CAMERA.height).fill(NaN));
  for (let i = 0; i < columns.length; i++) {
    const [x, y] = project(back, ...undistort(i % CAMERA.width, Math.floor(i / CAMERA.width), barrel));
    const isDiamond = device.grid === 'diamond';
    const position = isDiamond
      ? { x: (2 * x + 1) * Math.SQRT1_2, y: (y + 1) * Math.SQRT1_2 }
      : { x: x + 0.5, y: y + 0.5 };
    const stray = { column: Math.floor(random() * device.width), row: Math.floor(random() * device.height) };
    const mirror = random() < strays ? stray : positionToMirror(device, position, diamondShift);
    if (mirror) [columns[i], rows[i]] = [mirror.column, mirror.row];
  }
  return { ...CAMERA, columns, rows };
}

/** The largest error over the array, in camera pixels. */
function worstError(calibration, matrix, barrel = 0) {
  const { width, height } = getDevice(calibration.device);
  const errors = Array.from({ length: 81 }, (_, i) => {
    const [x, y] = [((i % 9) / 8) * (width - 1), (Math.floor(i / 9) / 8) * (height - 1)];
    const [found, truth] = [undistort(...cameraPoint(calibration, x, y), barrel), project(matrix, x, y)];
    return Math.hypot(found[0] - truth[0], found[1] - truth[1]);
  });
  return Math.max(...errors);
}

describe('calibrate', () => {
  test.each([
    ['a tilted view with 1% strays', TILTED, 0.01, []],
    ['a mirrored view', MIRRORED, 0.01, []],
    ['25% strays', TILTED, 0.25, [expect.stringMatching(/% of the pixels do not fit/)]],
  ])('fits a plain homography to %s', async (_, matrix, strays, expected) => {
    const { calibration, notices } = await calibrate(decodedView('100x60', matrix, { strays }), { device: '100x60' });
    expect(calibration).toMatchObject({ camera: CAMERA, distortion: null });
    expect(calibration.mirrorToCamera[8]).toBe(1);
    expect(worstError(calibration, matrix)).toBeLessThan(0.1);
    expect(calibration.residual.rmsPixels).toBeCloseTo(1.75 / Math.sqrt(6), 1);
    expect(calibration.residual.outlierCount / (200 * 130 * strays)).toBeCloseTo(1, 0);
    expect(notices).toEqual(expected);
  });

  test('corrects barrel distortion, and draws it when told not to', async () => {
    const view = decodedView('100x60', TILTED, { barrel: 0.05, strays: 0.01 });
    const corrected = await calibrate(view, { device: '100x60' });
    const plain = await calibrate(view, { device: '100x60', distortion: false });
    expect(worstError(corrected.calibration, TILTED, 0.05)).toBeLessThan(0.25);
    expect(worstError(plain.calibration, TILTED, 0.05)).toBeGreaterThan(1);
    const yellowCount = ({ picture }) => picture.data.filter((value) => value === 248).length;
    expect(yellowCount(plain)).toBeGreaterThan(2 * yellowCount(corrected));
  });

  test.each(['right', 'left'])(
    "finds a diamond array's true positions, with odd rows to the %s",
    async (diamondShift) => {
      const matrix = [4.4, 0.12, 6, -0.2, 2.2, 14, 2e-4, -3e-4, 1];
      const view = decodedView('40x50-diamond', matrix, { diamondShift });
      const { calibration, notices } = await calibrate(view, { device: '40x50-diamond' });
      expect(calibration.diamondShift).toBe(diamondShift);
      expect(notices).toHaveLength(diamondShift === 'left' ? 1 : 0);
      expect(worstError(calibration, matrix)).toBeLessThan(0.15);
    },
  );

  test('takes the result of decoding as it is', async () => {
    const sees = (u, v) => project(inverse(TILTED), u, v);
    const { description, captures } = await scan('phase-shift', { device: '40x24' }, { width: 84, height: 60, sees });
    const { calibration } = await calibrate(await decodeCaptures(description, captures));
    expect(worstError(calibration, TILTED)).toBeLessThan(0.1);
  });

  test('refuses what cannot be fitted', async () => {
    const view = decodedView('100x60', TILTED);
    const refusal = (decoded) => expect(calibrate(decoded, { device: '100x60' })).rejects;
    await refusal({ ...view, rows: null }).toThrow(/both columns and rows/);
    await refusal({ ...view, width: 10 }).toThrow(/must each hold 10x130/);
    await refusal({ ...view, valid: view.rows.map((_, i) => i % 200 === 90) }).toThrow(/along a line/);
    await refusal(decodedView('100x60', TILTED, { strays: 1 })).toThrow(/flat surface/);
  });
});
