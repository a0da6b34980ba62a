import { describe, expect, test } from 'vitest';
import { grayFrame, recordEdges } from '../support.js';
import { flatImage, HEIGHT, levelAt, lightCrafter, problemsOf, pulse, watch, WIDTH } from './support.js';

/** Its three 8-bit patterns, in green, red and blue, have these levels. */
const imageOf = (first, second = 0, third = 0) => flatImage([second, first, third]);
const grey = (patternNumber, more) => ({ patternNumber, depth: 8, exposureUs: 10_000, blackFill: true, ...more });

async function started(images, sequence, { options, before } = {}) {
  const { projector, driver } = await lightCrafter(images, options);
  const source = images.length > 0 ? 'flash' : 'video';
  await before?.(driver);
  await driver.loadSequence({ source, imageList: [...images.keys()], ...sequence });
  const [seen, edges] = [watch(projector), recordEdges(projector)];
  await driver.startPatterns();
  return { projector, driver, seen, edges };
}

describe('from flash', () => {
  test('each depth takes the planes of TI’s table', async () => {
    const word = 0xb5_6c_39;
    // Depth, pattern number, first plane.
    const table = [
      [1, 23, 23],
      [2, 5, 10],
      [3, 2, 6],
      [4, 5, 20],
      [5, 1, 7],
      [6, 1, 6],
      [7, 2, 17],
      [8, 1, 8],
    ];
    const entries = table.map(([depth, patternNumber]) => grey(patternNumber, { depth }));
    entries.push(grey(24, { depth: 1 }), grey(24, { depth: 1, invert: true }));
    const { projector, seen } = await started([imageOf(0x39, 0x6c, 0xb5)], { entries });
    await projector.wait(200_000);
    const levels = table.map(([depth, , first]) =>
      Math.round((255 * ((word >> first) % 2 ** depth)) / (2 ** depth - 1)),
    );
    expect(seen).toEqual([...levels, 0, 255]);
  });

  test('TRIG_OUT_1 frames each exposure, and TRIG_OUT_2 marks the first pattern', async () => {
    const entries = [grey(0, { periodUs: 11_000 }), grey(1, { exposureUs: 9000, periodUs: 20_000 })];
    const { projector, edges } = await started([imageOf(1)], { entries, loop: true });
    await projector.wait(50_000);
    const since = (name, level) => edges.of(name, level).map((us) => us - projector.exposures[0].startUs);
    expect(since('TRIG_OUT_1', true)).toEqual([0, 11_000, 31_000, 42_000]);
    expect(since('TRIG_OUT_1', false).slice(0, 3)).toEqual([10_000, 20_000, 41_000]);
    expect(since('TRIG_OUT_2', true)).toEqual([0, 31_000]);
  });

  test('a trigger output can be inverted, early and late, and the period stays', async () => {
    const before = (driver) =>
      driver.write('triggerOut1', { invert: true, riseDelay: 0xbb - 100, fallDelay: 0xbb + 50 });
    const entries = [grey(0, { periodUs: 11_000 }), grey(1, { periodUs: 11_000 })];
    const { projector, edges } = await started([imageOf(1)], { entries }, { before });
    await projector.wait(30_000);
    const [first, second] = projector.exposures.map(({ startUs }) => startUs);
    expect(second - first).toBeCloseTo(11_000, 3);
    expect(edges.of('TRIG_OUT_1', false)[1] - second).toBeCloseTo(-10.72, 3);
    expect(edges.of('TRIG_OUT_1', true)[0] - first).toBeCloseTo(10_005.36, 3);
  });

  test('pulses of TRIG_OUT_1 that their delays make overlap run together', async () => {
    const before = (driver) => driver.write('triggerOut1', { riseDelay: 0, fallDelay: 0xbb });
    const { projector, seen } = await started([imageOf(10, 30)], { entries: [grey(0), grey(1)] }, { before });
    await projector.wait(30_000);
    expect(seen).toEqual([20]);
  });

  test('entries that share an exposure divide it, under one trigger', async () => {
    const bit = (patternNumber, more) => ({ patternNumber, depth: 1, exposureUs: 1000, periodUs: 2000, ...more });
    const entries = [bit(0), ...[1, 2, 3].map((number) => bit(number, { sharesExposure: true }))];
    const { projector, seen } = await started([imageOf(0b0111)], { entries });
    await projector.wait(5000);
    expect(seen).toEqual([Math.round(0.75 * 255)]);
    expect(projector.exposures.map(({ durationUs }) => durationUs)).toEqual([250, 250, 250, 250]);
  });

  test('pauses, goes on, stops by itself, and starts again', async () => {
    const { projector, driver, seen } = await started([imageOf(1, 2, 3)], { entries: [0, 1, 2].map((n) => grey(n)) });
    await driver.write('patternControl', { action: 'pause' });
    await projector.wait(50_000);
    expect(seen).toEqual([1]);
    await driver.startPatterns();
    await projector.wait(50_000);
    expect(await driver.read('patternControl')).toEqual({ action: 'stop' });
    await driver.startPatterns();
    await projector.wait(250_000);
    expect(seen).toEqual([1, 2, 3, 1, 2, 3]);
  });

  test('a grey ramp is linear over a whole exposure, and stepped over part of one', async () => {
    const { data } = grayFrame(3 * WIDTH, HEIGHT, (x) => Math.floor(x / 3) & 255);
    const { projector } = await started([{ ...imageOf(0), data }], { entries: [grey(0, { trigger: 'rising' })] });
    const ramp = (capture) => Array.from({ length: 256 }, (_, x) => levelAt(capture, x, 0));
    const [whole, part] = [watch(projector, ramp), watch(projector, ramp, { delayUs: 6000, durationUs: 2000 })];
    await pulse(projector, 'TRIG_IN_1', 20_000);
    expect(whole).toEqual([[...Array(256).keys()]]);
    expect(part).toEqual([whole[0].map((level) => (level < 128 ? 0 : 255))]);
    expect(problemsOf(projector)).toEqual(['CAMERA_WINDOW']);
  });
});

describe('the buffer of two images', () => {
  const images = [10, 20, 30, 40].map((level) => imageOf(level));
  const rotation = (count, periodUs) => ({
    entries: Array(count).fill(grey(0, { exposureUs: 8333, periodUs, swapBuffer: true })),
    loop: true,
  });

  test('holds two at any rate', async () => {
    const { projector, seen } = await started(images.slice(0, 2), rotation(2, 8333));
    await projector.wait(5 * 8333);
    expect(seen).toEqual([10, 20, 10, 20, 10]);
    expect(problemsOf(projector)).toEqual([]);
  });

  test('lets four at 120 Hz bleed into each other, and says so', async () => {
    const { projector, driver } = await started(images, rotation(4, 8333));
    await projector.wait(projector.exposures[0].startUs + 12_000 - projector.nowUs);
    const seen = watch(projector, (capture) => [levelAt(capture, 5, 0), levelAt(capture, 5, HEIGHT - 1)]);
    await projector.wait(14_000);
    expect(seen).toEqual([[30, 10]]);
    expect(projector.violations[0]).toMatchObject({
      code: 'IMAGE_NOT_LOADED',
      message: expect.stringContaining('200000'),
    });
    expect((await driver.read('hardwareStatus')).forcedSwap).toBe(true);
  });

  test.each([
    [200_000, {}],
    [50_000, { imageLoadUs: 50_000 }],
  ])('keeps up with four that are shown for %i µs, given %j', async (periodUs, options) => {
    const { projector, seen } = await started(images, rotation(4, periodUs), { options });
    await projector.wait(5.5 * periodUs);
    expect(seen).toEqual([10, 20, 30, 40, 10, 20]);
    expect(problemsOf(projector)).toEqual([]);
  });

  test('goes on loading while a pattern waits for its trigger', async () => {
    const entries = Array(4).fill(grey(0, { trigger: 'rising', swapBuffer: true }));
    const { projector, seen } = await started(images, { entries });
    for (let i = 0; i < 4; i++) await pulse(projector, 'TRIG_IN_1', 210_000);
    expect(seen).toEqual([10, 20, 30, 40]);
    expect(problemsOf(projector)).toEqual([]);
  });
});

describe('trigger inputs', () => {
  test('each entry waits for its own edge, after the delay; one that comes too soon is missed', async () => {
    const before = (driver) => driver.write('triggerIn1Delay', { steps: 10_000 });
    const entries = [grey(0, { trigger: 'rising' }), grey(1, { trigger: 'falling' })];
    const { projector, seen } = await started([imageOf(1, 2)], { entries, loop: true }, { before });
    const edgeUs = projector.nowUs;
    for (const level of [true, false]) {
      expect(seen).toHaveLength(+!level);
      projector.setInput('TRIG_IN_1', level);
      await projector.wait(30_000);
    }
    expect([seen, problemsOf(projector)]).toEqual([[1, 2], []]);
    expect(projector.exposures[0].startUs - edgeUs).toBeCloseTo(1072, 3);
    await pulse(projector, 'TRIG_IN_1', 2000);
    await pulse(projector, 'TRIG_IN_1', 2000);
    expect(problemsOf(projector)).toEqual(['TRIGGER_MISSED']);
  });

  test('TRIG_IN_2 pauses a sequence while it is low', async () => {
    const { projector, seen } = await started([imageOf(1, 2)], { entries: [grey(0), grey(1)] });
    await pulse(projector, 'TRIG_IN_2', 50_000);
    expect(seen).toEqual([1]);
    await pulse(projector, 'TRIG_IN_2', 50_000);
    expect(seen).toEqual([1, 2]);
  });

  test('in mode 2, TRIG_IN_1 alternates a pair and TRIG_IN_2 advances by two', async () => {
    const entries = [grey(0), grey(1), grey(0, { swapBuffer: true }), grey(1)];
    const { projector, seen } = await started([imageOf(1, 2), imageOf(3, 4)], { entries, triggerMode: 2, loop: true });
    for (const input of [1, 1, 1, 2, 1, 1, 2]) await pulse(projector, `TRIG_IN_${input}`, 20_000);
    expect(seen).toEqual([1, 2, 1, 3, 4, 3, 1]);
  });
});

describe('from video', () => {
  const perFrame = (count, more) =>
    Array.from({ length: count }, (_, i) => grey(i, { trigger: i === 0 ? 'rising' : 'none', ...more }));

  test('24 patterns a frame at 120 Hz are the bits of the frame before', async () => {
    const { projector, seen } = await started([], { entries: perFrame(24, { depth: 1, exposureUs: 347 }), loop: true });
    for (const frame of [imageOf(0x39, 0x6c, 0xb5), imageOf(0)]) await projector.sendFrame(frame, { fps: 120 });
    expect(seen).toEqual(Array.from({ length: 24 }, (_, plane) => 255 * ((0xb56c39 >> plane) & 1)));
    expect(problemsOf(projector)).toEqual([]);
  });

  test('patterns that outlast the frame are cut off, with their sum and the limit', async () => {
    const { projector, driver } = await started([], { entries: perFrame(3), loop: true });
    for (let i = 0; i < 3; i++) await projector.sendFrame(imageOf(1));
    expect(projector.violations).toMatchObject([{ message: expect.stringMatching(/30000 µs.*16666 µs/) }]);
    expect(projector.exposures).toHaveLength(4);
    expect((await driver.read('hardwareStatus')).forcedSwap).toBe(true);
  });
});
