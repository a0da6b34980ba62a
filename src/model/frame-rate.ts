/** The rate at which a controller shows a slow source. Neither datasheet gives these rates, so they are assumed. */

const OWN_FPS = 60;
/** From this rate up a source is shown once for each VSYNC. It is the DLPC3479's lowest. */
const MIN_LOCKED_FPS = 47;
/** How near to the controller's own rate a multiple of the source's must be, to lock to it. */
const LOCK_TOLERANCE = 0.01;

/** Multiplication: the most whole repeats of a frame that stay within `maxFps`. */
export function multipliedFps(sourceFps: number, maxFps: number): number {
  return sourceFps * Math.max(1, Math.floor(maxFps / sourceFps));
}

/** Conversion: locked to a multiple of the source where one suits, and otherwise running free. */
export function convertedFps(sourceFps: number): number {
  if (sourceFps >= MIN_LOCKED_FPS) return sourceFps;
  const multiple = sourceFps * Math.round(OWN_FPS / sourceFps);
  return Math.abs(multiple / OWN_FPS - 1) <= LOCK_TOLERANCE ? multiple : OWN_FPS;
}
