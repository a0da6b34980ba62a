import { describe, expect, test } from 'vitest';
import { getDevice, mirrorToPosition } from '../../src/index.ts';
import { generatePatterns } from '../../src/patterns/index.ts';
import { allLevels, areJoined, firstDifference, levelsOf, litMirrors, mapPixels, sum } from './support.js';

describe('diamond arrays', () => {
  const device = getDevice('60x100-diamond');

  test.each([
    ['right', 0],
    ['left', 1],
  ])('the test figure has one joined chain if odd rows sit %s', async (shift, joined) => {
    const dlp3000 = getDevice('dlp3000');
    const [levels] = await allLevels('diamond-test', { device: dlp3000.id });
    const lowerHalf = litMirrors(dlp3000, levels).filter(({ row }) => row >= dlp3000.height / 2);
    const chains = [0, 1].map((side) => lowerHalf.filter(({ column }) => Number(column > dlp3000.width / 2) === side));
    const isJoined = (chain) => chain.slice(1).every((mirror, i) => areJoined(dlp3000, chain[i], mirror, shift));
    expect(chains.map((chain) => chain.length > 100 && isJoined(chain))).toEqual([joined === 0, joined === 1]);
  });

  test('a dot is round and a checkerboard square', async () => {
    const [dot] = await allLevels('dots', { device: device.id, period: 200, diameter: 40 });
    const positions = litMirrors(device, dot).map((mirror) => mirrorToPosition(device, mirror));
    for (const axis of ['x', 'y']) {
      const along = positions.map((position) => position[axis]);
      expect(Math.abs(Math.max(...along) - Math.min(...along) - 40)).toBeLessThan(1);
    }
    expect(positions.length / (Math.PI * 20 ** 2)).toBeCloseTo(1, 1);

    const [board] = await allLevels('checkerboard', { device: device.id, cell: 10 });
    const square = (column, row) => {
      const { x, y } = mirrorToPosition(device, { column, row });
      return (Math.floor(x / 10) + Math.floor(y / 10) + 1) % 2;
    };
    expect(firstDifference(board, mapPixels(device, square))).toBe(-1);
  });
});

describe('masks', () => {
  test.each([
    [1, 1],
    [2, 4],
    [3, 9],
    [4, 12],
  ])('dots %i wide have %i mirrors each', async (diameter, mirrors) => {
    expect(sum((await allLevels('dots', { device: '30x30', period: 10, diameter }))[0])).toBe(9 * mirrors);
  });

  test('random masks follow the seed, have the density and are uncorrelated', async () => {
    const options = { device: '256x256', count: 2, seed: 7, density: 0.25 };
    const [first, second] = await allLevels('random', options);
    const [otherSeed] = await allLevels('random', { ...options, seed: 8 });
    expect(firstDifference((await allLevels('random', options))[0], first)).toBe(-1);
    expect(sum(first) / 65536).toBeCloseTo(0.25, 2);
    for (const [other, lag] of [
      [second, 0],
      [otherSeed, 0],
      [first, 1],
      [first, 256],
    ]) {
      expect(sum(first.map((on, i) => on & other[(i + lag) % 65536])) / 65536).toBeCloseTo(0.0625, 2);
    }
    expect(firstDifference(otherSeed, second)).not.toBe(-1);
  });

  test('a seed gives the same masks in every release', async () => {
    const mix = (value) => {
      value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
      value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
      return (value ^ (value >>> 16)) >>> 0;
    };
    const masks = await allLevels('random', { device: '21x5', count: 3, seed: 4e9 });
    const isOn = (column, row) => Number(mix(mix(column + row * 65536) ^ mix(mix(4e9) + 3)) < 2 ** 31);
    expect(masks[2]).toEqual(mapPixels({ width: 21, height: 5 }, isOn));
  });

  test("a natural Hadamard basis is Sylvester's matrix", async () => {
    let matrix = [[1]];
    while (matrix.length < 16) {
      matrix = [...matrix.map((row) => [...row, ...row]), ...matrix.map((row) => [...row, ...row.map((on) => 1 - on)])];
    }
    const masks = await allLevels('hadamard', { device: '4x4', order: 4, ordering: 'natural' });
    expect(masks.map((mask) => [...mask])).toEqual(matrix);
  });

  test.each(['37x29', '30x41-diamond'])(
    'a basis is orthogonal mirror by mirror on %s, and coarse masks come first',
    async (device) => {
      const masks = await allLevels('hadamard', { device, order: 4, inverse: true });
      const signed = Array.from({ length: 16 }, (_, k) =>
        Int8Array.from(masks[2 * k], (on, i) => on - masks[2 * k + 1][i]),
      );
      const area = sum(masks[0]);
      expect(area).toBe(device === '37x29' ? 28 ** 2 : 20 ** 2);
      signed.forEach((a, i) =>
        signed.forEach((b, j) => expect(sum(a.map((value, k) => value * b[k]))).toBe(i === j ? area : 0)),
      );
      const coarse = await allLevels('hadamard', { device, order: 2, cell: Math.sqrt(area) / 2, inverse: true });
      expect(masks.slice(0, 8)).toEqual(coarse);
    },
  );

  test('a set of a million masks draws only what is asked for', async () => {
    const set = await generatePatterns('hadamard', { device: 'dlp4710', order: 1024, ordering: 'natural' });
    expect(set.length).toBe(2 ** 20);
    expect(sum(levelsOf(set.planes(set.length - 1)))).toBe(2 ** 19);
    expect(() => set.planes(set.length)).toThrow(/numbered 0 to 1048575/);
  });
});
