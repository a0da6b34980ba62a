// One frame on several workers. Each takes bands of rows until none is left, and the last to finish reports the frame.
import { roundUp } from '../common/size.js';
import type { Chain } from '../pipeline/chain.js';
import { hasAdaptiveGain } from '../pipeline/light/caic.js';
import type { Survey } from '../pipeline/loss/survey.js';
import type { ResolvedOptions } from '../pipeline/options.js';
import type { StageJob } from '../pipeline/plan.js';

/** Scaling makes blocks of 8 rows, or 16 on a diamond array, and a band that cut one would repeat its work. */
const BLOCK_ROWS = 16;

/** The words of a tally. `SUMS` is the first of eight, and `LEVEL_VALUES` the first of two. */
const [BANDS_TAKEN, ROWS_DONE, IS_LIT, CLIPPED_MIRRORS, HAS_COLOR, HAS_CLASH, SUMS] = [0, 1, 2, 3, 4, 5, 6];
const LEVEL_VALUES = SUMS + 8;
const TALLY_WORDS = LEVEL_VALUES + 2;

/** What the workers on one frame have in common. */
export interface Bands {
  /** The first row of each band, and then the number of rows. */
  readonly edges: readonly number[];
  /** In shared memory: how far the work has come, and what it has found. */
  readonly tally: Int32Array;
}

/** Error diffusion runs from the top row to the bottom, and a gain needs every mirror's light before the first level. */
export function workersOnOneFrame(options: ResolvedOptions, workers: number, height: number): number {
  if (options.dither === 'floyd-steinberg' || hasAdaptiveGain(options)) return 1;
  return Math.min(Math.max(workers, 1), Math.ceil(height / BLOCK_ROWS));
}

/** The bands get thinner toward the bottom, so that the workers finish together even if one starts late. */
export function divideIntoBands(height: number, workers: number): Bands {
  const edges = [0];
  for (let top = 0; top < height; edges.push(top)) {
    const rows = workers === 1 ? height : Math.ceil((height - top) / (2 * workers));
    top = Math.min(top + roundUp(rows, BLOCK_ROWS), height);
  }
  return { edges, tally: new Int32Array(new SharedArrayBuffer(4 * TALLY_WORDS)) };
}

/** Adds a worker's survey to the tally, and gives the survey all that the tally holds. Doing so twice does no harm. */
function mergeSurvey({ findings }: Survey, tally: Int32Array): void {
  const either = (word: number, bits: number): number => Atomics.or(tally, word, bits) | bits;
  const found = findings();
  found.sums.forEach((bits, i) => (found.sums[i] = either(SUMS + i, bits)));
  found.levelValues.forEach((value, level) => {
    const known = Atomics.compareExchange(tally, LEVEL_VALUES + level, 0, value);
    found.hasClash ||= known !== 0 && value !== 0 && known !== value;
  });
  found.hasColor = either(HAS_COLOR, Number(found.hasColor)) !== 0;
  found.hasClash = either(HAS_CLASH, Number(found.hasClash)) !== 0;
}

/** Does one worker's share. Returns whether that completed the frame, in which case `job` describes all of it. */
export function convertBands({ edges, tally }: Bands, chain: Chain, job: StageJob, data: Uint8Array): boolean {
  let rowCount = 0;
  for (let band: number; (band = Atomics.add(tally, BANDS_TAKEN, 1)) < edges.length - 1;) {
    if (rowCount === 0) chain.start(job);
    if (chain.writeRows(data, edges[band], edges[band + 1])) Atomics.store(tally, IS_LIT, 1);
    rowCount += edges[band + 1] - edges[band];
  }
  if (rowCount === 0) return false;

  if (chain.survey) mergeSurvey(chain.survey, tally);
  Atomics.add(tally, CLIPPED_MIRRORS, job.clippedMirrors ?? 0);
  if (Atomics.add(tally, ROWS_DONE, rowCount) + rowCount < edges[edges.length - 1]) return false;

  // Only from here on does the tally hold every other worker's findings.
  if (chain.survey) mergeSurvey(chain.survey, tally);
  if (job.clippedMirrors !== undefined) job.clippedMirrors = Atomics.load(tally, CLIPPED_MIRRORS);
  chain.finish(job, Atomics.load(tally, IS_LIT) !== 0);
  return true;
}
