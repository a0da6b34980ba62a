import { describe, expect, test } from 'vitest';
import { createFlashImage } from '../../../src/model/index.ts';
import { codesOf, recordEdges } from '../support.js';
import { board, definition, DEVICE, errorOf, loaded, pattern, PLANES_0_AND_2, watchMirror } from './dlpc900-support.js';
import { problemsOf, pulse } from './support.js';

const THREE = [0, 1, 2].map((plane) => pattern(plane));

describe('the table', () => {
  test.each([
    [1, ['on']],
    [3, ['on', 'off', 'on']],
    [5, ['on', 'off', 'on', 'on', 'off']],
  ])('shows %i single patterns, not passes', async (repeatCount, expected) => {
    const { projector, driver } = await loaded(THREE);
    const seen = watchMirror(projector);
    await driver.write('sequence', { entryCount: 3, repeatCount });
    await driver.startPatterns();
    await projector.wait(20_000);
    expect([seen, problemsOf(projector)]).toEqual([expected, []]);
    expect((await driver.read('mainStatus')).sequencerRunning).toBe(false);
  });

  test('takes definitions, inversion and the order of the indexes at the next set-up', async () => {
    const { projector, driver } = await loaded(THREE);
    const seen = watchMirror(projector);
    const play = async () => (await driver.startPatterns(), await projector.wait(10_000), seen.splice(0));
    await driver.reorderPatterns([1, 1, 0, 2], 1);
    await driver.write('invertData', { enabled: true });
    await driver.write('definePattern', definition(0));
    expect(await play()).toEqual(['off', 'off', 'on', 'on']);
    await driver.write('sequence', { entryCount: 3, repeatCount: 3 });
    expect(await play()).toEqual(['off', 'off', 'on']);
  });

  test('shows the current pattern again after a pause, and entry 0 after a stop', async () => {
    const { projector, driver } = await loaded([0, 1].map((plane) => pattern(plane, { exposureUs: 1e5 + plane })));
    for (const action of ['start', 'pause', 'start', 'stop', 'start']) {
      await driver.write('patternControl', { action });
      await projector.wait(projector.exposures.length > 1 ? 1000 : 150_000);
    }
    expect(projector.exposures.map(({ durationUs }) => durationUs - 1e5)).toEqual([0, 1, 1, 0]);
  });

  test('plays images from flash in pre-stored mode', async () => {
    const flash = await createFlashImage({ device: DEVICE, splashes: [PLANES_0_AND_2] });
    const { projector, driver } = await board({ device: DEVICE, flash });
    const seen = watchMirror(projector);
    expect(await errorOf(driver, 'definePattern', definition(0, { image: 1 }))).toBe(11);
    for (const index of [0, 1]) await driver.write('definePattern', definition(index, { bitPosition: index }));
    await driver.write('sequence', { entryCount: 2, repeatCount: 2 });
    await driver.startPatterns();
    await projector.wait(5000);
    expect(seen).toEqual(['on', 'off']);
  });
});

describe('triggers', () => {
  test('output 1 spans each exposure and stays high with no dark time; output 2 is a pulse unless disabled', async () => {
    const patterns = [pattern(0, { darkUs: 0 }), pattern(1, { triggerOut: false }), pattern(2)];
    const { projector, driver } = await loaded(patterns, { repeatCount: 1 });
    await driver.write('triggerOut2', { riseDelayUs: -20, fallDelayUs: 10 });
    const { of } = recordEdges(projector);
    await driver.startPatterns();
    await projector.wait(5000);
    const times = (name, level) => of(name, level).map((timeUs) => timeUs - projector.exposures[0].startUs);
    expect([times('TRIG_OUT_1', true), times('TRIG_OUT_1', false)].flat()).toEqual([0, 2200, 2000, 3200]);
    expect([times('TRIG_OUT_2', true), times('TRIG_OUT_2', false)].flat()).toEqual([-20, 2180, 30, 2230]);
  });

  test.each([
    [true, 'off'],
    [false, 'on'],
  ])('a pattern waits for input 1, and with clear %s leaves the mirrors %s', async (clearAfter, left) => {
    const own = { waitForTrigger: true, darkUs: 0, clearAfter };
    const { projector, driver } = await loaded([pattern(0, own), pattern(1, own)], { triggerEdge: 'falling' });
    await driver.startPatterns();
    const fallUs = projector.nowUs + 10;
    await pulse(projector, 'TRIG_IN_1', 50_000);
    expect(projector.exposures).toMatchObject([{ startUs: fallUs + 105, durationUs: 1000 }]);
    expect([projector.dmd.mirrorAt({ column: 1, row: 1 }), projector.signals.get('LED_RED')]).toEqual([
      left,
      !clearAfter,
    ]);
    await pulse(projector, 'TRIG_IN_1', 500);
    await pulse(projector, 'TRIG_IN_1', 500);
    expect([projector.exposures.length, codesOf(projector.violations)]).toEqual([2, ['TRIGGER_MISSED']]);
  });

  test('input 2 starts and stops the table', async () => {
    const { projector } = await loaded(THREE);
    projector.setInput('TRIG_IN_2', true);
    await projector.wait(2000);
    projector.setInput('TRIG_IN_2', false);
    await projector.wait(9000);
    expect(projector.exposures).toHaveLength(2);
  });
});

describe('video-pattern mode', () => {
  test('needs a locked source, which needs the receiver, and comes 300 ms later', async () => {
    const { projector, driver } = await board();
    const isLocked = async () => (await driver.read('mainStatus')).sourceLocked;
    await driver.write('displayMode', { mode: 'video' });
    await projector.sendFrame(PLANES_0_AND_2);
    expect([await isLocked(), await errorOf(driver, 'displayMode', { mode: 'video-pattern' })]).toEqual([false, 5]);
    await driver.write('receiver', { input: 'hdmi' });
    await projector.sendFrame(PLANES_0_AND_2);
    expect(await isLocked()).toBe(true);
    await driver.write('receiver', { input: 'displayport' });
    expect(await isLocked()).toBe(false);
    await projector.sendFrame(PLANES_0_AND_2);
    await driver.write('displayMode', { mode: 'video-pattern' });
    await projector.wait(290_000);
    expect(await driver.read('displayMode')).toEqual({ mode: 'video' });
    await projector.wait(10_000);
    expect(await driver.read('displayMode')).toEqual({ mode: 'video-pattern' });
  });

  test('shows a frame at its sync, and aborts patterns that outlast it', async () => {
    const { projector, driver } = await board();
    projector.controller.connectSource();
    const patterns = [0, 1, 2].map((plane) => pattern(plane, { exposureUs: 5000, waitForTrigger: plane === 0 }));
    await driver.loadSequence({ patterns });
    await driver.startPatterns();
    const seen = watchMirror(projector);
    await projector.sendFrame(PLANES_0_AND_2);
    expect([seen.splice(0), problemsOf(projector)]).toEqual([['on', 'off', 'on'], []]);
    for (let i = 0; i < 2; i++) await projector.sendFrame(PLANES_0_AND_2, { fps: 100 });
    expect([seen, codesOf(projector.violations)]).toEqual([['on', 'off', 'on', 'off'], ['PATTERNS_EXCEED_FRAME']]);
    await expect(driver.checkStatus()).rejects.toThrow(/aborted/);
  });
});
