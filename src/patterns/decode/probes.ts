// Keeps up to 1700 pixels of every capture, in straight runs, so that other orders can be tried on them afterwards.
import { clamp, type Size } from '../../common/size.js';

type Samples = Uint8Array | Uint16Array;

/** About this many pixels, evenly spread, are searched for light. */
const SURVEY_PIXELS = 4096;
/** Long runs cross the lit area, and so meet the edges of the widest stripes. */
const LONG_RUNS = 8;
const LONG_RUN_PROBES = 128;
/** Short runs are of neighbouring pixels, between which a real scene seldom jumps. */
const SHORT_RUNS = 40;
const SHORT_RUN_PROBES = 16;
/** This many of the brightest may be hot pixels or glints. */
const FREAK_COUNT = 4;

/** Probes `first` to `end`, exclusive, lie evenly spaced along a row or a column. */
export interface Run {
  readonly first: number;
  readonly end: number;
  readonly isDense: boolean;
}

/** The largest of some values, but for a few freaks. */
export function nearPeak(values: Float32Array): number {
  const top = new Float32Array(Math.min(FREAK_COUNT, values.length >> 3) + 1);
  for (let i = 0; i < values.length; i++) {
    if (!(values[i] > top[0])) continue;
    top[0] = values[i];
    top.sort();
  }
  return top[0];
}

/** Pixels where two captures differ. Whichever two patterns they show, those are lit. */
function surveyLight(first: Samples, second: Samples, { width, height }: Size): { sites: Int32Array; step: number } {
  const step = Math.ceil(Math.sqrt((width * height) / SURVEY_PIXELS));
  const sites = new Int32Array(Math.ceil(width / step) * Math.ceil(height / step));
  const changes = new Float32Array(sites.length);
  let count = 0;
  // Each row of the survey starts one pixel further on, so that it cannot fall in step with stripes.
  for (let y = Math.min(step, height) >> 1, row = 0; y < height; y += step, row++) {
    for (let x = row % Math.min(step, width); x < width; x += step) sites[count++] = y * width + x;
  }
  for (let i = 0; i < count; i++) changes[i] = Math.abs(first[sites[i]] - second[sites[i]]);
  const least = nearPeak(changes.subarray(0, count)) / 2;
  let litCount = 0;
  for (let i = 0; i < count; i++) if (changes[i] >= least) sites[litCount++] = sites[i];
  return { sites: sites.subarray(0, litCount), step };
}

function placeOf(site: number, stride: number, length: number): number {
  return Math.floor(site / stride) % length;
}

/** The first and last places of the sites along an axis. */
function extentOf(sites: Int32Array, stride: number, length: number): [low: number, high: number] {
  let low = length;
  let high = 0;
  for (let i = 0; i < sites.length; i++) {
    const place = placeOf(sites[i], stride, length);
    low = Math.min(low, place);
    high = Math.max(high, place);
  }
  return [low, high];
}

function picked(samples: Samples, pixels: readonly number[]): Uint16Array {
  const values = new Uint16Array(pixels.length);
  for (let i = 0; i < pixels.length; i++) values[i] = samples[pixels[i]];
  return values;
}

export class Probes {
  readonly runs: Run[] = [];
  /** For each capture, its sample at each probe. */
  readonly captures: Uint16Array[] = [];
  readonly #pixels: number[] = [];
  #firstCapture: Samples | undefined;

  /** The first capture's samples must stay as they are until the second is added. */
  add(samples: Samples, size: Size): void {
    if (this.captures.length === 0) {
      if (!this.#firstCapture) return void (this.#firstCapture = samples);
      this.#place(this.#firstCapture, samples, size);
      this.captures.push(picked(this.#firstCapture, this.#pixels));
    }
    this.captures.push(picked(samples, this.#pixels));
  }

  #place(first: Samples, second: Samples, size: Size): void {
    const { sites, step } = surveyLight(first, second, size);
    const { width, height } = size;
    const axes = [
      { length: width, stride: 1 },
      { length: height, stride: width },
    ];
    const started = new Set<string>();
    axes.forEach(({ length, stride }, axis) => {
      const of = (site: number): number => placeOf(site, stride, length);
      const addRun = (site: number, from: number, gap: number, most: number): void => {
        const start = site + (from - of(site)) * stride;
        const key = `${axis},${start},${gap}`;
        if (started.has(key)) return;
        started.add(key);
        const count = Math.min(most, Math.ceil((length - from) / gap));
        this.runs.push({ first: this.#pixels.length, end: this.#pixels.length + count, isDense: gap === 1 });
        for (let i = 0; i < count; i++) this.#pixels.push(start + i * gap * stride);
      };
      // Steps of the golden ratio spread any number of picks evenly.
      const siteAt = (pick: number): number =>
        sites[Math.floor((((pick + 0.5) * 0.618034 + axis / 3) % 1) * sites.length)];

      let [low, high] = extentOf(sites, stride, length);
      // The two captures may differ in only half of the lit area.
      const margin = Math.max(high - low, step);
      [low, high] = [Math.max(low - margin, 0), Math.min(high + margin + 1, length)];
      const gap = Math.ceil((high - low) / LONG_RUN_PROBES);
      for (let pick = 0; pick < LONG_RUNS / 2; pick++) addRun(siteAt(pick), low, gap, LONG_RUN_PROBES);
      for (let pick = LONG_RUNS; pick < LONG_RUNS + SHORT_RUNS / 2; pick++) {
        const from = clamp(of(siteAt(pick)) - SHORT_RUN_PROBES / 2, 0, Math.max(length - SHORT_RUN_PROBES, 0));
        addRun(siteAt(pick), from, 1, SHORT_RUN_PROBES);
      }
    });
  }
}
