import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { getDevice } from '../../src/index.ts';
import { decodeCaptures, generatePatterns } from '../../src/patterns/index.ts';
import { allLevels, firstDifference, mapPixels, perfectCaptures } from './support.js';

describe('Gray and binary codes', () => {
  test('a Gray code is the reflected one, after white and black, the top bit first and each before its inverse', async () => {
    const patterns = await allLevels('gray-code', { device: '8x1', direction: 'columns' });
    expect(patterns.map((levels) => levels.join(''))).toEqual([
      '11111111',
      '00000000',
      '00001111',
      '11110000',
      '00111100',
      '11000011',
      '01100110',
      '10011001',
    ]);
  });

  test('a binary code counts in cells', async () => {
    const options = { device: '1x7', direction: 'rows', cell: 2, inverse: false, references: false };
    expect((await allLevels('binary-code', options)).map((levels) => levels.join(''))).toEqual(['0000111', '0011001']);
  });

  test("the DLP4500's set fits the 48 planes that its controller holds", async () => {
    const set = await generatePatterns('gray-code', { device: 'dlp4500' });
    expect(set.length).toBe(2 + 2 * (10 + 11));
    expect([0, 1, 2, 3, 43].map(set.name)).toEqual([
      'white',
      'black',
      'columns-bit-9',
      'columns-bit-9-inverse',
      'rows-bit-0-inverse',
    ]);
  });

  const array = fc.oneof(
    fc.constant({ suffix: '' }),
    fc.record({
      suffix: fc.constant('-diamond'),
      grid: fc.constantFrom('upright', 'native', 'rotated'),
      diamondShift: fc.constantFrom('right', 'left'),
    }),
  );

  test('every mirror gets its own column and row back, on every grid', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('gray-code', 'binary-code'),
        fc.integer({ min: 1, max: 37 }),
        fc.integer({ min: 1, max: 19 }),
        array,
        fc.constantFrom({}, { inverse: false }, { references: false }),
        async (kind, width, height, { suffix, ...placement }, extras) => {
          const set = await generatePatterns(kind, { device: `${width}x${height}${suffix}`, ...placement, ...extras });
          const decoded = await decodeCaptures(set.description, await perfectCaptures(set));
          expect(decoded.columns).toEqual(mapPixels(decoded, (column) => column, Float32Array));
          expect(decoded.rows).toEqual(mapPixels(decoded, (_, row) => row, Float32Array));
          expect(decoded.validCount).toBe(width * height);
        },
      ),
    ));

  test('so does every mirror of a DLP4500 on the 45-degree grid', async () => {
    const device = getDevice('dlp4500');
    const set = await generatePatterns('gray-code', { device: device.id, grid: 'rotated' });
    const { columns, rows } = await decodeCaptures(set.description, await perfectCaptures(set));
    expect(
      firstDifference(
        columns,
        mapPixels(device, (column) => column, Float32Array),
      ),
    ).toBe(-1);
    expect(
      firstDifference(
        rows,
        mapPixels(device, (_, row) => row, Float32Array),
      ),
    ).toBe(-1);
  });

  test('a coarser code gives the middle of each cell, the last and narrower one too', async () => {
    const set = await generatePatterns('gray-code', { device: '10x1', direction: 'columns', cell: 4 });
    const { columns, rows } = await decodeCaptures(set.description, await perfectCaptures(set));
    expect([...columns]).toEqual([1.5, 1.5, 1.5, 1.5, 5.5, 5.5, 5.5, 5.5, 8.5, 8.5]);
    expect(rows).toBeNull();
  });

  test('a code beyond the array is not valid', async () => {
    const options = { direction: 'columns' };
    const [wide, narrow] = await Promise.all(
      ['8x1', '6x1'].map((device) => generatePatterns('gray-code', { device, ...options })),
    );
    const { valid, columns } = await decodeCaptures(narrow.description, await perfectCaptures(wide));
    expect([...valid]).toEqual([1, 1, 1, 1, 1, 1, 0, 0]);
    expect(columns[7]).toBeNaN();
  });
});
