import type { Clock, Timer } from './clock.js';

const ROUNDING_US = 0.01;

/** Shows a source's frame once. `repeat` counts from 0. */
type Refresh = (repeat: number) => Promise<void>;

/** Repeats each frame of a source at the display's own rate, until the next frame is due. */
export class Refresher {
  /** When the present frame is first shown, and for how long in all. Null if it is shown once, at its VSYNC. */
  window: { readonly startUs: number; readonly durationUs: number } | null = null;
  readonly #clock: Clock;
  #timer: Timer | null = null;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** A refresh that has begun is finished first, so a new frame may have to wait for its turn. */
  async start(periodUs: number, refreshUs: number, refresh: Refresh): Promise<void> {
    const { nowUs } = this.#clock;
    const busyUntilUs = this.window ? this.window.startUs + this.window.durationUs : 0;
    const mustWait = busyUntilUs > nowUs + ROUNDING_US && busyUntilUs < nowUs + periodUs - ROUNDING_US;
    const startUs = mustWait ? busyUntilUs : nowUs;
    const count = Math.ceil((nowUs + periodUs - ROUNDING_US - startUs) / refreshUs);
    this.stop();
    const window = (this.window = { startUs, durationUs: count * refreshUs });
    const run = (repeat: number): Promise<void> => {
      if (repeat + 1 < count)
        this.#timer = this.#clock.at(window.startUs + (repeat + 1) * refreshUs, () => run(repeat + 1));
      return refresh(repeat);
    };
    if (mustWait) this.#timer = this.#clock.at(startUs, () => run(0));
    else await run(0);
  }

  stop(): void {
    this.#timer?.cancel();
    this.window = null;
  }
}
