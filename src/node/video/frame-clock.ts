import type { VideoFile } from './probe.js';

/** For a bare stream that states no rate. FFmpeg assumes the same. */
const FALLBACK_FPS = 25;
/** These have no times. FFmpeg makes some up by adding rounded intervals, so they drift. */
const BARE_STREAMS = ['h264', 'hevc'];
/** Matroska's clock, which is the coarsest that rounds frames' times. A coarser one counts whole frames. */
const MAX_ROUNDING_US = 1000;
/** With fewer steps of the clock to a frame, rounding cannot be told from a true difference. */
const MIN_STEPS_PER_FRAME = 4;

/**
 * Gives a video's frames their times, from 0. A container rounds each time to its own clock, so at 30 Hz the frame of
 * 66.7 ms may say 67, and would miss its output frame. A time within that rounding of the stream's rate, or of the
 * output's, is moved onto it.
 */
export class FrameClock {
  readonly #video: VideoFile;
  readonly #rates: number[];
  readonly #nominalIntervalUs: number;
  #originUs: number | undefined;
  #lastUs: number | undefined;
  #intervalUs: number;
  #isSteady = true;
  #bareCount = 0;

  constructor(video: VideoFile, outputFps: number | null) {
    this.#video = video;
    const isRounded = (fps: number): boolean => 1e6 / fps >= MIN_STEPS_PER_FRAME * this.#stepUs;
    this.#rates = [video.nominalFps, outputFps].flatMap((fps) => (fps && isRounded(fps) ? [fps] : []));
    this.#nominalIntervalUs = 1e6 / (video.nominalFps ?? FALLBACK_FPS);
    this.#intervalUs = this.#nominalIntervalUs;
  }

  get #stepUs(): number {
    return Math.min(this.#video.tickUs, MAX_ROUNDING_US);
  }

  /** The next frame's time. A frame that states none, or an earlier one, follows the last at the same pace. */
  next(statedUs: number | undefined): number {
    this.#originUs ??= statedUs ?? 0;
    const lastUs = this.#lastUs;
    if (lastUs === undefined) return (this.#lastUs = 0);
    if (BARE_STREAMS.includes(this.#video.container)) return (this.#lastUs = ++this.#bareCount * this.#intervalUs);
    const stated = this.#snapped((statedUs ?? NaN) - this.#originUs);
    const timeUs = stated >= lastUs ? stated : lastUs + this.#intervalUs;
    if (statedUs !== undefined && stated < lastUs) this.#originUs = statedUs - timeUs;
    this.#intervalUs = timeUs - lastUs || this.#intervalUs;
    if (Math.abs(this.#intervalUs - this.#nominalIntervalUs) > this.#stepUs) this.#isSteady = false;
    return (this.#lastUs = timeUs);
  }

  /** The last frame lasts as long as the one before it, unless the rate varies and the stream states its end. */
  get endUs(): number {
    const lastUs = this.#lastUs ?? 0;
    const statedUs = this.#snapped(this.#video.durationUs ?? 0);
    return !this.#isSteady && statedUs > lastUs ? statedUs : lastUs + this.#intervalUs;
  }

  #snapped(timeUs: number): number {
    // A time is counted from the first, which may have been rounded too. A whole step away is a true difference.
    const toleranceUs = Math.max(this.#stepUs - 1, 2);
    const ticksUs = this.#rates.map((fps) => (Math.round((timeUs * fps) / 1e6) * 1e6) / fps);
    return ticksUs.find((tickUs) => Math.abs(tickUs - timeUs) < toleranceUs) ?? timeUs;
  }
}
