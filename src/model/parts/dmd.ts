import { checkArgument, OBJECT } from '../../common/json-shape.js';
import { invalidOption } from '../../common/option-table.js';
import { dmdLoadUs, UNKNOWN_SUPPLIES } from '../../devices/chipsets.js';
import { dmdOf } from '../../devices/records.js';
import { checkCoordinates, type Mirror } from '../../devices/mirror-grid.js';
import type { Bench } from '../bench.js';
import { Conditions, type DmdConditions } from './conditions.js';
import { DmdSupplies } from './dmd-supplies.js';
import { DutyCycle } from '../light/duty-cycle.js';
import { ALL_OFF, ALL_ON, MirrorSum, type Bitmap } from '../light/mirror-sums.js';
import { formatUs } from '../log.js';

/** Assumed, and wide enough to show in a trace with steps of 1 µs. */
const RESET_PULSE_US = 2;
/** How long balancing mirrors stay on each side. Assumed. */
const FLIP_US = 1000;
const ROUNDING_US = 1e-3;

/** What a user may see of the DMD and do to it. */
export interface DmdView {
  /** The time to fill the memory cells over the controller's bus; 0 where it is unknown. */
  readonly loadUs: number;
  /** Mirrors on each side of the array that never turn on; null where we have no source. */
  readonly borderMirrors: number | null;
  readonly isParked: boolean;
  /** Empty where we have no source. */
  readonly supplyVolts: Readonly<Record<string, number>>;
  /** Forces rails to these voltages, as a faulty supply would. */
  setSupplies(volts: Readonly<Record<string, number>>): void;
  /** Sets its light, temperatures and dew point, as `checkThermal` takes them, until the next call. Null ends them. */
  setConditions(conditions: DmdConditions | null): void;
  /** The bit in the memory cell under a mirror, which the next reset pulse will show. */
  cellAt(mirror: Mirror): boolean;
  /** Columns and rows beyond the array are its border. */
  mirrorAt(mirror: Mirror): 'on' | 'off' | 'parked';
  /** Since the start, or since `restartDutyCycle`. */
  dutyCycle(): DutyCycle;
  restartDutyCycle(): void;
}

/** Memory cells, and mirrors that take their cells' state at a reset pulse. */
export class Dmd implements DmdView {
  loadUs: number;
  readonly borderMirrors: number | null;
  readonly supplies: DmdSupplies;
  /** In standby the controller flips every mirror evenly. */
  isBalancing = false;
  readonly #bench: Bench;
  readonly #conditions: Conditions;
  readonly #balancesWhenIdle: boolean;
  /** Whether the mirrors were cleared, and have been given nothing since. */
  #isIdle = true;
  #cells = ALL_OFF;
  #mirrors: Bitmap | null = null;
  #loadedAtUs = 0;
  #lastResetUs = -Infinity;
  #onUs: MirrorSum;
  #landedUs = 0;

  constructor(bench: Bench, balancesWhenIdle = false) {
    const { device, chipset, clock, sums, signals } = bench;
    this.#bench = bench;
    this.#conditions = new Conditions(bench);
    this.#balancesWhenIdle = balancesWhenIdle;
    this.loadUs = dmdLoadUs(device, chipset);
    this.borderMirrors = dmdOf(device)?.borderMirrors ?? null;
    this.supplies = new DmdSupplies(bench, bench.chipset.supplies);
    this.#onUs = new MirrorSum(sums);
    signals.set('DMD_PARKED', true);
    clock.observe((durationUs) => {
      if (!this.#mirrors) return;
      this.#landedUs += durationUs;
      if (this.#isFlipping) this.#onUs.add(ALL_ON, durationUs / 2);
      else this.#onUs.add(this.#mirrors, durationUs);
    });
  }

  /** Null while parked. */
  get mirrors(): Bitmap | null {
    return this.#mirrors;
  }

  get isParked(): boolean {
    return this.#mirrors === null;
  }

  /** The earliest time at which another bitmap can be on the mirrors. */
  get nextResetUs(): number {
    return this.#lastResetUs + this.loadUs;
  }

  get supplyVolts(): Readonly<Record<string, number>> {
    return this.supplies.rules === UNKNOWN_SUPPLIES ? {} : this.supplies.volts;
  }

  setSupplies(volts: Readonly<Record<string, number>>): void {
    if (this.supplies.rules === UNKNOWN_SUPPLIES) {
      throw invalidOption(`The ${this.#bench.device.id}'s supply voltages are unknown, so they cannot be set.`);
    }
    this.switchRails(checkArgument('volts', OBJECT, volts));
  }

  /** The PMIC's side of `setSupplies`. */
  switchRails(volts: Readonly<Record<string, number>>): void {
    this.supplies.set(volts);
    if (this.isParked || this.supplies.areUp) return;
    this.#bench.log.violation('DMD_NOT_PARKED', "The DMD's supplies failed before its mirrors were parked.");
    this.park();
  }

  setConditions(conditions: DmdConditions | null): void {
    this.#conditions.set(conditions);
  }

  /** `startUs` may be in the past, for data that was waiting in the controller. */
  load(bitmap: Bitmap, startUs = this.#bench.clock.nowUs): void {
    this.#cells = bitmap;
    this.#loadedAtUs = Math.max(startUs, this.#lastResetUs) + this.loadUs;
  }

  reset(): void {
    if (this.isParked) return;
    const { clock, log, signals } = this.#bench;
    if (clock.nowUs < this.#loadedAtUs - ROUNDING_US) {
      log.violation('DMD_LOAD_UNFINISHED', `A reset pulse came before the load of ${formatUs(this.loadUs)} was over.`);
    }
    this.#mirrors = this.#cells;
    this.#isIdle = false;
    this.#lastResetUs = clock.nowUs;
    signals.pulse('DMD_RESET', RESET_PULSE_US);
  }

  /** Turns every mirror off. Assumed to need no load. */
  clear(): void {
    this.#isIdle = true;
    this.#cells = ALL_OFF;
    if (!this.isParked) this.#mirrors = ALL_OFF;
  }

  park(): void {
    this.#mirrors = null;
    this.#bench.signals.set('DMD_PARKED', true);
  }

  /** Does nothing without all five supplies. */
  unpark(): void {
    if (!this.isParked || !this.supplies.areUp) return;
    this.#mirrors = ALL_OFF;
    this.#isIdle = true;
    this.#bench.signals.set('DMD_PARKED', false);
  }

  cellAt(mirror: Mirror): boolean {
    checkCoordinates(mirror, 'column', 'row');
    return this.#bitAt(this.#cells, mirror);
  }

  mirrorAt(mirror: Mirror): 'on' | 'off' | 'parked' {
    checkCoordinates(mirror, 'column', 'row');
    if (!this.#mirrors) return 'parked';
    const isFlipped = Math.floor(this.#bench.clock.nowUs / FLIP_US) % 2 === 1;
    return this.#bitAt(this.#isFlipping ? { ...ALL_OFF, inverted: isFlipped } : this.#mirrors, mirror) ? 'on' : 'off';
  }

  dutyCycle(): DutyCycle {
    return new DutyCycle(this.#bench.device, this.#onUs.read(this.#landedUs), this.#landedUs);
  }

  restartDutyCycle(): void {
    this.#onUs.close();
    this.#onUs = new MirrorSum(this.#bench.sums);
    this.#landedUs = 0;
  }

  get #isFlipping(): boolean {
    return this.isBalancing || (this.#balancesWhenIdle && this.#isIdle);
  }

  #bitAt({ picture, plane, inverted }: Bitmap, { column, row }: Mirror): boolean {
    const { width, height } = this.#bench.device;
    if (!(column >= 0 && column < width && row >= 0 && row < height)) return false;
    const byte = picture?.data[(plane * height + row) * picture.rowBytes + (column >> 3)] ?? 0;
    return ((byte & (0x80 >> (column & 7))) !== 0) !== inverted;
  }
}
