import type { ResolvedOptions } from '../../pipeline/options.js';
import type { LedDrive } from '../../pipeline/planes.js';
import type { Bench } from '../bench.js';
import type { Timer } from '../clock.js';
import type { Dmd } from '../parts/dmd.js';
import { NOMINAL_DRIVE, type Leds } from '../parts/leds.js';
import { totalUs, type Slot } from './pwm.js';

export interface Showing {
  readonly drive?: Readonly<LedDrive>;
  /** What the planes were made with, which says how subframes and colours land on the screen. */
  readonly options?: ResolvedOptions;
  /** For a sequence that is repeated without a gap. */
  readonly periodUs?: number;
}

export interface Run extends Showing {
  readonly startUs: number;
  readonly endUs: number;
  /** Whether it takes several slots to make the picture. */
  readonly isWeighted: boolean;
}

/** Plays slots on the DMD and the LEDs: a reset pulse, the strobe, and meanwhile the next load. */
export class Player {
  /** What is playing. */
  run: Run | null = null;
  subframe = 0;
  readonly #bench: Bench;
  readonly #dmd: Dmd;
  readonly #leds: Leds;
  #timer: Timer | null = null;

  constructor(bench: Bench, dmd: Dmd, leds: Leds) {
    this.#bench = bench;
    this.#dmd = dmd;
    this.#leds = leds;
  }

  /** Starts now, or as soon as the DMD can take another bitmap, in place of whatever is playing. */
  play(slots: readonly Slot[], showing: Showing = {}): void {
    this.stop();
    if (this.#dmd.isParked) return;
    const startUs = Math.max(this.#bench.clock.nowUs, this.#dmd.nextResetUs);
    this.run = { ...showing, startUs, endUs: startUs + totalUs(slots), isWeighted: slots.length > 1 };
    this.#dmd.load(slots[0].bitmap, startUs - this.#dmd.loadUs);
    this.#proceed(this.#steps(slots, startUs, showing.drive ?? NOMINAL_DRIVE));
  }

  stop(): void {
    this.#timer?.cancel();
    this.run = null;
    this.#leds.strobe(0);
    this.#dmd.clear();
  }

  #proceed(steps: Iterator<number>): void {
    const { done, value } = steps.next();
    if (done) this.stop();
    else this.#timer = this.#bench.clock.at(value, () => this.#proceed(steps));
  }

  /** Yields the time of each next step. */
  *#steps(slots: readonly Slot[], startUs: number, drive: Readonly<LedDrive>): Generator<number> {
    const { signals } = this.#bench;
    let slotUs = startUs;
    yield slotUs;
    for (const [i, { leds, litUs, durationUs, subframe }] of slots.entries()) {
      this.#dmd.reset();
      if (i + 1 < slots.length) this.#dmd.load(slots[i + 1].bitmap);
      this.subframe = subframe;
      signals.set('SUBFRAME_0', (subframe & 1) !== 0);
      signals.set('SUBFRAME_1', (subframe & 2) !== 0);
      const turns = this.#leds.facts.oneLedAtATime && leds ? [1, 2, 4].filter((led) => leds & led) : [leds];
      for (const [turn, mask] of turns.entries()) {
        this.#leds.strobe(this.#dmd.isParked ? 0 : mask, drive);
        yield slotUs + (litUs * (turn + 1)) / turns.length;
      }
      slotUs += durationUs;
      if (litUs === durationUs) continue;
      this.#leds.strobe(0);
      yield slotUs;
    }
  }
}
