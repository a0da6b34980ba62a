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
function surveyLight(first: Samples, second: Samples, { width, height }: Size): { sites: number[]; step: number } {
  const step = Math.ceil(Math.sqrt((width * height) / SURVEY_PIXELS));
  const all: number[] = [];
  // Each row of the survey starts one pixel further on, so that it cannot fall in step with stripes.
  for (let y = Math.min(step, height) >> 1, row = 0; y < height; y += step, row++) {
    for (let x = row % Math.min(step, width); x < width; x += step) all.push(y * width + x);
  }
  const changes = new Float32Array(all.length);
  for (let i = 0; i < all.length; i++) changes[i] = Math.abs(first[all[i]] - second[all[i]]);
  const least = nearPeak(changes) / 2;
  return { sites: all.filter((_, i) => changes[i] >= least), step };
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
      this.#pick(this.#firstCapture);
    }
    this.#pick(samples);
  }

  #pick(samples: Samples): void {
    const pixels = this.#pixels;
    const picked = new Uint16Array(pixels.length);
    for (let i = 0; i < pixels.length; i++) picked[i] = samples[pixels[i]];
    this.captures.push(picked);
  }

  #place(first: Samples, second: Samples, size: Size): void {
    const { sites, step } = surveyLight(first, second, size);
    const { width, height } = size;
    const axes = [
      { length: width, stride: 1, of: (site: number): number => site % width },
      { length: height, stride: width, of: (site: number): number => Math.floor(site / width) },
    ];
    const started = new Set<string>();
    axes.forEach(({ length, stride, of }, axis) => {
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

      let [low, high] = [length, 0];
      for (const place of sites.map(of)) {
        low = Math.min(low, place);
        high = Math.max(high, place);
      }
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
