import { clamp } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import type { LedDrive } from '../planes.js';
import {
  computedRows,
  LIGHT_WHITE,
  lineBytesOf,
  rowBytesOf,
  rowCopier,
  storedRows,
  viewRows,
  type Rows,
} from '../rows.js';
import { dividedDrive, leastDivisor, thumbnailOf } from './scene.js';

export function hasAdaptiveGain({ caic, agc, dynamicBlack }: ResolvedOptions): boolean {
  return caic !== 'off' || agc || dynamicBlack;
}

/** Stores the subframes as one picture, row about row, so that they are measured together. */
function storedTogether(plan: Plan, pictures: Rows[], maxima: Pointer): Rows {
  const { length } = pictures;
  const { width, channels, sampleBytes } = pictures[0];
  const [lineBytes, height] = [lineBytesOf(pictures[0]), pictures[0].height * length];
  const copiers = pictures.map((picture) => rowCopier(plan, picture));
  const { findRowMaxima } = plan.kernels;
  const woven = computedRows(plan, { ...pictures[0], height }, (y, target) => {
    copiers[y % length](Math.floor(y / length), target);
    findRowMaxima(target, lineBytes, channels, width, sampleBytes, maxima + 16 * y, 16 * height);
  });
  return storedRows(plan, woven);
}

/**
 * Our own CAIC, and with one gain for all channels our AGC and DynamicBlack. At the start of each frame it writes
 * each channel's gain to `gains`, and sets the LED drive that makes up for it.
 *
 * `lightOf` takes a sample of the pictures to linear light, and must never fall. Returns the pictures, stored.
 */
export function measureGains(
  plan: Plan,
  pictures: Rows[],
  litShare: number,
  lightOf: (sample: number) => number,
  gains: number[],
): Rows[] {
  const { options, workspace, kernels } = plan;
  const maxima = workspace.allocate(16 * pictures[0].height * pictures.length * pictures[0].channels);
  const whole = storedTogether(plan, pictures, maxima);
  const { width, height, sampleBytes } = whole;
  const histogram = workspace.allocate(4 * 256 ** sampleBytes);
  const peaks = (clippedPixels: number): number[] =>
    gains.map((_, channel) => {
      const line = whole.read(0) + channel * lineBytesOf(whole);
      const own = maxima + 16 * height * channel;
      return lightOf(
        kernels.findPeak(line, rowBytesOf(whole), width, height, sampleBytes, clippedPixels, own, histogram),
      );
    });
  const thumbnail = options.caic === 'brightness' ? thumbnailOf(plan, whole, lightOf) : undefined;

  plan.onStart((job) => {
    const found = peaks(Math.floor(options.caicClip * width * height * litShare));
    found.forEach((peak, channel) => {
      const top = options.caic === 'off' ? Math.max(...found) : peak;
      gains[channel] = clamp(LIGHT_WHITE / top, 1, options.caicMaxGain);
    });
    job.ledDrive = [0, 1, 2].map((channel) => 1 / gains[channel % gains.length]) as LedDrive;
    if (!thumbnail || (Math.max(...found) === 0 && Math.max(...peaks(0)) === 0)) return;
    job.scene = { powerDrive: job.ledDrive, thumbnail: thumbnail() };
    job.ledDrive = dividedDrive(job.scene, leastDivisor(job.scene));
  });
  return pictures.map((picture, i) => viewRows(picture, (y) => whole.read(y * pictures.length + i)));
}
