import { from, MEGABYTE } from '../limit.js';
import { PARALLEL_PORT } from '../source-limits.js';
import { has } from '../stages.js';
import { I2C_ADDRESS } from './controller.js';
import { CALIBRATION, DLPC34XX, FAMILY_LIMITS, type Dlpc347xController } from './dlpc347x.js';
import { BASIC_OPCODES, I2C_BYTE_US } from './model-facts.js';

const FLASH_BYTES = 16 * MEGABYTE;

export const DLPC3479 = {
  id: 'dlpc3479',
  family: 'dlpc347x',
  link: { bus: 'i2c', addresses: [I2C_ADDRESS, 0x1d] },
  idCode: 0x0c,
  flashBytes: FLASH_BYTES,
  limits: {
    ...FAMILY_LIMITS,
    rates: from('DLPC3479 datasheet, section 7.3.2.1', { maxFps: 60, binaryRateHz: 1440, greyRateHz: 180 }),
    fpsByDepth: null,
    flashBytes: { value: FLASH_BYTES, source: 'DLPC3479 datasheet, section 7.3.4' },
    setPatterns: { value: { horizontal: [64, 8], vertical: [51, 6] }, source: 'public code of one third party' },
    internalTimes: null,
  },
  // No legal source has more lines than the DMD, so 6 + 8 blank lines always do.
  sourceLimits: {
    source: 'DLPC3479 datasheet, table 7-1 and sections 6.12 and 6.13',
    modes: [
      { width: [400, 1920], height: [550, 1080], fps: [[47, 63]], stereo: false },
      { width: [400, 1280], height: [550, 720], fps: [[47, 123]], stereo: false },
      {
        width: [400, 1280],
        height: [550, 720],
        fps: [
          [98, 102],
          [118, 122],
        ],
        stereo: true,
      },
    ],
    port: { ...PARALLEL_PORT, pixelClockMhz: [1, 155], minBlankLines: 14 },
    bt656Fault:
      "The DLPC3479's list of features names BT.656, but its table 7-1 of sources has only the parallel port, " +
      'so BT.656 is taken to be unsupported.',
  },
  features: [
    has("datasheet, section 1; TI's host library for a pair has no command for it", 'keystone1d'),
    has('datasheet, section 1', 'scaling', 'degamma'),
    has('datasheet, 7.3.1.2', 'stereo'),
    has('datasheet, 7.3.6', 'caic'),
    has('datasheet, 7.3.7', 'labb'),
    DLPC34XX,
    CALIBRATION,
    { support: 'no', source: "TI's host library has it for single controllers only", stages: ['crop', 'rotate'] },
  ],
  hasWholeDatasheet: true,
  // Datasheet sections 5, 6.14 to 6.17, 7.3.3, 9.3 and table 7-10. It boots "within 500 ms"; the frame delay is assumed.
  model: {
    busByteUs: I2C_BYTE_US,
    bootUs: 300_000,
    readyLevel: false,
    normalParkUs: 20_000,
    fastParkUs: 32,
    minOffUs: 200_000,
    minOnUs: 200_000,
    mustFinishBoot: true,
    frameDelay: 0,
    dmdLines: 16,
    dmdLineMbps: 1064,
    triggers: { exposure: 'TRIG_OUT_2', frame: 'TRIG_OUT_1' },
    inputs: ['TRIG_IN', 'DATA_MASK'],
    outputs: ['PATTERN_READY', 'EYE_LEFT'],
    flash: {
      maxBytes: FLASH_BYTES,
      defaultBytes: FLASH_BYTES,
      clockMhz: 30,
      opcodes: BASIC_OPCODES,
      bootsFromLayout: true,
    },
  },
} satisfies Dlpc347xController;
