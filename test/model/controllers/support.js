import { createDlpc350Driver } from '../../../src/drivers/index.ts';
import { createFlashImage } from '../../../src/model/index.ts';
import { flatFrame, poweredOn } from '../support.js';

export const [WIDTH, HEIGHT] = [912, 1140];
export const SECOND_US = 1e6;

export const flatImage = (color) => flatFrame(WIDTH, HEIGHT, color);

/** A DLP4500 with these images in flash, and its driver. */
export async function lightCrafter(images = [], options = {}) {
  const flash = images.length > 0 ? await createFlashImage({ device: 'dlp4500', splashes: images }) : undefined;
  const projector = await poweredOn({ device: 'dlp4500', flash, ...options });
  return { projector, driver: createDlpc350Driver(projector) };
}

/** Gathers what `describe` makes of each capture on the exposure trigger: by default the level of one mirror. */
export function watch(projector, describe = (capture) => levelAt(capture, 5, 5), options = {}) {
  const seen = [];
  projector.camera.onTrigger((capture) => seen.push(describe(capture)), options);
  return seen;
}

/** From 0 to 255, in the brightest colour. */
export function levelAt({ layers, width }, column, row) {
  return Math.round(255 * Math.max(...layers[0].light.map((light) => light[row * width + column])));
}

export async function pulse(projector, name, thenUs) {
  projector.setInput(name, true);
  await projector.wait(10);
  projector.setInput(name, false);
  await projector.wait(thenUs);
}

export const problemsOf = (projector) => [...projector.violations, ...projector.warnings].map(({ code }) => code);
