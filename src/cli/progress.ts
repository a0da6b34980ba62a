import { counted } from '../common/wording.js';
import type { Progress } from '../node/progress.js';

const BAR_COLUMNS = 24;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

function clock(seconds: number): string {
  const whole = Math.ceil(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

export function progressLine({ frameCount, fraction }: Progress, elapsedSeconds: number, noun = 'frame'): string {
  const done = `${counted(frameCount, noun)}, ${(frameCount / elapsedSeconds).toFixed(1)}/s`;
  if (!fraction) return done;
  const bar = '#'.repeat(Math.floor(fraction * BAR_COLUMNS)).padEnd(BAR_COLUMNS, '-');
  return `[${bar}] ${Math.floor(fraction * 100)}% ${done}, ${clock(elapsedSeconds * (1 / fraction - 1))} left`;
}

/** One line on standard error, redrawn in place. It draws nothing in a log or a pipe. */
export class ProgressBar {
  readonly #startMs = performance.now();
  #drawnMs: number | undefined;

  update(progress: Progress, noun?: string): void {
    this.show(progressLine(progress, (performance.now() - this.#startMs) / 1000, noun));
  }

  show(line: string): void {
    const nowMs = performance.now();
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') return;
    if (this.#drawnMs !== undefined && nowMs - this.#drawnMs < REDRAW_MS) return;
    this.#drawnMs = nowMs;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  /** Call before writing anything else to the terminal. */
  clear(): void {
    if (this.#drawnMs !== undefined) process.stderr.write(CLEAR_LINE);
    this.#drawnMs = undefined;
  }
}

export type ReportingJob<Result> = (onProgress: (progress: Progress) => void, clearBar: () => void) => Promise<Result>;

/** Runs a job with a bar that counts its frames, patterns or captures, and clears the bar afterwards. */
export function withProgress<Result>(noun: string, run: ReportingJob<Result>): Promise<Result> {
  const bar = new ProgressBar();
  const clearBar = (): void => bar.clear();
  return run((progress) => bar.update(progress, noun), clearBar).finally(clearBar);
}
