import { constants, deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { deflateRuns } from '../../../src/formats/images/deflate.js';
import { randomBytes } from '../../support/environment.js';

async function roundTrip(bytes) {
  const packed = await deflateRuns(bytes);
  expect(inflateSync(packed).equals(bytes)).toBe(true);
  return packed.length;
}

describe('our deflate, read by zlib', () => {
  it('codes a run of every length', async () => {
    const runs = Array.from({ length: 530 }, (_, length) => Buffer.alloc(length, length));
    for (const run of runs) await roundTrip(Buffer.concat([Buffer.alloc(400, 'ab'), run]));
    expect(await roundTrip(Buffer.concat(runs))).toBeLessThan(3000);
  });

  it('codes any mix of runs and noise', () => {
    const part = fc.oneof(
      fc.tuple(fc.nat(600), fc.nat(3)).map(([length, value]) => Buffer.alloc(length, value)),
      fc.tuple(fc.nat(600), fc.nat(255)).map(([length, mask]) => randomBytes(length, mask).map((byte) => byte & mask)),
    );
    return fc.assert(
      fc.asyncProperty(fc.array(part), async (parts) => void (await roundTrip(Buffer.concat(parts)))),
      { numRuns: 500 },
    );
  });

  it.each([0, 1, 65535, 65536, 262140, 262141, 600000])(
    "stays near the size of zlib's run-length strategy on %i bytes",
    async (length) => {
      const noise = randomBytes(length);
      // Counts that halve from one symbol to the next ask for codes longer than the format allows.
      const skewed = noise.map((byte, i) => (i % 2 ? 100 + (byte & 1) : Math.clz32(i & -i)));
      for (const bytes of [
        noise,
        skewed,
        noise.map(() => 255),
        noise.map((byte, i) => (i > 270000 ? byte : byte & 3)),
      ]) {
        const peer = deflateSync(bytes, { strategy: constants.Z_RLE }).length;
        expect(await roundTrip(bytes)).toBeLessThan(peer * 1.05 + 500);
      }
    },
  );
});
