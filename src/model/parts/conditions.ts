import { invalidOption } from '../../common/option-table.js';
import { dmdOf } from '../../devices/records.js';
import type { Finding } from '../../ratings/finding.js';
import { checkThermal, type ThermalOptions } from '../../ratings/thermal.js';
import type { Bench } from '../bench.js';
import { TimerGroup } from '../clock.js';

const HOUR_US = 3600e6;

/** The light on a DMD, its temperatures and the dew point. `hours` is the time that it has spent so before. */
export type DmdConditions = Omit<ThermalOptions, 'device'>;

/** A finding's code as the log has it. */
export function codeOf({ code }: Finding): string {
  return code.toUpperCase().replaceAll('-', '_');
}

/** Holds the DMD's conditions against its ratings, and adds up its time in each short-term band. */
export class Conditions {
  readonly #bench: Bench;
  readonly #timers: TimerGroup;
  /** By the message of a band's finding at no hours, which names the band. */
  readonly #spentUs = new Map<string, number>();
  #bands: string[] = [];
  #sinceUs = 0;

  constructor(bench: Bench) {
    this.#bench = bench;
    this.#timers = new TimerGroup(bench.clock);
  }

  set(conditions: DmdConditions | null): void {
    const { device, clock, log } = this.#bench;
    if (!dmdOf(device)?.thermal) throw invalidOption(`The ${device.id}'s thermal figures are unknown.`);
    const check = (hours: number): readonly Finding[] =>
      conditions ? checkThermal({ ...conditions, hours, device: device.id }).findings : [];
    const earlierHours = conditions?.hours ?? 0;
    check(earlierHours);
    this.#timers.cancel();
    for (const band of this.#bands)
      this.#spentUs.set(band, (this.#spentUs.get(band) ?? 0) + clock.nowUs - this.#sinceUs);
    [this.#bands, this.#sinceUs] = [[], clock.nowUs];
    for (const finding of check(0)) {
      if (finding.status === 'broken') log.violation(codeOf(finding), finding.message);
      else if (finding.status === 'warning') log.warning(codeOf(finding), finding.message);
      else if (finding.unit === 'hours') this.#enterBand(finding, earlierHours);
      else if (finding.code.endsWith('hours')) log.warning(codeOf(finding), finding.message);
    }
  }

  #enterBand(finding: Finding, earlierHours: number): void {
    const { message, limit } = finding;
    const spentUs = Math.max(this.#spentUs.get(message) ?? 0, earlierHours * HOUR_US);
    this.#spentUs.set(message, spentUs);
    this.#bands.push(message);
    const report = (): void =>
      this.#bench.log.violation(codeOf(finding), message.replace(' is 0 hours', ' is used up'));
    const leftUs = (limit ?? 0) * HOUR_US - spentUs;
    if (leftUs < 0) report();
    else this.#timers.after(leftUs + 1, report);
  }
}
