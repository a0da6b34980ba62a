import { spawnSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MicromirrorError } from '../../src/common/errors.ts';
import { createPool } from '../../src/node/batch/index.ts';
import { createEngine } from '../../src/pipeline/engine.ts';
import { randomBytes, ROOT, scratchFolder } from '../support/environment.js';
import { collect, DEVICE, dyingWorkers, hex, noiseFrame, until } from '../node/batch/support.js';

const OPTIONS = { device: DEVICE, depth: 3, caic: 'power' };
const frames = Array.from({ length: 12 }, (_, i) => noiseFrame(i, 30 + i, 20));
const planesOf = (results) => results.map(({ index, ledDrive, data }) => [index, ledDrive, hex(data)]);

test.each([0, 1, 7])('%i workers give the bytes of one engine, error diffusion included', async (workers) => {
  const options = { ...OPTIONS, dither: 'floyd-steinberg' };
  const [engine, pool] = await Promise.all([createEngine(options), createPool({ ...options, workers })]);
  const results = await collect(pool.convertAll(frames));
  await pool.close();
  expect(planesOf(results)).toEqual(planesOf(frames.map((frame, index) => engine.convert(frame, { index }))));
  await expect(pool.convert(frames[0])).rejects.toMatchObject({ code: 'CLOSED' });
});

describe('two workers', () => {
  let engine, pool;
  beforeAll(
    async () => ([engine, pool] = await Promise.all([createEngine(OPTIONS), createPool({ ...OPTIONS, workers: 2 })])),
  );
  afterAll(() => pool.close());

  test("a result is the engine's, and the input is left alone", async () => {
    const frame = noiseFrame(1);
    expect(await pool.convert(frame, { index: 5 })).toEqual(engine.convert(frame, { index: 5 }));
    expect(frame.data).toEqual(noiseFrame(1).data);
  });

  test('a transfer detaches a whole buffer, but never one that holds more than the frame', async () => {
    const expected = hex(engine.convert(noiseFrame(1)).data);
    const whole = noiseFrame(1);
    const larger = new Uint8Array(10_000);
    larger.set(whole.data, 7);
    const view = { ...whole, data: larger.subarray(7, 7 + whole.data.length) };
    for (const frame of [view, whole]) expect(hex((await pool.convert(frame, { transfer: true })).data)).toBe(expected);
    expect([whole.data.length, larger.length]).toEqual([0, 10_000]);
  });

  test.each(['rgb24', 'yuv420p', 'nv12', 'gray16le'])('a %s window with a stride', async (format) => {
    const frame = { data: randomBytes(50_000).subarray(2), width: 21, height: 11, format, stride: 200 };
    expect(hex((await pool.convert(frame)).data)).toBe(hex(engine.convert(frame).data));
  });

  test('a source may refill one buffer, and `reuse` recycles the results', async () => {
    const shared = noiseFrame(0);
    function* refilled() {
      for (let i = 0; i < 20; i++) yield (shared.data.set(noiseFrame(i).data), shared);
    }
    const results = [];
    for await (const result of pool.convertAll(refilled(), { reuse: true })) {
      expect(hex(result.data)).toBe(hex(engine.convert(noiseFrame(result.index), { index: result.index }).data));
      results.push(result);
    }
    expect([results.length, results[0].data.length]).toEqual([20, 0]);
  });

  test('an endless source is read only a little ahead, and closed on a break', async () => {
    let [readCount, isClosed] = [0, false];
    function* endless() {
      try {
        for (;;) yield noiseFrame(readCount++);
      } finally {
        isClosed = true;
      }
    }
    for await (const { index } of pool.convertAll(endless())) {
      await new Promise((resolve) => setTimeout(resolve, 5));
      expect(readCount - index).toBeLessThanOrEqual(6);
      if (index === 10) break;
    }
    await until(() => isClosed);
  });

  test('a live source gets each result before it gives the next frame', async () => {
    let answered = 0;
    async function* live() {
      for (let i = 0; ; i++) {
        yield noiseFrame(i);
        await (i < 2 ? until(() => answered > i) : new Promise(() => {}));
      }
    }
    for await (const { index } of pool.convertAll(live())) if ((answered = index + 1) === 3) break;
    expect(answered).toBe(3);
  });

  test('an error comes in its turn, named, and the pool goes on', async () => {
    const seen = [];
    const run = async () => {
      for await (const { index } of pool.convertAll([frames[0], frames[1], { ...frames[2], width: 5 }]))
        seen.push(index);
    };
    await expect(run()).rejects.toThrow(/^Frame 2: The frame's data/);
    expect(seen).toEqual([0, 1]);
    expect((await pool.convert(frames[0])).index).toBe(0);
  });
});

test('an error in a worker arrives with its class and code', async () => {
  const pool = await createPool({ device: DEVICE, mode: 'pattern', workers: 1 });
  const failure = pool.convert(noiseFrame(0, 9, 9)).catch((error) => error);
  await pool.close();
  expect(await failure).toBeInstanceOf(MicromirrorError);
  expect((await failure).code).toBe('SIZE_MISMATCH');
});

test('a held frame outlives its buffer, and each showing has a fresh dither', async () => {
  const options = { ...OPTIONS, fps: 100 };
  const [engine, pool] = await Promise.all([createEngine(options), createPool({ ...options, workers: 0 })]);
  const shared = noiseFrame(0);
  function* refilled() {
    for (let i = 0; i < 2; i++) yield (shared.data.set(noiseFrame(i).data), { ...shared, timestampUs: i * 20_000 });
  }
  const results = await collect(pool.convertAll(refilled()));
  expect(results.map(({ sourceIndex, timeUs }) => `${sourceIndex}@${timeUs}`)).toEqual([
    '0@0',
    '0@10000',
    '1@20000',
    '1@30000',
  ]);
  expect(planesOf(results)).toEqual(
    planesOf([0, 0, 1, 1].map((seed, index) => engine.convert(noiseFrame(seed), { index }))),
  );
  expect(hex(results[0].data)).not.toBe(hex(results[1].data));
});

describe('in a script', () => {
  const START = `const frame = { data: new Uint8Array(64), width: 8, height: 8, format: 'gray' };
    const starting = createPool({ device: '8x8', workers: 2 });`;
  const run = (type, code, env) =>
    spawnSync(process.execPath, [`--input-type=${type}`, '-e', code], {
      cwd: ROOT,
      env,
      encoding: 'utf8',
      timeout: 60_000,
    });

  test.each([
    ['module', "import { createPool } from 'micromirror/node';"],
    ['commonjs', "const { createPool } = require('micromirror/node');"],
  ])('an unclosed pool lets a %s script exit, but only after its jobs', (type, load) => {
    const jobs = 'Promise.all(Array.from({ length: 30 }, () => pool.convert(frame)))';
    const script = `${load} ${START} starting.then((pool) => ${jobs}).then((all) => console.log(all.length));`;
    expect(run(type, script)).toMatchObject({ status: 0, stdout: '30\n', stderr: '' });
  });

  test.each([
    ['at its start', 0, 'WORKER_FAILED\n'],
    ['in a job', 4, 'WORKER_FAILED\n0\n'],
  ])('a worker that dies %s fails the call and never hangs it', (_, messageNumber, stdout) => {
    const script = `import { createPool } from 'micromirror/node'; ${START}
      const report = (error) => console.log(error.code);
      const pool = await starting.catch(report);
      if (pool) await Promise.all(Array.from({ length: 30 }, () => pool.convert(frame))).catch(report);
      if (pool) console.log((await pool.convert(frame)).index);`;
    expect(run('module', script, dyingWorkers(scratchFolder(), messageNumber))).toMatchObject({ status: 0, stdout });
  });
});
