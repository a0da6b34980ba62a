import { describe, expect, test, vi } from 'vitest';
import devicesCommand from '../../src/cli/commands/devices.ts';
import { findChipset } from '../../src/devices/chipsets.ts';
import { devices, getDevice } from '../../src/devices/devices.ts';
import { controllerOf, dmdOf } from '../../src/devices/records.ts';
import { createProjector } from '../../src/model/index.ts';
import {
  checkPacked,
  checkSequence,
  decodeBoardImage,
  generatePatterns,
  packPatterns,
} from '../../src/patterns/index.js';
import { checkThermal } from '../../src/ratings/thermal.ts';
import { checkVideoTiming } from '../../src/ratings/video-timing.ts';
import { expectSameBytes, noise, unpacked } from '../sequences/support.js';

// A twin is a row that differs from a real one only in its id, so code that asks for an id treats the two differently.
vi.mock('../../src/devices/dmds/index.ts', async (original) => {
  const { DMDS } = await original();
  return { DMDS: [...DMDS, ...DMDS.map((dmd) => ({ ...dmd, id: `twin-${dmd.id}`, aliases: [] }))] };
});

const REAL_IDS = devices.map(({ id }) => id).filter((id) => !id.startsWith('twin-'));
const withoutTwin = (value) => JSON.stringify(value).replace(/twin-/gi, '');

async function described(id) {
  let printed;
  await devicesCommand.run({ inputs: [id], print: (json, text) => (printed = { json, text }) });
  return printed;
}

/** Generates a pattern, and packs it in the device's own format. */
async function packStripes(device) {
  const set = await generatePatterns('stripes', { device, period: 8, grid: 'native' });
  const hasPatternMode = controllerOf(getDevice(device)).family !== 'video';
  return packPatterns(set, { device, ...(hasPatternMode && { exposureUs: 1000 }) });
}

describe.each(REAL_IDS)('%s and its twin', (id) => {
  const twin = `twin-${id}`;

  test('are described alike', async () => {
    const { json, text } = await described(id);
    expect(text).toContain(`${json.width}x${json.height}`);
    expect(text).not.toMatch(/undefined|NaN/);
    expect(json.limits.length > 0).toBe(controllerOf(json).family !== 'video');
    expect(withoutTwin((await described(twin)).json)).toBe(JSON.stringify({ ...json, aliases: [] }));
  });

  test('generate, pack, check and unpack to the same bytes', async () => {
    const [packed, ofTwin] = [await packStripes(id), await packStripes(twin)];
    expect(checkPacked(packed).ok).toBe(true);
    expect(withoutTwin(checkPacked(ofTwin))).toBe(JSON.stringify(checkPacked(packed)));
    expect(withoutTwin(ofTwin.manifest)).toBe(JSON.stringify(packed.manifest));
    for (const name of packed.manifest.files) expectSameBytes(ofTwin.files.get(name), packed.files.get(name));

    const { width, height } = getDevice(id);
    const row = Uint8Array.from({ length: width }, (_, x) => (x % 8 < 4 ? 255 : 0));
    const [frame] = await unpacked(ofTwin);
    expectSameBytes(frame.data, Buffer.alloc(width * height, row));
  });

  test('have the same ratings', () => {
    const ratings = (device) => [
      checkVideoTiming({ device, size: { width: 640, height: 360 } }),
      checkThermal({ device, ceramicCelsius: 50, incidentWatts: 1 }),
    ];
    expect(withoutTwin(ratings(twin))).toBe(JSON.stringify(ratings(id)));
  });
});

test.each(REAL_IDS.filter((id) => dmdOf({ id }).supplies))(
  'the twin of %s is modelled with its own rails',
  async (id) => {
    const { board } = await createProjector({ device: `twin-${id}` });
    expect(board.chipset.supplies).toBe(dmdOf({ id }).supplies);
  },
);

test('a custom size has no records', () => {
  const device = getDevice('1920x1080');
  expect([dmdOf(device), controllerOf(device), findChipset(device)]).toEqual([null, null, null]);
});

test.each([
  ['dlp670s', 1, 100],
  ['dlp500yx', 8, 2263],
  ['dlp5500', 4, 444],
])('%s shows depth %i in %i µs and no less', (device, depth, leastUs) => {
  const passes = (exposureUs) => checkSequence({ device, depth, count: 1, exposureUs }).ok;
  expect([passes(leastUs), passes(leastUs - 1)]).toEqual([true, false]);
});

// Its halves are 1358 mirrors wide, so they part in the middle of a byte of each plane, and their raw rows are padded.
test.each(['none', 'erle'])(
  'the dlp670s is split between its controllers, with compression %s',
  async (compression) => {
    const picture = noise('dlp670s', 1);
    const packed = await packPatterns([picture], { device: 'dlp670s', depth: 8, compression });
    const right = await decodeBoardImage(packed.files.get('image-000-secondary.spld'));
    expect([right.width, right.height]).toEqual([1358, 1600]);
    const lastRowGreen = right.data.subarray(-3 * 1358).filter((_, i) => i % 3 === 1);
    expectSameBytes(lastRowGreen, picture.data.subarray(-1358));
    expectSameBytes((await unpacked(packed))[0].data, picture.data);
  },
);
