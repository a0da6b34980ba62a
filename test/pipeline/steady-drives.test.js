import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convertFiles, createPool, mergeShards, readPlanesFolder } from '../../src/node/index.ts';
import { createEngine } from '../../src/pipeline/engine.js';
import { isCut } from '../../src/pipeline/light/cuts.js';
import { captureFrame, levelsAt, showingVideo } from '../model/support.js';
import { collect, manifestOf, ppmOf } from '../node/batch/support.js';
import { randomBytes, scratchFolder } from '../support/environment.js';
import { levelsOf, mean } from './reference.js';

const OPTIONS = { device: '96x48', caic: 'brightness', dither: 'none' };

/** A view of a landscape of waves, which `seed` chooses. Its last pixel is a fixed grey, to measure the light by. */
function view(seed, { left = 0, top = 0, gain = 1, captionRows = 0, width = 96, height = 48 } = {}) {
  const [a, b, c, d, ...phases] = [...randomBytes(7, seed)].map((byte) => byte / 40);
  const data = new Uint8Array(width * height * 3).map((_, i) => {
    const [x, y] = [((Math.floor(i / 3) % width) * 96) / width, (Math.floor(i / 3 / width) * 48) / height];
    if (y >= 46 - captionRows && y < 46 && x > 8 && x < 88) return 255;
    const [u, v] = [(x + left) / 40, (y + top) / 20];
    return gain * (70 + 30 * Math.sin((a + 1) * u + b * v + phases[i % 3]) + 25 * Math.sin(c * u - (d + 1) * v));
  });
  return { data: data.fill(100, -3), width, height, format: 'rgb24' };
}
const black = { ...view(1), data: new Uint8Array(96 * 48 * 3) };
const blinking = (count, more) =>
  Array.from({ length: count }, (_, i) => view(1, { captionRows: i % 4 === 2 ? 3 : 0, ...more }));

/** The light of that grey on the screen, over its light without CAIC. */
const lightOf = (result) => (levelsOf(result).channels[1].at(-1) * result.ledDrive[1]) / (255 * (100 / 255) ** 2.2);
/** The same without the levels' rounding. */
const factorOf = ({ ledDrive, scene }) => ledDrive[1] / scene.powerDrive[1];

describe('a cut', () => {
  const judge = async (...frames) => {
    const engine = await createEngine(OPTIONS);
    return isCut(...frames.map((frame) => engine.convert(frame).scene.thumbnail));
  };

  test.each([{}, { gain: 0.3 }, { width: 32 }])('lies between unrelated stills: %j', async (more) => {
    for (let seed = 1; seed < 7; seed++) expect(await judge(view(seed, more), view(seed + 1, more))).toBe(true);
  });

  test.each([{ captionRows: 10 }, { left: 3 }, { left: -11, top: 4 }, { gain: 0.7 }, { left: 2, captionRows: 4 }])(
    'is not a caption, a pan or a fade: %j',
    async (change) => {
      for (let seed = 1; seed < 7; seed++) expect(await judge(view(seed), view(seed, change))).toBe(false);
    },
  );
});

describe('a folder', () => {
  function written(frames) {
    const root = scratchFolder();
    mkdirSync(join(root, 'in'));
    const write = (frame, i) => writeFileSync(join(root, 'in', `${i}.ppm`), ppmOf(frame));
    frames.forEach(write);
    const run = async (name, more) => {
      await convertFiles(join(root, 'in'), { ...OPTIONS, workers: 0, out: join(root, name), ...more });
      return join(root, name);
    };
    return { root, run, write };
  }
  const clip = [...blinking(8), black, view(1, { left: 2 }), view(2), view(3, { captionRows: 3 })];

  test('is as bright as the budget and a step of 1.8% allow, starts afresh at a cut, and keeps its planes', async () => {
    const results = await collect(await readPlanesFolder(await written(clip).run('out')));
    const engine = await createEngine(OPTIONS);
    const alone = clip.map((frame, index) => engine.convert(frame, { index }));
    expect(results.map(({ data }) => data)).toEqual(alone.map(({ data }) => data));
    expect(lightOf(alone[1]) / lightOf(alone[2])).toBeGreaterThan(2);

    const shot = [0, 1, 2, 3, 4, 5, 6, 7, 9];
    shot.forEach((index, n) => {
      const allowed = Math.min(...shot.map((other, k) => factorOf(alone[other]) * 1.018 ** Math.abs(n - k)));
      expect(results[index].ledDrive[1] / alone[index].scene.powerDrive[1]).toBeCloseTo(allowed, 12);
      expect(lightOf(results[index]) / allowed).toBeCloseTo(1, 1);
    });
    for (const { ledDrive } of results) expect(mean(ledDrive)).toBeLessThan(1 + 1e-12);
    for (const index of [8, 10, 11]) expect(results[index].ledDrive).toEqual(alone[index].ledDrive);
  });

  test('has the same manifest when merged, resumed, or brought up to date', async () => {
    const { root, run, write } = written(clip);
    const whole = manifestOf(await run('whole'));
    const shards = await Promise.all([1, 2, 3].map((number) => run(`s${number}`, { shard: { number, count: 3 } })));
    await mergeShards(shards, { out: join(root, 'merged') });
    expect(manifestOf(join(root, 'merged'))).toEqual(whole);

    const stopper = new AbortController();
    const onProgress = ({ frameCount }) => frameCount >= 2 && stopper.abort();
    await expect(run('cut', { signal: stopper.signal, onProgress })).rejects.toThrow(/stopped/);
    expect(manifestOf(await run('cut', { resume: true }))).toEqual(whole);

    write(view(1), 2);
    const updated = manifestOf(await run('whole', { resume: true }));
    expect(updated).toEqual(manifestOf(await run('fresh')));
    expect(updated.frames[0].ledDrive).not.toEqual(whole.frames[0].ledDrive);
  });
});

test('convertAll dims once for a blinking caption, waits 60 frames, and rises by 1.8% a frame', async () => {
  const pool = await createPool({ ...OPTIONS, workers: 0 });
  const results = await collect(pool.convertAll([...blinking(7), ...Array(63).fill(view(1)), view(2)]));
  await pool.close();
  const factors = results.map(factorOf);
  expect(factors[1]).toBeGreaterThan(2);
  expect(factors.slice(2, 67)).toEqual(Array(65).fill(1));
  factors.slice(67, 70).forEach((factor, i) => expect(factor).toBeCloseTo(1.018 ** (i + 1), 12));
  expect(mean(results[70].ledDrive)).toBeCloseTo(1, 12);
  for (const { ledDrive } of results) expect(mean(ledDrive)).toBeLessThan(1 + 1e-12);
});

test('the model follows the same rule', async () => {
  const projector = await showingVideo({ device: 'dlp2000', picture: { caic: 'brightness', dither: 'none' } });
  const [plain, captioned] = [0, 3].map((captionRows) => view(1, { captionRows, width: 640, height: 360 }));
  const seen = [];
  for (const frame of [plain, captioned, plain, plain]) {
    seen.push(levelsAt(await captureFrame(projector, frame), 639, 359)[1]);
  }
  // This controller shows a frame one VSYNC late.
  expect(seen[1]).toBeGreaterThan(2 * seen[2]);
  expect(Math.abs(seen[3] - seen[2])).toBeLessThanOrEqual(1);
});
