import { invalidOption } from '../../common/option-table.js';
import type { Rail, SupplyRules } from '../../devices/dmd-ratings.js';
import type { Bench } from '../bench.js';
import { formatUs } from '../log.js';

export function railsOf({ logic, offset, bias, reset }: SupplyRules): Rail[] {
  return [...logic, offset, bias, reset];
}

/** The DMD's five supplies, and its datasheet's rules for them. Voltages change in steps. */
export class DmdSupplies {
  readonly rules: SupplyRules;
  readonly #bench: Bench;
  readonly #volts: Record<string, number>;
  #offsetUpSinceUs: number | null = null;

  constructor(bench: Bench, rules: SupplyRules) {
    this.#bench = bench;
    this.rules = rules;
    this.#volts = Object.fromEntries(railsOf(rules).map(({ name }) => [name, 0]));
  }

  get volts(): Readonly<Record<string, number>> {
    return { ...this.#volts };
  }

  get areUp(): boolean {
    return railsOf(this.rules).every((rail) => this.#isUp(rail));
  }

  /** Changes the named rails at the same instant. */
  set(changes: Readonly<Record<string, number>>): void {
    for (const [name, volts] of Object.entries(changes)) {
      if (Object.hasOwn(this.#volts, name) && Number.isFinite(volts)) continue;
      throw invalidOption(`Give volts for any of ${Object.keys(this.#volts).join(', ')}, not ${name} = ${volts}.`);
    }
    const before = this.volts;
    Object.assign(this.#volts, changes);
    for (const rail of railsOf(this.rules)) this.#bench.signals.set(rail.name, this.#isUp(rail));
    this.#checkLevels();
    this.#checkOrder(before);
    this.#checkDelay(before);
  }

  #isUp({ name, range: [min, max] }: Rail): boolean {
    return this.#volts[name] >= min && this.#volts[name] <= max;
  }

  #checkLevels(): void {
    const { log } = this.#bench;
    for (const { name, range } of railsOf(this.rules)) {
      const volts = this.#volts[name];
      // A rail may be anywhere on its way from ground to its range, but not beyond either.
      if (volts >= Math.min(0, range[0]) && volts <= Math.max(0, range[1])) continue;
      log.violation('DMD_SUPPLY_RANGE', `${name} is ${volts} V, and must be from ${range[0]} to ${range[1]} V.`);
    }
    for (const [first, second, maxVolts] of this.rules.deltas) {
      const delta = Number(Math.abs(this.#volts[first] - this.#volts[second]).toFixed(6));
      if (delta <= maxVolts) continue;
      log.violation('DMD_SUPPLY_DELTA', `${first} and ${second} are ${delta} V apart, and the limit is ${maxVolts} V.`);
    }
  }

  #checkOrder(before: Readonly<Record<string, number>>): void {
    const { logic, offset, bias, reset, dischargedVolts } = this.rules;
    const missing = logic.find((rail) => !this.#isUp(rail));
    if (!missing) return;
    for (const { name } of [offset, bias, reset]) {
      const level = Math.abs(this.#volts[name]);
      if (level <= Math.min(Math.abs(before[name]), dischargedVolts)) continue;
      this.#bench.log.violation(
        'DMD_SUPPLY_ORDER',
        `${name} is at ${this.#volts[name]} V without ${missing.name}, which must settle first and stay until ` +
          `${name} is within ${dischargedVolts} V of ground.`,
      );
    }
  }

  #checkDelay(before: Readonly<Record<string, number>>): void {
    const { offset, bias, biasDelay } = this.rules;
    if (!biasDelay) return;
    const { nowUs } = this.#bench.clock;
    this.#offsetUpSinceUs = this.#volts[offset.name] > biasDelay.volts ? (this.#offsetUpSinceUs ?? nowUs) : null;
    const delayUs = nowUs - (this.#offsetUpSinceUs ?? nowUs);
    const hasRisen = before[bias.name] <= biasDelay.volts && this.#volts[bias.name] > biasDelay.volts;
    if (!hasRisen || delayUs >= biasDelay.us) return;
    this.#bench.log.violation(
      'DMD_SUPPLY_DELAY',
      `${bias.name} rose ${formatUs(delayUs)} after ${offset.name}, and must wait ${formatUs(biasDelay.us)}.`,
    );
  }
}
