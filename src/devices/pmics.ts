export type PmicId = 'dlpa3000' | 'dlpa3005' | 'dlpa1000' | 'dlpa3085';

export interface PmicFacts {
  /** From PROJ_ON to each step of the power-up. */
  readonly logicOnUs: number;
  readonly resetReleaseUs: number;
  readonly offsetOnUs: number;
  readonly biasOnUs: number;
  readonly supplyVolts: number;
  /** Below this, PARKZ falls. */
  readonly underVoltageVolts: number;
  readonly maxCode: number;
  /** Red, green and blue at power-on, which the model takes as nominal light. */
  readonly defaultCodes: readonly [number, number, number];
  readonly maxAmperes: number | null;
  /** The voltage across the sense resistor at the highest code, where a resistor sets the scale. */
  readonly senseVolts: number | null;
  /** CH_SEL picks one LED, so a pattern that asks for several gets them in turn. */
  readonly oneLedAtATime: boolean;
}

/**
 * From the DLPC3479 datasheet: reset is held 5 ms after the supplies are good. From the DLPA3000's: 10-bit codes, 150 mV,
 * 6 A, and a lockout that can be set from 3.9 V up. The other times, the lockout level and the codes are assumed.
 */
const DLPA3000: PmicFacts = {
  logicOnUs: 1000,
  resetReleaseUs: 6000,
  offsetOnUs: 100_000,
  biasOnUs: 110_000,
  supplyVolts: 12,
  underVoltageVolts: 6,
  maxCode: 1023,
  defaultCodes: [300, 300, 300],
  maxAmperes: 6,
  senseVolts: 0.15,
  oneLedAtATime: true,
};

/** "none" stands for the regulators and LED PWM lines of a DLPC350 or DLPC900 board. */
export const PMIC_FACTS: Readonly<Record<PmicId | 'none' | 'unknown', PmicFacts>> = {
  dlpa3000: DLPA3000,
  dlpa3005: { ...DLPA3000, maxAmperes: 16 },
  // Its datasheet gives 1 A, 10-bit codes, VOFFSET 100 ms after PROJ_ON and the other two 10 ms later.
  dlpa1000: {
    ...DLPA3000,
    // Assumed: late enough for the controller to be ready after the last rail is up.
    resetReleaseUs: 20_000,
    supplyVolts: 3.7,
    underVoltageVolts: 2.7,
    maxAmperes: 1,
    senseVolts: null,
  },
  // No figure is known but the width of the codes.
  dlpa3085: { ...DLPA3000, maxAmperes: null, senseVolts: null },
  // That of a DLPC3470 or DLPC3478, whose commands take 10-bit codes.
  unknown: { ...DLPA3000, maxAmperes: null, senseVolts: null },
  // The codes are those of TI's default settings file for the DLPC350, and are assumed for the DLPC900.
  none: {
    ...DLPA3000,
    maxCode: 255,
    defaultCodes: [255 - 0x97, 255 - 0x78, 255 - 0x7d],
    maxAmperes: null,
    senseVolts: null,
    oneLedAtATime: false,
  },
};
