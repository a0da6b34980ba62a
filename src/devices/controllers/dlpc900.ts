import { from, MEGABYTE } from '../limit.js';
import { has } from '../stages.js';
import type { ControllerFacts, UsbLink } from './controller.js';
import { BASIC_OPCODES } from './model-facts.js';

export const DLPC900_GUIDE = "DLPC900 programmer's guide DLPU018";

/** The least exposures depend on the DMD, and are in its record. */
const GUIDE_LIMITS = from(DLPC900_GUIDE, {
  /** Exposure and dark time are 24-bit fields. */
  maxTimeUs: 0xffffff,
  /** Some DMDs are said to hold more, but the guide gives no way to load them. */
  memoryPlanes: 400,
  images: 18,
});

const MAX_FPS = { value: 120, source: 'DLPC900 datasheet DLPS037F, section 7.3' };
const LIMITS = { ...GUIDE_LIMITS, maxFps: MAX_FPS };

export interface Dlpc900Controller extends ControllerFacts {
  readonly family: 'dlpc900';
  readonly link: UsbLink;
  readonly limits: typeof LIMITS;
}

export const DLPC900: Dlpc900Controller = {
  id: 'dlpc900',
  family: 'dlpc900',
  link: { bus: 'usb', vendorId: 0x0451, productId: 0xc900 },
  flashBytes: null,
  limits: LIMITS,
  sourceLimits: { source: MAX_FPS.source, modes: [{ fps: [[0, MAX_FPS.value]] }], port: null },
  features: [has("TI's programmer's guide, DLPU018", 'testPatterns'), has('public code', 'invert')],
  hasWholeDatasheet: false,
  // The pins and the speed of USB 1.1 are from the guide and the datasheet. Every time, and the flash, is assumed.
  model: {
    busByteUs: 1000 / 64,
    bootUs: 300_000,
    readyLevel: false,
    normalParkUs: 20_000,
    fastParkUs: 500,
    minOffUs: 0,
    frameDelay: 0,
    dmdLines: null,
    dmdLineMbps: null,
    triggers: { exposure: 'TRIG_OUT_1', frame: 'TRIG_OUT_2' },
    inputs: ['TRIG_IN_1', 'TRIG_IN_2'],
    outputs: [],
    flash: {
      maxBytes: 128 * MEGABYTE,
      defaultBytes: 16 * MEGABYTE,
      clockMhz: 100,
      opcodes: BASIC_OPCODES,
      bootsFromLayout: true,
      holdsPatternImages: true,
    },
  },
};
