import { interpolate } from '../../common/interpolate.js';
import type { PmicFacts } from '../../devices/pmics.js';
import type { LedDrive } from '../../pipeline/planes.js';
import type { Bench } from '../bench.js';

export const LED_SIGNALS = ['LED_RED', 'LED_GREEN', 'LED_BLUE'];
export const ALL_LEDS = 0b111;
export const NOMINAL_DRIVE: Readonly<LedDrive> = [1, 1, 1];

export interface LedChoice {
  readonly red: boolean;
  readonly green: boolean;
  readonly blue: boolean;
}

export interface LedSettings {
  readonly senseOhms?: number;
  /** Light at evenly spaced codes from 0 to the highest, in any unit. */
  readonly ledCurve?: readonly number[];
}

/** Bit 0 is red, bit 1 green and bit 2 blue. */
export function maskOfChoice({ red, green, blue }: LedChoice): number {
  return Number(red) | (Number(green) << 1) | (Number(blue) << 2);
}

export function choiceOfMask(mask: number): LedChoice {
  return { red: (mask & 1) !== 0, green: (mask & 2) !== 0, blue: (mask & 4) !== 0 };
}

/** What a user may see of the LED driver. Lists are red, green, blue. */
export interface LedView {
  /** The current codes as set, held to their limits. */
  readonly codes: readonly number[];
  /** What the LEDs draw while lit, after the last frame's CAIC, AGC or DynamicBlack; null where the scale is unknown. */
  readonly amperes: readonly number[] | null;
  /** CH_SEL[1:0]: 0 for none, or 1 to 3 for the first LED that is on. */
  readonly select: number;
  /** The light now, relative to that of the power-on codes. */
  readonly light: readonly number[];
}

/** The PMIC's LED driver, or a board's PWM lines. Without a curve, light is proportional to the code. */
export class Leds implements LedView {
  readonly facts: PmicFacts;
  readonly light = [0, 0, 0];
  /** The light that a screen shows as white: nominal, or that of the strongest code if it is more. */
  whiteLevel = 1;
  readonly #bench: Bench;
  readonly #fullScaleAmperes: number | null;
  readonly #curve: readonly number[];
  #wantedCodes: readonly number[] = [];
  #maxCodes: readonly number[] = [];
  #codes: readonly number[] = [];
  #enabled = ALL_LEDS;
  #selected = 0;
  #drive = NOMINAL_DRIVE;

  constructor(bench: Bench, facts: PmicFacts, { senseOhms, ledCurve = [0, 1] }: LedSettings) {
    this.#curve = ledCurve;
    this.#bench = bench;
    this.facts = facts;
    this.#fullScaleAmperes = senseOhms && facts.senseVolts ? facts.senseVolts / senseOhms : facts.maxAmperes;
    this.reset();
  }

  get codes(): readonly number[] {
    return this.#codes;
  }

  get maxCodes(): readonly number[] {
    return this.#maxCodes;
  }

  /** The codes after the last frame's adaptive drive. */
  get drivenCodes(): number[] {
    return this.#codes.map((code, led) => this.#codeFor(code, led));
  }

  get amperes(): readonly number[] | null {
    return this.#amperesOf(this.drivenCodes);
  }

  get select(): number {
    return this.light.findIndex((light) => light > 0) + 1;
  }

  get enabled(): number {
    return this.#enabled;
  }

  set enabled(mask: number) {
    this.#enabled = mask;
    this.#update();
  }

  reset(): void {
    const { maxCode, defaultCodes } = this.facts;
    this.#maxCodes = [maxCode, maxCode, maxCode];
    this.#enabled = ALL_LEDS;
    this.#selected = 0;
    this.#drive = NOMINAL_DRIVE;
    this.setCodes(defaultCodes);
  }

  setCodes(codes: readonly number[]): void {
    this.#wantedCodes = codes;
    this.#codes = codes.map((code, led) => Math.min(code, this.#maxCodes[led]));
    this.whiteLevel = Math.max(1, ...this.#codes.map((code, led) => this.#lightOf(code, led)));
    this.#checkCurrents(this.#codes);
    this.#update();
  }

  setMaxCodes(maxCodes: readonly number[]): void {
    this.#maxCodes = maxCodes.map((code) => Math.min(code, this.facts.maxCode));
    this.setCodes(this.#wantedCodes);
  }

  /** The sequencer's strobe. */
  strobe(mask: number, drive = this.#drive): void {
    const isNewDrive = drive !== this.#drive;
    this.#selected = mask;
    this.#drive = drive;
    if (isNewDrive && Math.max(...drive) > 1) this.#checkCurrents(this.drivenCodes);
    this.#update();
  }

  #amperesOf(codes: readonly number[]): number[] | null {
    const fullScale = this.#fullScaleAmperes;
    return fullScale === null ? null : codes.map((code) => (fullScale * code) / this.facts.maxCode);
  }

  #checkCurrents(codes: readonly number[]): void {
    const { maxAmperes } = this.facts;
    const highest = Math.max(...(this.#amperesOf(codes) ?? [0]));
    if (maxAmperes === null || highest <= maxAmperes + 1e-9) return;
    const message = `An LED is set to ${highest.toFixed(2)} A, and the PMIC's limit is ${maxAmperes} A.`;
    this.#bench.log.violation('LED_OVERCURRENT', message);
  }

  /** The code whose light is nearest to that of `setCode` times the drive. */
  #codeFor(setCode: number, led: number): number {
    if (this.#drive[led] === 1) return setCode;
    const wanted = this.#lightOf(setCode, led) * this.#drive[led];
    let code = 0;
    while (code < this.#maxCodes[led] && this.#lightOf(code + 0.5, led) < wanted) code++;
    return code;
  }

  #lightOf(code: number, led: number): number {
    const { maxCode, defaultCodes } = this.facts;
    return interpolate(this.#curve, code / maxCode) / (interpolate(this.#curve, defaultCodes[led] / maxCode) || 1);
  }

  #update(): void {
    for (let led = 0; led < 3; led++) {
      const isOn = (this.#selected & this.#enabled & (1 << led)) !== 0;
      const driven = this.#lightOf(this.#codes[led], led) * this.#drive[led];
      this.light[led] = isOn ? Math.min(driven, this.#lightOf(this.#maxCodes[led], led)) : 0;
      this.#bench.signals.set(LED_SIGNALS[led], this.light[led] > 0);
    }
  }
}
