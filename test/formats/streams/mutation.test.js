import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MicromirrorError } from '../../../src/common/errors.ts';
import { encodeY4m, packFrame } from '../../../src/formats/streams/index.ts';
import { checkFrame } from '../../../src/pipeline/frame.ts';
import { collect, inChunks, noiseFrame, readFrames } from './helpers.js';

/** Overwrites, inserts and deletes bytes at places drawn from `places`, and may cut the end off. */
function mutations(bytes, places) {
  const inserted = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('019 :\nCIm'))), {
    maxLength: 4,
  });
  const edits = fc.array(fc.tuple(places, fc.nat(4), inserted), { minLength: 1, maxLength: 4 });
  return fc
    .tuple(edits, fc.option(fc.nat(bytes.length), { freq: 2, nil: Infinity }))
    .map(([list, length]) =>
      list
        .reduce(
          (all, [at, deleted, added]) =>
            Buffer.concat([all.subarray(0, at), Buffer.from(added), all.subarray(at + deleted)]),
          bytes,
        )
        .subarray(0, length),
    );
}

function survives(streams, options, numRuns) {
  const property = fc.asyncProperty(streams, fc.constantFrom(509, 65536), async (bytes, chunkBytes) => {
    const frames = await readFrames(inChunks(bytes, chunkBytes), options).catch((error) => {
      expect(error).toBeInstanceOf(MicromirrorError);
      return [];
    });
    frames.forEach(checkFrame);
  });
  return fc.assert(property, { numRuns });
}

it.each(['yuv420p', 'yuv422p10le', 'gray16le'])(
  'mutated %s Y4M gives valid frames or our error',
  async (pixelFormat) => {
    const bytes = Buffer.concat(await collect(encodeY4m([noiseFrame(4, 2), noiseFrame(4, 2)], { pixelFormat })));
    await survives(mutations(bytes, fc.nat(bytes.length)), {}, 500);
  },
);

it('mutated BT.656 gives valid frames or our error', async () => {
  const bytes = await packFrame(noiseFrame(720, 480), { pixelFormat: 'bt656' });
  const nearCodes = fc
    .tuple(fc.nat(524), fc.constantFrom(0, 272), fc.nat(5))
    .map(([line, code, at]) => line * 1716 + code + at);
  await survives(mutations(bytes, nearCodes), { pixelFormat: 'bt656' }, 100);
});

it.each(['yuv420p', 'pdata-ycbcr565', 'vbyone-mode3'])(
  'mutated %s gives valid frames or our error',
  async (pixelFormat) => {
    const frame = noiseFrame(8, 3);
    const bytes = await packFrame(frame, { pixelFormat });
    await survives(mutations(bytes, fc.nat(bytes.length)), { pixelFormat, size: frame }, 100);
  },
);
