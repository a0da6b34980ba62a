// Mistakes that users of DMD boards have reported in public. Each group is named for the symptom.
import { describe, expect, it } from 'vitest';
import {
  createEngine,
  devices,
  getDevice,
  mirrorToPosition,
  positionToMirror,
  renderPreview,
} from '../../src/index.ts';
import { generatePatterns, packPatterns } from '../../src/patterns/index.ts';
import { draw, expectSameBytes, flat, noise, quantized, unpacked } from '../sequences/support.js';
import { allLevels, areJoined, levelsOf, litMirrors, mirrorAt } from '../patterns/support.js';

const device = getDevice('60x100-diamond');

describe('squares project as rectangles on a diamond array', () => {
  const spanOf = (values) => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));

  it.each([
    ['square', (x, y) => Math.max(Math.abs(x), Math.abs(y)) < 100],
    ['circle', (x, y) => Math.hypot(x, y) < 100],
  ])('a %s keeps its proportions to within a mirror, and the preview shows them', async (_, isInside) => {
    const engine = await createEngine({ device: 'dlp4500', mode: 'pattern', fit: 'contain' });
    const result = engine.convert(draw('1280x800', (x, y) => (isInside(x - 639.5, y - 399.5) ? 255 : 0)));
    const positions = litMirrors(result, levelsOf(result)).map((mirror) => mirrorToPosition('dlp4500', mirror));
    const [width, height] = ['x', 'y'].map((axis) => spanOf(positions.map((position) => position[axis])));
    expect(Math.abs(width - height)).toBeLessThanOrEqual(1);
    expect(width).toBeCloseTo(200, -1);

    const preview = await renderPreview(result, engine.options);
    const step = preview.data.length / (preview.width * preview.height);
    const lit = litMirrors(
      preview,
      preview.data.filter((_, i) => i % step === 0).map((light) => light >> 7),
    );
    expect(spanOf(lit.map(({ column }) => column)) / spanOf(lit.map(({ row }) => row))).toBeCloseTo(1, 1);
  });
});

describe("a line along the mirrors' diagonal comes out as a staircase", () => {
  it('the native grid maps pixel to mirror untouched', async () => {
    const picture = noise(device.id, 1);
    const engine = await createEngine({ device: device.id, mode: 'pattern', depth: 8, grid: 'native' });
    expectSameBytes(levelsOf(engine.convert(picture)), picture.data);
  });

  it.each(['right', 'left'])('a 45-degree line is one unbroken chain (odd rows %s)', async (diamondShift) => {
    const options = {
      device: device.id,
      grid: 'rotated',
      diamondShift,
      period: 2 * 59 + 1,
      duty: 0.005,
      angle: 90,
      steps: 119,
    };
    const chain = litMirrors(device, levelsOf((await generatePatterns('stripes', options)).planes(55)));
    expect(chain).toHaveLength(100);
    expect(chain.slice(1).every((mirror, i) => areJoined(device, chain[i], mirror, diamondShift))).toBe(true);
    for (const mirror of chain) {
      expect(positionToMirror(device, mirrorToPosition(device, mirror, diamondShift), diamondShift)).toEqual(mirror);
    }
  });
});

describe('enlarged random masks average to a fence', () => {
  it.each(['upright', 'rotated'])(
    '%s: an enlarged mask gives each mirror to one cell, and sums flat with its inverse',
    async (grid) => {
      const masks = await allLevels('random', { device: device.id, grid, cell: 4, count: 40, inverse: true });
      const cells = new Map();
      for (let i = 0; i < masks[0].length; i++) {
        const { column, row } = mirrorAt(device, i);
        const { x, y } = mirrorToPosition(device, { column, row });
        const place = grid === 'upright' ? [x, y] : [59 - column + Math.floor(row / 2), column + Math.ceil(row / 2)];
        const cell = place.map((at) => Math.floor(at / 4)).join();
        const history = masks.map((mask) => mask[i]).join('');
        expect(history).toMatch(/^(01|10)+$/);
        expect(cells.get(cell) ?? history).toBe(history);
        cells.set(cell, history);
      }
      expect(new Set(cells.values()).size).toBe(cells.size);
    },
  );

  it('a mask that convert enlarges stays binary, and sums flat with its inverse', async () => {
    const mask = { ...flat('12x10', 0), data: quantized(noise('12x10', 3), 1) };
    const [lit, inverse] = await Promise.all(
      [mask, { ...mask, data: mask.data.map((grey) => 255 - grey) }].map(async (picture) =>
        levelsOf(
          (await createEngine({ device: device.id, mode: 'pattern', depth: 8, fit: 'stretch' })).convert(picture),
        ),
      ),
    );
    expect(new Set(lit)).toEqual(new Set([0, 255]));
    expect(lit.every((level, i) => level + inverse[i] === 255)).toBe(true);
  });
});

describe('a layer that is exported and imported comes back mirrored', () => {
  const FLIPS = ['none', 'horizontal', 'vertical', 'both'];

  it.each(devices.map(({ id }) => id))(
    'an asymmetric figure survives pack and unpack on %s with every flip, which the manifest records',
    async (id) => {
      const figure = draw(id, (x, y) => ((x < 9 && y < 200) || (x < 101 && y < 7) ? 255 : 0));
      const format = { dlp4500: 'splash', dlp6500: 'erle', dlp9000: 'erle' }[id] ?? 'bmp';
      for (const flip of FLIPS) {
        const packed = await packPatterns([figure], { device: id, format, flip });
        expect(packed.manifest.flip).toBe(flip);
        expectSameBytes((await unpacked(packed))[0].data, figure.data);
      }
    },
  );
});

describe('gratings diffract to different spacings at different angles', () => {
  it.each([0, 30, 60, 90, 120])(
    'a period in micrometres is the same at %i degrees on a diamond array',
    async (angle) => {
      const device = getDevice('dlp3000');
      const [levels] = await allLevels('stripes', { device: device.id, periodUm: 100, angle });
      const strength = (periodUm) => {
        // From the datasheet's steps alone: 10.8 µm a column, 5.4 µm a row, and 5.4 µm between odd and even rows.
        const [kx, ky] = [Math.cos, Math.sin].map((f) => (2 * Math.PI * f((angle * Math.PI) / 180)) / periodUm);
        let [real, imaginary] = [0, 0];
        levels.forEach((on, i) => {
          const row = Math.floor(i / device.width);
          const phase = kx * (10.8 * (i % device.width) + 5.4 * (row % 2)) + ky * 5.4 * row;
          real += on * Math.cos(phase);
          imaginary += on * Math.sin(phase);
        });
        return Math.hypot(real, imaginary) / levels.length;
      };
      expect(strength(100)).toBeCloseTo(1 / Math.PI, 2);
      expect(strength(103)).toBeLessThan(0.07);
    },
  );
});
