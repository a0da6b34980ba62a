import { MEGABYTE } from '../limit.js';
import { PARALLEL_PORT, type SourceLimits, type SourceMode } from '../source-limits.js';
import { has } from '../stages.js';
import { I2C_ADDRESS, type VideoController } from './controller.js';
import { BASIC_OPCODES, I2C_BYTE_US } from './model-facts.js';

const FLASH_BYTES = 2 * MEGABYTE;

/** DLPC2607 datasheet, section 6.10: a size, then diamond landscape and portrait, then nHD landscape and portrait. */
const LINE_RATES = [
  [720, 240, 17, 0, 32, 0],
  [720, 288, 20, 0, 39, 0],
  [320, 240, 17, 22, 32, 42],
  [427, 240, 17, 27, 32, 52],
  [640, 360, 25, 42, 48, 79],
  [640, 430, 30, 45, 50, 74],
  [640, 480, 34, 45, 50, 66],
  [720, 480, 34, 51, 44, 66],
  [752, 480, 34, 53, 42, 66],
  [800, 480, 34, 56, 40, 66],
  [852, 480, 34, 56, 37, 66],
  [853, 480, 34, 56, 37, 66],
  [854, 480, 34, 56, 37, 66],
  [864, 480, 34, 56, 37, 66],
];

function sourceLimits(firstColumn: number, fastModes: readonly SourceMode[]): SourceLimits {
  const rates = LINE_RATES.flatMap((row) => [
    [`${row[0]}x${row[1]}`, row[firstColumn]] as const,
    [`${row[1]}x${row[0]}`, row[firstColumn + 1]] as const,
  ]);
  return {
    source: 'DLPC2607 datasheet, sections 1 and 6.8 to 6.12',
    modes: [{ fps: [[1, 60]], stereo: false }, ...fastModes],
    port: { ...PARALLEL_PORT, pixelClockMhz: [1, 33.5], minBlankLines: 12 },
    lineRatesKhz: Object.fromEntries(rates.filter(([, khz]) => khz > 0)),
  };
}

/** Section 6.12: three sizes at 100 or 120 Hz, on the nHD DMD alone. */
const FAST_MODES = [
  [640, 360],
  [427, 240],
  [320, 240],
].map(([width, height]): SourceMode => ({
  width: [width, width],
  height: [height, height],
  fps: [
    [99, 101],
    [118.8, 121.2],
  ],
}));

/** What the video port accepts with each kind of DMD. */
export const DLPC2607_SOURCES = { nhd: sourceLimits(4, FAST_MODES), diamond: sourceLimits(2, []) };

export const DLPC2607: VideoController = {
  id: 'dlpc2607',
  family: 'video',
  link: { bus: 'i2c', addresses: [I2C_ADDRESS, 0x1d] },
  flashBytes: FLASH_BYTES,
  limits: null,
  sourceLimits: null,
  features: [
    has(
      'datasheet, section 1',
      'chroma',
      'colorSpace',
      'deinterlace',
      'frameRateConversion',
      'rotate',
      'flip',
      'scaling',
      'degamma',
      'colorAdjustment',
      'agc',
      'dither',
      'testPatterns',
    ),
    has('datasheet, 7.3.2', 'stereo', 'frameRateMultiplication'),
    has('datasheet, 8.2.3.4', 'whitePoint'),
    has("TI's host library", 'crop'),
    has('datasheet (it shows square-pixel sources on diamond DMDs)', 'diamond'),
  ],
  hasWholeDatasheet: true,
  // Datasheet sections 6.12 to 6.14, 7.4.1, 9.4 and 9.5. The normal park is assumed, and so is the use of all 15 lines.
  model: {
    busByteUs: I2C_BYTE_US,
    // A host may send after 100 ms, by when the flash has been read too.
    bootUs: 90_000,
    readyLevel: false,
    normalParkUs: 500,
    fastParkUs: 500,
    minOffUs: 0,
    frameDelay: 1,
    dmdLines: 15,
    dmdLineMbps: 2 * 76.19,
    triggers: null,
    // Interface sleep is a register whose address is unknown, so the model has an input for it.
    inputs: ['DATA_MASK', 'INTERFACE_SLEEP'],
    outputs: [],
    flash: {
      maxBytes: FLASH_BYTES,
      defaultBytes: FLASH_BYTES,
      clockMhz: 33.3,
      opcodes: BASIC_OPCODES,
      bootsFromLayout: true,
    },
  },
};
