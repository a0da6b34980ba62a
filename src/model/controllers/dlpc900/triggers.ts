import { TRIGGER_DELAY_US } from '../../../protocols/dlpc900.js';
import { keptSettings } from '../picture-commands.js';
import { Failure, type Chip, type Commands, type Setting } from './chip.js';

type Settings = { [Name in 'triggerIn1' | 'triggerIn2' | 'triggerOut1' | 'triggerOut2']: Setting<Name> };

const UNDELAYED = { invert: false, riseDelayUs: 0, fallDelayUs: 0 };

/** The settings of the two trigger inputs and the two outputs. */
export class Triggers {
  readonly settings: Settings = {
    triggerIn1: { delayUs: TRIGGER_DELAY_US.reset, edge: 'rising' },
    triggerIn2: { invert: false },
    triggerOut1: UNDELAYED,
    triggerOut2: UNDELAYED,
  };
  readonly #outputs: Chip['sequencer']['outputs'];

  constructor({ sequencer }: Chip) {
    this.#outputs = sequencer.outputs;
    this.#configure();
  }

  commands(): Commands {
    return keptSettings(this.settings, {
      triggerOut1: () => this.#configure(),
      triggerOut2: ({ riseDelayUs, fallDelayUs }) => {
        if (fallDelayUs >= riseDelayUs) return this.#configure();
        throw new Failure('delay', "The pulse would be under 20 µs: the fall's delay is less than the rise's.");
      },
    });
  }

  /** An edge with a negative delay comes before the light, so every pattern is held back by this much. */
  get leadUs(): number {
    return Math.max(0, -this.settings.triggerOut1.riseDelayUs, -this.settings.triggerOut2.riseDelayUs);
  }

  /** With this much dark time between two patterns, or less, their pulses of output 1 run together. */
  get mergingGapUs(): number {
    return this.settings.triggerOut1.fallDelayUs - this.settings.triggerOut1.riseDelayUs;
  }

  #configure(): void {
    const { exposure, frame } = this.#outputs;
    for (const [output, { invert, riseDelayUs, fallDelayUs }] of [
      [exposure, this.settings.triggerOut1],
      [frame, this.settings.triggerOut2],
    ] as const) {
      output.configure({ enabled: true, inverted: invert, delayUs: riseDelayUs, endDelayUs: fallDelayUs });
    }
  }
}
