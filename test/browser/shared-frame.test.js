/* global library, failure, watched */
import { expect, test } from 'vitest';
import { createEngine } from '../../dist/index.js';
import { randomBytes } from '../support/environment.js';
import { describeLibrary, sha256, watchThreads } from './support.js';

const OPTIONS = { device: 'dlp4500', depth: 3 };
const SHAPE = { width: 640, height: 360, format: 'rgb24' };

// In a page, `randomBytes` and `sha256` are its globals.
async function inPage([options, shape]) {
  const { randomBytes, sha256, crossOriginIsolated } = globalThis;
  const pool = await library.createPool({ ...options, workers: 2 });
  const { rowBytes, height, planes } = pool.layout;
  const Memory = globalThis.SharedArrayBuffer ?? ArrayBuffer;
  const [data, into] = [640 * 360 * 3, rowBytes * height * planes.length].map((n) => new Uint8Array(new Memory(n)));
  data.set(randomBytes(data.length));
  const result = await pool.convert({ ...shape, data }, { shared: true, into });
  const hash = await sha256(into.slice());
  const unshared = await failure(pool.convert({ ...shape, data: data.slice() }, { shared: true, into }));
  await pool.close();
  return { crossOriginIsolated, isInto: result.data === into, hash, unshared, answers: watched.answers };
}

describeLibrary('one frame on several Web Workers', (open) => {
  async function convertIn(page) {
    const { data } = (await createEngine(OPTIONS)).convert({ ...SHAPE, data: randomBytes(640 * 360 * 3) });
    const found = await page.evaluate(inPage, [OPTIONS, SHAPE]);
    expect(found).toMatchObject({ isInto: true, hash: sha256(data) });
    expect(page.errors).toEqual([]);
    return found;
  }

  test('an isolated page sends the frame to every worker', async () => {
    const page = await open({ before: watchThreads });
    await page.goto(`${page.url()}?isolated`);
    const unshared = expect.stringMatching(/^INVALID_OPTION .*SharedArrayBuffer/);
    expect(await convertIn(page)).toMatchObject({ crossOriginIsolated: true, answers: [2, 2], unshared });
  });

  test('any other page copies the frame to one worker', async () => {
    const page = await open({ before: watchThreads });
    expect(await convertIn(page)).toMatchObject({ crossOriginIsolated: false, unshared: 'no failure' });
  });
});
