import { from, MEGABYTE } from '../limit.js';
import { has } from '../stages.js';
import type { ControllerFacts, UsbLink } from './controller.js';
import { BASIC_OPCODES } from './model-facts.js';

const FLASH_BYTES = 32 * MEGABYTE;
const MAX_FPS = 120;

/** The least exposures are listed by depth, from 1 up. */
const LIMITS = {
  ...from("TI's LightCrafter 4500 GUI and user's guide DLPU011E", {
    minExposureUs: [235, 700, 1570, 1700, 2000, 2500, 4500, 8333] as readonly number[],
  }),
  ...from('DLP4500 datasheet, table 8-1', { streamedRateHz: 2880, burstRateHz: 4220, burstPatterns: 48 }),
  ...from('DLP4500 datasheet, table 8-1: 2880 Hz at 24 planes a frame', { maxFps: MAX_FPS }),
  ...from("LightCrafter 4500 user's guide DLPU011E", { bufferImages: 2, imageLoadUs: 200_000 }),
  ...from("TI's LightCrafter 4500 GUI", {
    /** A period is either the exposure, or longer by this much. */
    minDarkUs: 230,
    lutEntries: 128,
    imageListEntries: 64,
    variableLutEntries: 1824,
    variableImageListEntries: 256,
    flashImages: 256,
    flashBytes: FLASH_BYTES,
    flashImageBytes: 30 * MEGABYTE,
  }),
};

export interface Dlpc350Controller extends ControllerFacts {
  readonly family: 'dlpc350';
  readonly link: UsbLink;
  readonly limits: typeof LIMITS;
}

export const DLPC350: Dlpc350Controller = {
  id: 'dlpc350',
  family: 'dlpc350',
  link: { bus: 'usb', vendorId: 0x0451, productId: 0x6401 },
  flashBytes: FLASH_BYTES,
  limits: LIMITS,
  sourceLimits: { source: 'DLP4500 datasheet, table 8-1', modes: [{ fps: [[0, MAX_FPS]] }], port: null },
  features: [
    has('datasheet, overview', 'chroma', 'colorSpace'),
    has('datasheet, overview (it takes video of other sizes)', 'scaling', 'diamond'),
    has("TI's host library", 'flip', 'invert', 'degamma', 'testPatterns'),
  ],
  hasWholeDatasheet: false,
  // DLP4500 datasheet sections 7.4 and 9.2.2. Boot and park times are assumed. The real flash is parallel NOR.
  model: {
    busByteUs: 1000 / 64,
    bootUs: 300_000,
    readyLevel: false,
    normalParkUs: 20_000,
    fastParkUs: 500,
    minOffUs: 0,
    frameDelay: 1,
    dmdLines: 24,
    dmdLineMbps: 240,
    triggers: { exposure: 'TRIG_OUT_1', frame: 'TRIG_OUT_2' },
    inputs: ['TRIG_IN_1', 'TRIG_IN_2'],
    outputs: [],
    flash: {
      maxBytes: FLASH_BYTES,
      defaultBytes: FLASH_BYTES,
      // A 16-bit word every 100.5 ns.
      clockMhz: 16 / 0.1005,
      opcodes: BASIC_OPCODES,
      bootsFromLayout: false,
    },
  },
};
