import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeBoardImage } from '../../../src/formats/boards/board-image.ts';
import { decodeImage } from '../../../src/formats/images/decode-image.ts';
import { flatFrame, grayFrame, poweredOn } from '../support.js';
import { board, definition, pattern, watchMirror } from './dlpc900-support.js';
import { problemsOf, pulse } from './support.js';

const fixture = (path) => readFileSync(new URL(`../../fixtures/${path}`, import.meta.url));

test.each([
  ['upload-2-patterns', 'mcsim', 'dlp6500', [200, 200]],
  ['upload-2-patterns', 'pycrafter', 'dlp6500', [105, 1e6]],
  ['dual-wqxga', 'mcsim', 'dlp9000', [200, 200, 200]],
])('shows the pictures of %s as %s sends it', async (name, tool, device, exposuresUs) => {
  const projector = await poweredOn(device);
  const captures = [];
  let started = 0;
  // With no dark time, trigger output 1 does not tell one pattern from the next.
  projector.board.log.exposureListeners.add(({ durationUs }) => {
    if (started++ >= exposuresUs.length) return;
    const shutter = projector.camera.open();
    projector.after(durationUs, () => captures.push(shutter.close()));
  });
  const reports = fixture(`drivers/dlpc900-${name}.${tool}.bin`);
  for (let start = 0; start < reports.length; start += 64) await projector.write(reports.subarray(start, start + 64));
  await projector.wait(1000);
  if (tool === 'pycrafter') await pulse(projector, 'TRIG_IN_1', 1.01e6);

  expect([captures.map(({ durationUs }) => durationUs), problemsOf(projector)]).toEqual([exposuresUs, []]);
  const [{ data, format }] = await decodeImage(fixture(`boards/dlpc900/${name}.png`));
  expect(format).toBe('rgb24');
  for (const [plane, { layers }] of captures.entries()) {
    const [red] = layers[0].light;
    expect([red.includes(0), red.includes(1)]).toEqual([true, true]);
    expect(red.findIndex((light, i) => light !== ((data[3 * i + 1] >> plane) & 1))).toBe(-1);
  }
});

test('active blocks allow a shorter exposure, and leave the other rows off', async () => {
  const { projector, driver } = await board('dlp6500');
  const image = await encodeBoardImage(flatFrame(1920, 1080, [0, 1, 0]), 'dlpc900');
  await driver.write('activeBlocks', { first: 2, count: 1 });
  await driver.loadSequence({ patterns: [pattern(0, { exposureUs: 24 })], images: [[image]], repeatCount: 1 });
  const seen = [143, 144, 215, 216].map((row) => watchMirror(projector, { column: 0, row }));
  await driver.startPatterns();
  expect([seen.flat(), problemsOf(projector)]).toEqual([['off', 'on', 'on', 'off'], []]);
});

test('the driver reaches video-pattern mode with a held frame as its source, and a flip acts on it', async () => {
  const { projector, driver } = await board();
  const leftHalf = grayFrame(1024, 768, (x) => (x < 512 ? 255 : 0));
  projector.holdFrame(leftHalf, { fps: 10 });
  await driver.loadSequence({ patterns: [pattern(0, { waitForTrigger: true })] });
  await driver.write('shortAxisFlip', { enabled: true });
  const seen = [0, 1023].map((column) => watchMirror(projector, { column, row: 0 }));
  await driver.startPatterns();
  await projector.wait(200_000);
  expect([seen.flat(), projector.violations]).toEqual([['off', 'off', 'on', 'on'], []]);
});

test('the DLP500YX shows a 10-bit pattern', async () => {
  const { projector, driver } = await board('dlp500yx');
  const half = await encodeBoardImage(flatFrame(1024, 1200, [2, 3, 0]), 'dlpc900');
  const patterns = [definition(0, { depth: 10, exposureUs: 10_363 })];
  await driver.loadSequence({ patterns, images: [[half, half]], repeatCount: 1 });
  const levels = [];
  projector.camera.onTrigger(({ layers }) => levels.push(Math.round(1023 * layers[0].light[0].at(-1))));
  await driver.startPatterns();
  await projector.wait(20_000);
  expect(levels).toEqual([515]);
});
