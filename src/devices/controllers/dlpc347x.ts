/** What the DLPC3470, DLPC3478 and DLPC3479 have in common. */
import { from, MEGABYTE, type Limit } from '../limit.js';
import { has } from '../stages.js';
import { I2C_ADDRESS, type ControllerFacts, type I2cLink, type Limits } from './controller.js';
import { BASIC_OPCODES, I2C_BYTE_US } from './model-facts.js';

/** Ranges of exposure are the least and the most, at depth 1 and then at depth 8. */
export interface InternalPatternTimes extends Limits<'fullDepthExposureUs' | 'minPreDarkUs' | 'minPostDarkUs'> {
  readonly monoExposureUs: Limit<readonly (readonly [number, number])[]>;
  readonly rgbExposureUs: Limit<readonly (readonly [number, number])[]>;
}

export interface Dlpc347xLimits {
  readonly depths: Limit<readonly number[]>;
  readonly orderEntries: Limit;
  readonly rates: Limits<'maxFps' | 'binaryRateHz' | 'greyRateHz'> | null;
  /** The highest frame rate of external patterns at depth 1 and at depth 8, where the two differ. */
  readonly fpsByDepth: Limit<readonly [number, number]> | null;
  readonly flashBytes: Limit | null;
  /** The most patterns in a set, by direction, at depth 1 and at depth 8. */
  readonly setPatterns: Limit<Readonly<Record<'horizontal' | 'vertical', readonly [number, number]>>> | null;
  readonly internalTimes: InternalPatternTimes | null;
}

export interface Dlpc347xController extends ControllerFacts {
  readonly family: 'dlpc347x';
  readonly link: I2cLink;
  /** Its answer to the command that reads the controller's ID. */
  readonly idCode: number;
  readonly limits: Dlpc347xLimits;
}

export const FAMILY_LIMITS = {
  ...from("TI's programmer's guides and public code", { depths: [1, 8] as readonly number[] }),
  ...from('public code of two third parties', { orderEntries: 128 }),
};

/** The commands that TI's host libraries have for one DLPC34xx and for a pair alike. */
export const DLPC34XX = has(
  "TI's host library",
  'chroma',
  'colorSpace',
  'stereo',
  'flip',
  'scaling',
  'labb',
  'caic',
  'colorAdjustment',
  'testPatterns',
);

/** White-point correction is by the colours' duty cycles. */
export const CALIBRATION = has("TI's application report DLPA112", 'whitePoint', 'colorShares');

/** Everything that the DLPC3470 and the DLPC3478 share. */
export const SINGLE_CONTROLLER: Omit<Dlpc347xController, 'id' | 'idCode'> = {
  family: 'dlpc347x',
  link: { bus: 'i2c', addresses: [I2C_ADDRESS] },
  flashBytes: null,
  limits: {
    ...FAMILY_LIMITS,
    rates: null,
    fpsByDepth: null,
    flashBytes: null,
    setPatterns: null,
    internalTimes: from("TI's DLPC3470/3478 sequence database 0.5.70", {
      // prettier-ignore
      monoExposureUs: [[200, 7600], [1677, 7600]],
      // prettier-ignore
      rgbExposureUs: [[600, 7600], [10912, 13024]],
      /** Below this an 8-bit pattern loses its lowest bit. */
      fullDepthExposureUs: 3464,
      minPreDarkUs: 171,
      minPostDarkUs: 31,
    }),
  },
  sourceLimits: null,
  features: [
    DLPC34XX,
    CALIBRATION,
    has("TI's host library", 'crop', 'rotate', 'keystone1d'),
    has('public code', 'degamma'),
  ],
  hasWholeDatasheet: false,
  // The triggers are from TI's host library. We lack the datasheets, so the times and the flash are assumed to be the DLPC3479's.
  model: {
    busByteUs: I2C_BYTE_US,
    bootUs: 300_000,
    readyLevel: false,
    normalParkUs: 20_000,
    fastParkUs: 32,
    minOffUs: 0,
    frameDelay: 0,
    dmdLines: null,
    dmdLineMbps: null,
    unnamedPmic: 'unknown',
    triggers: { exposure: 'TRIG_OUT_2', frame: 'TRIG_OUT_1' },
    inputs: ['TRIG_IN', 'DATA_MASK'],
    outputs: ['PATTERN_READY', 'EYE_LEFT'],
    flash: {
      maxBytes: 16 * MEGABYTE,
      defaultBytes: 16 * MEGABYTE,
      clockMhz: 30,
      opcodes: BASIC_OPCODES,
      bootsFromLayout: true,
    },
  },
};
