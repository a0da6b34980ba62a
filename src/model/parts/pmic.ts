import type { Rail } from '../../devices/dmd-ratings.js';
import type { PmicFacts } from '../../devices/pmics.js';
import type { Bench } from '../bench.js';
import { TimerGroup } from '../clock.js';
import type { Dmd } from './dmd.js';
import { formatUs } from '../log.js';

/** Between the steps of a normal power-down. Assumed; the whole must take less than 50 ms. */
const DISCHARGE_STEP_US = 2000;
const ROUNDING_US = 1e-3;

export type PowerState = 'off' | 'on' | 'stopping' | 'failing';

export interface SupplySettings {
  readonly underVoltageVolts: number;
  /** How long the board's capacitors hold the rails after the input fails. */
  readonly holdUpUs: number;
}

/** Sequences the rails, and tells the controller what to do through RESETZ and PARKZ. */
export class Pmic {
  readonly #bench: Bench;
  readonly #dmd: Dmd;
  readonly #facts: PmicFacts;
  readonly #settings: SupplySettings;
  readonly #timers: TimerGroup;
  #state: PowerState = 'off';
  #hasSupply = true;
  #projOnFellUs = -Infinity;
  #projOnRoseUs = -Infinity;
  #resetFellUs = -Infinity;

  constructor(bench: Bench, dmd: Dmd, facts: PmicFacts, settings: SupplySettings) {
    this.#bench = bench;
    this.#dmd = dmd;
    this.#facts = facts;
    this.#settings = settings;
    this.#timers = new TimerGroup(bench.clock);
  }

  get state(): PowerState {
    return this.#state;
  }

  get underVoltageVolts(): number {
    return this.#settings.underVoltageVolts;
  }

  /** When the next power-up may begin. */
  get earliestStartUs(): number {
    const { minOffUs, minResetUs = 0 } = this.#bench.chipset;
    return Math.max(this.#projOnFellUs + minOffUs, this.#resetFellUs + minResetUs - this.#facts.resetReleaseUs);
  }

  setProjOn(level: boolean): void {
    const { signals, clock, chipset } = this.#bench;
    if (signals.get('PROJ_ON') === level) return;
    if (level) this.#checkPulse('PROJ_ON_TOO_SOON', 'PROJ_ON was low', this.#projOnFellUs, chipset.minOffUs);
    else if (this.#state === 'on')
      this.#checkPulse('PROJ_ON_TOO_SHORT', 'PROJ_ON was high', this.#projOnRoseUs, chipset.minOnUs);
    signals.set('PROJ_ON', level);
    if (level) this.#projOnRoseUs = clock.nowUs;
    else this.#projOnFellUs = clock.nowUs;
    if (level) return this.#startIfAble();
    if (this.#state === 'on') this.#powerDown('stopping', chipset.normalParkUs, DISCHARGE_STEP_US);
  }

  setSupplyVolts(volts: number): void {
    this.#hasSupply = volts >= this.#settings.underVoltageVolts;
    if (this.#hasSupply) return this.#startIfAble();
    if (this.#state === 'off' || this.#state === 'failing') return;
    this.#bench.signals.set('PARKZ', false);
    this.#powerDown('failing', this.#settings.holdUpUs, 0);
  }

  #checkPulse(code: string, what: string, sinceUs: number, leastUs = 0): void {
    const { clock, log } = this.#bench;
    const widthUs = clock.nowUs - sinceUs;
    if (widthUs < leastUs - ROUNDING_US)
      log.violation(code, `${what} for ${formatUs(widthUs)}, and must be for ${formatUs(leastUs)}.`);
  }

  #startIfAble(): void {
    const { signals } = this.#bench;
    if (this.#state !== 'off' || !this.#hasSupply || !signals.get('PROJ_ON')) return;
    const { logic, offset, bias, reset } = this.#dmd.supplies.rules;
    const { logicOnUs, resetReleaseUs, offsetOnUs, biasOnUs } = this.#facts;
    this.#state = 'on';
    this.#timers.after(logicOnUs, () => {
      this.#switchRails(logic, true);
      signals.set('PARKZ', true);
    });
    this.#timers.after(resetReleaseUs, () => {
      this.#checkPulse('RESETZ_TOO_SHORT', 'RESETZ was low', this.#resetFellUs, this.#bench.chipset.minResetUs);
      signals.set('RESETZ', true);
    });
    this.#timers.after(offsetOnUs, () => this.#switchRails([offset], true));
    this.#timers.after(biasOnUs, () => this.#switchRails([bias, reset], true));
  }

  #powerDown(state: PowerState, delayUs: number, stepUs: number): void {
    const { signals } = this.#bench;
    const { logic, offset, bias, reset } = this.#dmd.supplies.rules;
    this.#state = state;
    this.#timers.cancel();
    this.#timers.after(delayUs + stepUs, () => {
      this.#switchRails([bias, reset], false);
      if (signals.get('RESETZ')) this.#resetFellUs = this.#bench.clock.nowUs;
      signals.set('RESETZ', false);
    });
    this.#timers.after(delayUs + 2 * stepUs, () => this.#switchRails([offset], false));
    this.#timers.after(delayUs + 3 * stepUs, () => {
      this.#switchRails(logic, false);
      signals.set('PARKZ', false);
      this.#state = 'off';
      this.#startIfAble();
    });
  }

  #switchRails(rails: readonly Rail[], isOn: boolean): void {
    this.#dmd.switchRails(Object.fromEntries(rails.map(({ name, volts }) => [name, isOn ? volts : 0])));
  }
}
