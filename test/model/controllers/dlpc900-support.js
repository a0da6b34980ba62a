import { createDlpc900Driver } from '../../../src/drivers/index.ts';
import { encodeBoardImage } from '../../../src/formats/boards/board-image.ts';
import { flatFrame, poweredOn } from '../support.js';

/** The smallest of the DLPC900's DMDs. */
export const [DEVICE, WIDTH, HEIGHT] = ['dlp5500', 1024, 768];

/** Green is 0b0101, so planes 0 and 2 are on. */
export const PLANES_0_AND_2 = flatFrame(WIDTH, HEIGHT, [0, 5, 0]);
export const IMAGE = await encodeBoardImage(PLANES_0_AND_2, 'dlpc900');

export async function board(options = DEVICE) {
  const projector = await poweredOn(options);
  return { projector, driver: createDlpc900Driver(projector) };
}

export function pattern(bitPosition, own = {}) {
  return { exposureUs: 1000, darkUs: 200, depth: 1, image: 0, bitPosition, ...own };
}

export function definition(index, own = {}) {
  return { index, clearAfter: true, leds: ['red'], waitForTrigger: false, triggerOut: true, ...pattern(0), ...own };
}

/** A board with these patterns loaded, not yet started. */
export async function loaded(patterns, own = {}) {
  const { projector, driver } = await board();
  await driver.loadSequence({ patterns, images: [[IMAGE]], ...own });
  return { projector, driver };
}

/** Gathers one mirror's state in the middle of each exposure. */
export function watchMirror(projector, mirror = { column: 5, row: 5 }) {
  const seen = [];
  projector.board.log.exposureListeners.add(({ durationUs }) =>
    projector.after(durationUs / 2, () => seen.push(projector.dmd.mirrorAt(mirror))),
  );
  return seen;
}

/** The error code that a write leaves. */
export async function errorOf(driver, name, values) {
  await driver.write(name, values).catch(() => {});
  return (await driver.read('lastError')).code;
}
