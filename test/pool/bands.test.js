import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createEngineParts } from '../../src/pipeline/engine.ts';
import { convertBands, divideIntoBands, workersOnOneFrame } from '../../src/pool/bands.ts';
import { frames, inSharedMemory, optionSets, outcomeOf } from './band-cases.js';

/** Has each worker in turn take the bands that `owners` gives it, which threads would leave to chance. */
function convertInTurn(workers, frame, into, owners) {
  const { options, layout } = workers[0].engine;
  const bands = divideIntoBands(layout.height, workersOnOneFrame(options, workers.length, layout.height));
  return workers.flatMap(({ prepare, reportOn }, worker) => {
    const own = bands.edges.map((_, band) => band).filter((band) => owners[band % owners.length] === worker);
    const offerNext = () => (bands.tally[0] = own.shift() ?? bands.edges.length);
    const { chain, job } = prepare(frame, { index: 3, into });
    const writeRows = (...band) => (offerNext(), chain.writeRows(...band));
    offerNext();
    return convertBands(bands, { ...chain, writeRows }, job, into) ? [reportOn(job)] : [];
  });
}

async function expectSameAsEngine(options, frame, owners, offset = 0) {
  const [{ engine }, ...workers] = await Promise.all([0, 1, 2, 3].map(() => createEngineParts(options)));
  const expected = engine.convert(frame, { index: 3 });
  const into = inSharedMemory(expected.data, offset).fill(0xa5);
  const reports = convertInTurn(workers, { ...frame, data: inSharedMemory(frame.data, offset) }, into, owners);
  expect(reports.map((report) => outcomeOf({ ...engine.layout, ...report, data: into }))).toEqual([
    outcomeOf(expected),
  ]);
  return expected;
}

test("bands give the engine's planes and report, whichever worker takes which", () =>
  fc.assert(
    fc.asyncProperty(
      optionSets,
      frames,
      fc.array(fc.nat(2), { minLength: 2, maxLength: 5 }),
      fc.nat(8),
      async (options, frame, owners, offset) => {
        const isValid = await createEngineParts(options)
          .then(({ prepare }) => prepare(frame))
          .catch(() => false);
        fc.pre(Boolean(isValid));
        await expectSameAsEngine(options, frame, owners, offset);
      },
    ),
    { seed: 13, numRuns: 40 },
  ));

test.each([
  ['two greys that clash only across bands', 1, [200, 200, 200], [255, 255, 255], /more greys/],
  ['levels shifted up in one band and repeated in another', 4, [16, 16, 16], [17, 17, 17], /more greys/],
  ['colour in the first band alone', 1, [255, 0, 0], [255, 255, 255], /has colours/],
  ['low bits in the first band alone', 4, [9, 9, 9], [0, 0, 0], /fit 4 bits/],
  ['light in the first band alone', 1, [255, 255, 255], [0, 0, 0], /^$/],
])('%s', async (_, depth, upper, lower, notice) => {
  const data = Uint8Array.from({ length: 3 * 8 * 32 }, (_, i) => (i < 3 * 8 * 16 ? upper : lower)[i % 3]);
  const frame = { width: 8, height: 32, format: 'rgb24', data };
  const { notices } = await expectSameAsEngine({ device: '8x32', mode: 'pattern', depth }, frame, [0, 1]);
  expect(notices.join()).toMatch(notice);
});
