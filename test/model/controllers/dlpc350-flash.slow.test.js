import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createDlpc350Driver, uploadSequence } from '../../../src/drivers/index.ts';
import {
  decodeCaptures,
  decodeImageBlock,
  decodeSolution,
  encodeBoardImage,
  firmwareImages,
  generatePatterns,
  packPatterns,
} from '../../../src/patterns/index.ts';
import { grayFrame, poweredOn } from '../support.js';
import { TESTDATA } from '../../support/environment.js';
import { flatImage, HEIGHT, levelAt, lightCrafter, problemsOf, pulse, SECOND_US, watch, WIDTH } from './support.js';

const DEVICE = 'dlp4500';
const SECTOR_BYTES = 0x20000;

test('Gray codes survive pack, upload and a power cycle, and give each mirror its coordinate back', async () => {
  const set = await generatePatterns('gray-code', { device: DEVICE });
  const planes = Array.from({ length: set.length }, (_, i) => set.planes(i));
  const packed = await packPatterns(planes, { device: DEVICE, exposureUs: 2000, postDarkUs: 500, loop: false });
  const projector = await poweredOn(DEVICE);
  expect(await uploadSequence(packed, projector)).toMatchObject({ source: 'flash', verified: 'checksum' });
  await projector.powerOff();
  await projector.powerOn();

  const captures = watch(projector, (capture) => capture.toFrame('gray'));
  await uploadSequence(packed, projector, { startOnly: true });
  await projector.wait(SECOND_US);
  const { columns, rows } = await decodeCaptures(set.description, captures);
  expect(columns).toHaveLength(WIDTH * HEIGHT);
  expect(columns.findIndex((column, i) => column !== i % WIDTH || rows[i] !== Math.floor(i / WIDTH))).toBe(-1);
  expect(problemsOf(projector)).toEqual([]);
});

test('a table that is packed plays just its patterns, in order, whatever the count', async () => {
  const projector = await poweredOn(DEVICE);
  const litColumn = (capture) => capture.layers[0].light[0].subarray(0, 64).indexOf(1);
  const seen = watch(projector, litColumn);
  const patterns = Array.from({ length: 49 }, (_, i) => grayFrame(WIDTH, HEIGHT, (x) => (x === i ? 255 : 0)));
  for (const count of [1, 25, 49]) {
    const packed = await packPatterns(patterns.slice(0, count), { device: DEVICE, exposureUs: 8400, loop: false });
    await uploadSequence(packed, projector);
    await projector.wait(SECOND_US);
    expect(seen.splice(0)).toEqual([...Array(count).keys()]);
  }
  expect(problemsOf(projector)).toEqual([]);
});

test('four 8-bit patterns pack into two images, and loop cleanly at 120 Hz', async () => {
  const patterns = [10, 20, 30, 40].map((level) => grayFrame(WIDTH, HEIGHT, () => level));
  const projector = await poweredOn(DEVICE);
  const seen = watch(projector, (capture) => levelAt(capture, 5, HEIGHT - 1));
  await uploadSequence(await packPatterns(patterns, { device: DEVICE, depth: 8, exposureUs: 8333 }), projector);
  await projector.wait(8 * 8333);
  expect([seen, problemsOf(projector)]).toEqual([[10, 20, 30, 40, 10, 20, 30, 40], []]);
});

test.skipIf(!TESTDATA)("a user's images and the .ini that TI's GUI saved for them play on the trigger", async () => {
  const read = (name) => readFileSync(`${TESTDATA}/real/${name}`);
  const { projector, driver } = await lightCrafter();
  await driver.writeImages(decodeImageBlock(read('lcr4500-splash-block.bin')));
  expect(await driver.loadSequence(decodeSolution(read('lcr4500-gui-saved.ini')))).toEqual([]);
  await driver.startPatterns();
  for (let i = 0; i < 16; i++) await pulse(projector, 'TRIG_IN_1', 100_000);
  expect(projector.exposures.map(({ durationUs }) => durationUs)).toEqual(Array(16).fill(30_000));
  expect(problemsOf(projector)).toEqual([]);
});

describe('the bootloader', () => {
  const splc = (color, compression) => encodeBoardImage(flatImage(color), 'dlpc350', compression);
  const isSame = (a, b, end) => Buffer.compare(a.subarray(0, end), b.subarray(0, end)) === 0;

  test('replaces the images, and keeps every byte before them', async () => {
    const { projector, driver } = await lightCrafter([flatImage([1, 2, 3])]);
    const before = projector.flash.save();
    const images = [await splc([4, 5, 6]), await splc([7, 8, 9], 'rle')];
    await driver.writeImages(images);
    const after = projector.flash.save();
    expect(firmwareImages(after).map((image, i) => isSame(image, images[i]))).toEqual([true, true]);
    expect(isSame(before, after, Buffer.from(before.buffer).readUint32LE(0x200b0) - 0xf9000000)).toBe(true);
    expect([await driver.read('imageCount'), problemsOf(projector)]).toEqual([{ count: 2 }, []]);
  });

  test('survives power lost in mid-write, and takes a firmware file that mends the board', async () => {
    const { projector, driver } = await lightCrafter();
    const before = projector.flash.save();
    const onProgress = ({ stage }) => stage === 'erase' && projector.after(4500, () => projector.cutPower());
    await expect(driver.writeImages([await splc([4, 5, 6])], { onProgress })).rejects.toThrow('bootloader is intact');
    await projector.powerOn();
    expect(problemsOf(projector)).toContain('BOOT_FAILED');
    expect(isSame(before, projector.flash.save(), 2 * SECTOR_BYTES)).toBe(true);

    const again = createDlpc350Driver(projector);
    await expect(again.connect()).rejects.toMatchObject({ code: 'BOARD_ERROR' });
    await again.writeFirmware(before.subarray(0, 3 * SECTOR_BYTES));
    await again.connect();
    expect(isSame(before, projector.flash.save())).toBe(true);
  });

  test('a write without an erase only clears bits, which the checksum shows', async () => {
    const { projector, driver } = await lightCrafter();
    await driver.write('enterBootloader', { enter: true });
    await projector.wait(SECOND_US);
    await driver.write('flashAlgorithm', { algorithm: 0 });
    for (const byte of [0xf0, 0x3c]) {
      await driver.write('flashOffset', { offset: 8 * SECTOR_BYTES });
      await driver.write('flashLength', { byteLength: 2 });
      await driver.write('flashData', { data: Uint8Array.of(byte, byte) });
    }
    await driver.write('flashChecksum');
    expect(await driver.read('flashInfo', { item: 'checksum' })).toEqual({ busy: false, value: 2 * 0x30 });
    await driver.write('flashOffset', { offset: 0 });
    await driver.write('flashEraseSector');
    expect(problemsOf(projector)).toEqual(['BOOTLOADER_OVERWRITTEN']);
  });
});
