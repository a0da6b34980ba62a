import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createEngine, encodePng, getDevice } from '../../src/index.ts';
import { convertFiles, packFiles, readCalibration } from '../../src/node/index.ts';
import { cameraPoint } from '../../src/pipeline/geometry/calibration.ts';
import { levelsOf, mapPixels, sum } from '../patterns/support.js';
import { scratchFolder } from '../support/environment.js';

const STORED = new URL('../fixtures/version-2/calibration/cal.json', import.meta.url);
const CAMERA = { width: 90, height: 70 };
const BARREL = {
  center: [45, 35],
  halfSize: [40, 30],
  degree: 2,
  x: [0.1, 1, 2, 0, -1, 0.5],
  y: [0, 0.3, 1, -2, 0, 1],
};
const calibrationOf = (device, more) => ({
  ...{ format: 'micromirror-calibration', version: 1, device, camera: CAMERA },
  ...{ mirrorToCamera: [-1.713, 0.21, 80.3, 0.17, 1.9, -4.1, 1e-3, -2e-3, 1], ...more },
});
const picture = (size, value, Type = Uint8Array) => ({
  ...{ width: size.width, height: size.height, format: Type === Uint8Array ? 'gray' : 'gray16le' },
  data: mapPixels(size, value, Type),
});
const aim = async (frame, options) =>
  (await createEngine({ mode: 'pattern', calibration: calibrationOf('40x30'), ...options })).convert(frame);

function plainAim({ width, height, data }, calibration, { x = 0, y = 0, binning = 1 } = {}) {
  const device = getDevice(calibration.device);
  const shiftOf = (row) =>
    device.grid === 'diamond' && row % 2 === Number(calibration.diamondShift !== 'left') ? 0.5 : 0;
  const sampleAt = (column, row) => {
    const [u, v] = cameraPoint(calibration, column + shiftOf(row), row);
    const [i, j] = [u - x, v - y].map((each) => Math.floor((each + 0.5) / binning));
    return i >= 0 && j >= 0 && i < width && j < height ? data[j * width + i] : 0;
  };
  return mapPixels(device, sampleAt, Uint16Array);
}

describe('aiming', () => {
  test('each mirror shows the camera pixel nearest to its true position', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 70 }),
        fc.constantFrom([''], ['-diamond', 'right'], ['-diamond', 'left']),
        fc.constantFrom(null, BARREL),
        fc.record({ x: fc.nat(9), y: fc.nat(9), binning: fc.constantFrom(1, 2, 3) }),
        async (width, [suffix, diamondShift], distortion, view) => {
          const calibration = calibrationOf(`${width}x33${suffix}`, { diamondShift, distortion });
          const frame = picture({ width: 78 / view.binning, height: 60 / view.binning }, (x, y) => 7 * x + 31 * y);
          const cameraCrop = { x: view.x, y: view.y, width: 78, height: 60 };
          const result = await aim(frame, { calibration, cameraCrop, cameraBinning: view.binning, depth: 8 });
          expect([...levelsOf(result)]).toEqual([...plainAim(frame, calibration, view)]);
        },
      ),
      { numRuns: 25 },
    ));

  test('a 16-bit label image with threshold 0 lights every label', async () => {
    const labels = picture(
      CAMERA,
      (x, y) => (y > 20 && y < 40 && x > 30 && x < 60 ? [1, 2, 256][x % 3] : 0),
      Uint16Array,
    );
    const result = await aim(labels, { threshold: 0 });
    expect([...levelsOf(result)]).toEqual(Array.from(plainAim(labels, calibrationOf('40x30')), Math.sign));
    expect(result.notices).toEqual([]);
  });

  test.each([
    [[[40, 30]], []],
    [[[2, 66]], [/^The whole mask lies off the array/]],
    [
      [
        [88, 30],
        [40, 30],
      ],
      [/^Part of the mask lies off the array/],
    ],
  ])('spots at %j draw the notices %s', async (spots, expected) => {
    const mask = picture(CAMERA, (x, y) => 255 * spots.some(([u, v]) => Math.hypot(x - u, y - v) < 3));
    for (const invert of [false, true]) {
      expect((await aim(mask, { invert })).notices).toEqual(expected.map((each) => expect.stringMatching(each)));
    }
  });

  test.each([
    [{}, /45x35, but the calibrated camera's is 90x70.*`cameraCrop` and `cameraBinning`/],
    [{ cameraBinning: 3 }, /30x23 with this crop/],
    [{ cameraCrop: { x: 50, y: 0, width: 45, height: 35 } }, /reaches outside/],
    [{ device: '40x30-diamond' }, /is for 40x30, a square array/],
    [{ fit: 'cover' }, /Leave out `fit`/],
    [{ calibration: calibrationOf('40x30', { version: 2 }) }, /version 2/],
    [{ calibration: calibrationOf('40x30', { mirrorToCamera: [1, 2] }) }, /"mirrorToCamera" must be 9 numbers/],
    [{ calibration: calibrationOf('40x30', { distortion: { ...BARREL, degree: 3 } }) }, /"distortion.x"/],
  ])('refuses %j', async (options, message) => {
    await expect(
      aim(
        picture({ width: 45, height: 35 }, () => 0),
        options,
      ),
    ).rejects.toThrow(message);
  });
});

test('a stored calibration aims convert and pack, and a changed one is not resumed', async () => {
  const cwd = scratchFolder();
  const [file, mask, out] = ['cal.json', 'mask.png', 'planes'].map((name) => join(cwd, name));
  cpSync(STORED, file);
  const calibration = await readCalibration(file);
  // The fixture's camera sees mirror (32, 24) at this pixel.
  const frame = picture(calibration.camera, (x, y) => 255 * (Math.hypot(x - 80, y - 60) < 1.2));
  writeFileSync(mask, await encodePng(frame));
  const options = { mode: 'pattern', calibration: file, out, workers: 0 };
  const { manifest } = await convertFiles([mask], options);
  expect(manifest.options.calibration).toEqual(calibration);
  const plane = readFileSync(join(out, '000000.bin'));
  expect([plane[24 * 8 + 4], sum(plane)]).toEqual([0x80, 0x80]);

  const { files } = await packFiles([mask], { calibration: file, format: 'alp', out: join(cwd, 'board') });
  const again = await packFiles([out], { format: 'alp', out: join(cwd, 'again') });
  expect([...files.values()]).toEqual([...again.files.values()]);

  writeFileSync(file, JSON.stringify({ ...calibration, distortion: null }));
  await expect(convertFiles([mask], { ...options, resume: true })).rejects.toThrow(/`calibration`/);
});
