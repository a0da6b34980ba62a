import { MEGABYTE } from '../limit.js';
import { has } from '../stages.js';
import { I2C_ADDRESS, type VideoController } from './controller.js';
import { BASIC_OPCODES, I2C_BYTE_US } from './model-facts.js';

const FLASH_BYTES = 64 * MEGABYTE;

export const DLPC8445: VideoController = {
  id: 'dlpc8445',
  family: 'video',
  link: { bus: 'i2c', addresses: [I2C_ADDRESS, 0x1a] },
  flashBytes: FLASH_BYTES,
  limits: null,
  // No lowest frame rate is given.
  sourceLimits: {
    source: 'DLPC8445 datasheet, sections 1, 5.13 and 5.15 and table 6-1',
    modes: [
      { width: [1280, 3840], height: [720, 2160], fps: [[0, 60]], stereo: false },
      { width: [1280, 1920], height: [720, 1080], fps: [[0, 240]], stereo: false },
      { width: [1280, 1920], height: [720, 1080], fps: [[0, 120]], stereo: true },
    ],
    port: {
      pixelClockMhz: [20, 600],
      minBlankPixels: 80,
      minBlankLines: 30,
      minHorizontalPorches: [1, 1, 0],
      minVerticalPorches: [1, 1, 2],
      lanes: {
        clockMhz: { 1: [43, 85], 2: [43, 85], 4: [43, 85], 8: [43, 75] },
        gbps: { 3: [2, 2.55], 4: [2, 3], 5: [2, 3] },
      },
    },
  },
  features: [
    has(
      'datasheet, section 1',
      'frameRateMultiplication',
      'variableRate',
      'stereo',
      'flip',
      'keystone1d',
      'keystone2d',
      'degamma',
      'hdr',
      'colorAdjustment',
      'colorTemperature',
      'dynamicBlack',
      'dither',
    ),
    has('datasheet, section 1 (it takes YCbCr and 4:2:2)', 'chroma', 'colorSpace'),
    has('datasheet, GPIO 40 to 51', 'pixelShift'),
    has('datasheet, GPIO 9', 'whitePoint'),
    has("TI's programmer's guide, DLPU114", 'testPatterns'),
  ],
  hasWholeDatasheet: true,
  // Datasheet sections 4 (PROJ_ON), 5.12 (RESETZ), 5.14, 5.21, 7.1, 7.2 and tables 6-9 to 6-12. The boot time is assumed.
  model: {
    busByteUs: I2C_BYTE_US,
    bootUs: 300_000,
    readyLevel: true,
    normalParkUs: 10_000,
    fastParkUs: 32,
    minOffUs: 200_000,
    minOnUs: 200_000,
    minResetUs: 100_000,
    frameDelay: 0,
    dmdLines: 16,
    dmdLineMbps: 1200,
    triggers: null,
    inputs: [],
    outputs: ['SUBFRAME_0', 'SUBFRAME_1', 'ACTUATOR_X', 'ACTUATOR_Y', 'EYE_LEFT'],
    flash: {
      maxBytes: FLASH_BYTES,
      defaultBytes: 8 * MEGABYTE,
      clockMhz: 60,
      opcodes: [...BASIC_OPCODES, 0x3b, 0xbb, 0x6b, 0xeb, 0x04, 0xd8, 0x66, 0x99, 0x9f],
      bootsFromLayout: true,
    },
  },
};
