import { expect, test, vi } from 'vitest';
import { getDevice } from '../../src/devices/devices.js';
import { createRecorder } from '../../src/drivers/recorder.js';
import { uploadSequence } from '../../src/drivers/upload-sequence.js';
import { usbIdsOf } from '../../src/drivers/usb-link.js';
import { checkPacked, checkSequence } from '../../src/sequences/check/sequence.js';
import { packPatterns } from '../../src/sequences/pack/pack.js';
import { unpackPatterns } from '../../src/sequences/unpack/unpack.js';

// Three DMDs that exist only as records.
vi.mock('../../src/devices/dmds/index.js', async (original) => {
  const { DMDS } = await original();
  const like = (id, changes) => ({ ...DMDS.find((dmd) => dmd.id === id), aliases: [], ...changes });
  const minExposureUs = { value: [150, 300, 400, 800, 1200, 1500, 2000, 4000], source: 'this test' };
  return {
    DMDS: [
      ...DMDS,
      like('dlp9000', { id: 'new900', width: 256, height: 40, minExposureUs }),
      like('dlp3010', { id: 'twin3010' }),
      like('dlp4500', { id: 'twin4500' }),
    ],
  };
});

function stripes({ width, height }, period) {
  const data = new Uint8Array(width * height).map((_, i) => ((i % width) % period === 0 ? 255 : 0));
  return { data, width, height, format: 'gray' };
}

async function pack(device) {
  const frames = [3, 7].map((period) => stripes(getDevice(device), period));
  return [frames, await packPatterns(frames, { device, exposureUs: 5000 })];
}

async function transfersOf(packed) {
  const recorder = createRecorder();
  await uploadSequence(packed, recorder);
  return recorder.lines();
}

test.each([
  ['new900', 'erle', 'memory'],
  ['twin3010', 'pattern-block', 'flash'],
  ['twin4500', 'splash', 'flash'],
])('%s, added as a record alone, packs, checks, unpacks and uploads', async (device, format, source) => {
  const [frames, packed] = await pack(device);
  expect(packed.manifest.packFormat).toBe(format);
  expect(checkPacked(packed).ok).toBe(true);
  const same = [];
  for await (const { frame } of unpackPatterns(packed)) {
    same.push(Buffer.compare(frame.data, frames[same.length].data) === 0);
  }
  expect(same).toEqual([true, true]);
  expect(await uploadSequence(packed, createRecorder())).toMatchObject({ device, patterns: 2, source });
});

test('a twin is sent the same bytes as its original', async () => {
  const [[, twin], [, original]] = [await pack('twin3010'), await pack('dlp3010')];
  expect(await transfersOf(twin)).toEqual(await transfersOf(original));
});

test('a new DLPC900 DMD is held to its own least exposure, and is reached over USB', () => {
  expect(checkSequence({ device: 'new900', exposureUs: 149 }).ok).toBe(false);
  expect(checkSequence({ device: 'new900', exposureUs: 150 }).ok).toBe(true);
  expect(usbIdsOf(getDevice('new900'))).toEqual({ vendorId: 0x0451, productId: 0xc900 });
});

test('bare images are recognised as those of the DMD whose size they have', async () => {
  const [, { files }] = await pack('new900');
  expect(unpackPatterns(files).sequence.defaults.device).toBe('new900');
});
