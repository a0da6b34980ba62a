import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createPool } from '../../src/node/batch/index.ts';
import { createEngine } from '../../src/pipeline/engine.ts';
import { dyingWorkers } from '../node/batch/support.js';
import { randomBytes, ROOT, scratchFolder } from '../support/environment.js';
import { frames, inSharedMemory, optionSets, outcomeOf } from './band-cases.js';

const shared = (frame) => ({ ...frame, data: inSharedMemory(frame.data) });
const blankLike = ({ data }) => inSharedMemory(data).fill(0xa5);

test("any number of workers give the engine's result or its error, with several frames under way", () =>
  fc.assert(
    fc.asyncProperty(optionSets, fc.array(frames, { minLength: 6 }), fc.nat(3), async (options, sequence, workers) => {
      const engine = await createEngine(options).catch(() => fc.pre(false));
      const pool = await createPool({ ...options, workers });
      const { rowBytes, height, planes } = pool.layout;
      const outcomesOf = (convert) =>
        Promise.all(sequence.map((frame, index) => convert(frame, index).then(outcomeOf, String)));
      const into = () => inSharedMemory(new Uint8Array(rowBytes * height * planes.length));
      const found = await outcomesOf((frame, index) =>
        pool.convert(shared(frame), { index, shared: true, into: into() }),
      );
      await pool.close();
      expect(found).toEqual(await outcomesOf(async (frame, index) => engine.convert(frame, { index })));
    }),
    { seed: 13, numRuns: 8 },
  ));

describe('a frame that keeps three workers busy', () => {
  const OPTIONS = { device: 'dlp4500', depth: 3 };
  const frame = { width: 1000, height: 700, format: 'rgb24', stride: 3001, data: randomBytes(3001 * 700) };
  let pool, expected;
  beforeAll(async () => {
    pool = await createPool({ ...OPTIONS, workers: 3 });
    expected = (await createEngine(OPTIONS)).convert(frame);
  });
  afterAll(() => pool.close());
  const differs = ({ data }) => Buffer.compare(data, expected.data);

  test.each([true, false])('with shared %s, the planes are in `into`', async (isShared) => {
    const [source, into] = [shared(frame), blankLike(expected)];
    for (let i = 0; i < 5; i++) {
      const result = await pool.convert(source, { shared: isShared, into: into.fill(0xa5) });
      expect([result.data === into, result.planes[1].data.buffer === into.buffer]).toEqual([true, true]);
      expect(differs(result)).toBe(0);
    }
  });

  test('buffers that will not do are refused', async () => {
    const [source, into] = [shared(frame), blankLike(expected)];
    const convert = (given, target) => pool.convert(given, { shared: true, into: target });
    await expect(convert(frame, into)).rejects.toThrow(/frame's data must be on a SharedArrayBuffer/);
    await expect(convert(source, into.slice())).rejects.toThrow(`new SharedArrayBuffer(${into.length})`);
    await expect(convert(source)).rejects.toThrow(/need an `into`/);
    await expect(convert(source, into.subarray(1))).rejects.toMatchObject({ code: 'SIZE_MISMATCH' });
    await expect(convert(source, source.data.subarray(0, into.length))).rejects.toThrow(/overlaps/);
  });

  test('closing in mid-frame lets the frame finish', async () => {
    const settings = { shared: true, into: blankLike(expected) };
    const [result] = await Promise.all([pool.convert(shared(frame), settings), pool.close()]);
    expect(differs(result)).toBe(0);
    await expect(pool.convert(shared(frame), settings)).rejects.toMatchObject({ code: 'CLOSED' });
  });
});

test('a worker that dies in mid-frame fails that frame, and the next is converted', () => {
  const script = `import { createPool } from 'micromirror/node';
    const pool = await createPool({ device: '8x64', mode: 'pattern', workers: 2 });
    const [data, into] = [512, 64].map((length) => new Uint8Array(new SharedArrayBuffer(length)));
    const convert = () => pool.convert({ width: 8, height: 64, format: 'gray', data }, { shared: true, into });
    try { for (;;) await convert(); } catch (error) { console.log(error.code); }
    data.fill(255);
    console.log((await convert()).data.every((byte) => byte === 255));`;
  const settings = { cwd: ROOT, env: dyingWorkers(scratchFolder(), 4), encoding: 'utf8', timeout: 60_000 };
  const run = spawnSync(process.execPath, ['--input-type=module', '-e', script], settings);
  expect(run).toMatchObject({ status: 0, stdout: 'WORKER_FAILED\ntrue\n' });
});
