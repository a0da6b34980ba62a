import { invalidOption } from '../common/option-table.js';

/** How far a run has come. */
export interface Progress {
  /** The frames, patterns or captures that are done. */
  readonly frameCount: number;
  /** From 0 to 1; undefined where the length of the run is unknown. */
  readonly fraction?: number;
}

export interface ProgressHook {
  /** Hears how many frames, patterns or captures are done, and their share of the whole where that is known. */
  readonly onProgress?: (progress: Progress) => void;
}

/** Refuses a callback that is no function. */
export function checkCallbacks(callbacks: Readonly<Record<string, unknown>>): void {
  for (const [name, callback] of Object.entries(callbacks)) {
    if (callback && typeof callback !== 'function') throw invalidOption(`\`${name}\` must be a function.`);
  }
}

/** Parts `onProgress` from the options of a table, and gives a function that reports `done` of `total` to it. */
export function takeProgress(options: ProgressHook): [report: (done: number, total: number) => void, rest: unknown] {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) return [() => {}, options];
  const { onProgress, ...rest } = options;
  checkCallbacks({ onProgress });
  return [(done, total) => onProgress?.({ frameCount: done, fraction: done / total }), rest];
}
