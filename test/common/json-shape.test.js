import { describe, expect, it } from 'vitest';
import { describeMisfit, like, listOf, optional, orNull, record, TEXT } from '../../src/common/json-shape.js';
import { integer } from '../../src/common/option-table.js';

describe('a JSON shape', () => {
  const shape = record({ name: optional(TEXT), rows: listOf(record({ depth: orNull(like(integer(1, 8, ''))) })) });

  it('passes over fields that it does not name', () => {
    expect(shape({ rows: [{ depth: 8, later: true }, { depth: null }], extra: 1 }, '')).toBeUndefined();
  });

  it.each([
    [[], '', /must be an object, not \[\]/],
    [{ name: null, rows: [] }, 'name', /must be text, not null/],
    [{ rows: {} }, 'rows', /must be a list, not \{\}/],
    [{ rows: [null] }, 'rows[0]', /must be an object, not null/],
    [{ rows: [{}] }, 'rows[0].depth', /not undefined/],
    [{ rows: [{ depth: 1 }, { depth: 9 }, { depth: 0 }] }, 'rows[1].depth', /1 to 8, not 9/],
  ])('finds the first misfit in %j', (json, path, message) => {
    const misfit = shape(json, '');
    expect(misfit.path).toBe(path);
    expect(describeMisfit(misfit)).toMatch(message);
  });
});
