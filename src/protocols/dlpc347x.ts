/** The I2C commands of the DLPC3470, DLPC3478 and DLPC3479: an opcode, then parameters, with no length or checksum. */
import { I2C_ADDRESS } from '../devices/controllers/controller.js';
import { action, query, setting } from './commands.js';
import * as layouts from './dlpc347x-layouts.js';
import { bit, bits, data, inOrder, ledBits, named, optional, s32, u16, u32, u8 } from './fields.js';
import { layout, NOTHING } from './layout.js';

export const DEFAULT_I2C_ADDRESS = I2C_ADDRESS;
export const FLASH_WRITE_BYTES = 1024;
export const FLASH_READ_BYTES = 256;
/** As a repeat count. */
export const REPEAT_FOREVER = 0xff;

const FLASH_DATA_TYPES = {
  all: 0x00,
  'all-but-oem': 0x02,
  application: 0x10,
  'application-data': 0x20,
  'batch-files': 0x30,
  looks: 0x40,
  sequences: 0x50,
  degamma: 0x60,
  cca: 0x70,
  luts: 0x80,
  splash: 0x90,
  calibration: 0xa0,
  'scratchpad-0': 0xb0,
  'scratchpad-0-partial': 0xb1,
  'scratchpad-1': 0xb2,
  'scratchpad-1-partial': 0xb3,
  'scratchpad-2': 0xb4,
  'scratchpad-2-partial': 0xb5,
  'scratchpad-3-partial': 0xb7,
  patterns: 0xd0,
  'light-control-sequences': 0xe0,
} as const;

export type FlashDataType = keyof typeof FLASH_DATA_TYPES;

const MODES = {
  ...inOrder('external-video', 'test-pattern', 'splash', 'external-pattern', 'internal-pattern', 'splash-pattern'),
  standby: 0xff,
};

/** The last number is the count of wires. */
const SOURCE_FORMATS = {
  dsi: 0x00,
  'rgb565-16': 0x40,
  'rgb666-18': 0x41,
  'rgb888-8': 0x42,
  'rgb888-24': 0x43,
  'ycbcr666-18': 0x50,
  'ycbcr888-24': 0x51,
  'ycbcr422-8': 0x60,
  'ycbcr422-16': 0x61,
  bt656: 0xa0,
};

const INDEX = layout({ index: u8(0) });
const ENABLED = layout({ enabled: bit(0) });
const SIZE = layout({ width: u16(0), height: u16(2) });
const WINDOW = layout({ x: u16(0), y: u16(2), width: u16(4), height: u16(6) });
/** Ten-bit codes of the PMIC, not milliamperes. */
const CURRENTS = layout({ red: u16(0, { max: 1023 }), green: u16(2, { max: 1023 }), blue: u16(4, { max: 1023 }) });
const SIGNAL = layout({ enabled: bit(0, 0), activeHigh: bit(0, 1) });
const VERSION = layout({ patch: u16(0), minor: u8(2), major: u8(3) });
const FLASH_WRITE = layout({ data: data(0, 1, FLASH_WRITE_BYTES) });
const FLASH_READ = layout({ data: data(0, 1, FLASH_READ_BYTES) });
const FLIPS = { longAxisFlip: bit(0, 1), shortAxisFlip: bit(0, 2) };
const STEREO = { rightEyeFirst: bit(0, 5), invertReference: bit(0, 6) };
const LABB = {
  control: named(0, 0, 2, inOrder('off', 'manual', 'automatic')),
  sharpness: bits(0, 4, 4),
  strength: u8(1),
};
const BORDER = { color: named(0, 0, 3, layouts.COLORS) };
const TRIGGER = { trigger: named(0, 0, 1, inOrder('out1', 'out2')) };

const DISPLAY = {
  operatingMode: setting(0x05, 0x06, layout({ mode: named(0, 0, 8, MODES) }), 'run'),
  sourceFormat: setting(0x07, 0x08, layout({ format: named(0, 0, 8, SOURCE_FORMATS) }), 'run'),
  chromaProcessing: setting(0x09, 0x0a, layout({ copy: bit(0, 4), swap: bit(0, 2), matrix: bits(1, 0, 2) }), 'run'),
  testPattern: { ...action(0x0b, layouts.TEST_PATTERN, 'run'), ...query(0x0c, layouts.TEST_PATTERN_REPLY, 'run') },
  splashSelect: setting(0x0d, 0x0e, INDEX, 'run'),
  splashHeader: query(0x0f, layouts.SPLASH_HEADER, 'run', INDEX),
  splashExecute: action(0x35, NOTHING, 'run'),
  displaySize: setting(0x12, 0x13, SIZE, 'run'),
  orientation: setting(0x14, 0x15, layout(FLIPS, { clear: [0x01] }), 'run'),
  curtain: setting(0x16, 0x17, layout({ enabled: bit(0), color: optional(named(0, 1, 3, layouts.COLORS)) }), 'run'),
  freeze: setting(0x1a, 0x1b, ENABLED, 'run'),
  stereo: {
    ...action(0x20, layout(STEREO, { fixed: [0x02] }), 'run'),
    ...query(0x21, layout({ active: bit(0), ...STEREO }), 'run'),
  },
  look: {
    ...action(0x22, INDEX, 'run'),
    ...query(0x23, layout({ index: u8(0), sequenceIndex: u8(1), frameTicks: u32(2) }), 'run'),
  },
  sequenceHeader: query(0x26, layouts.SEQUENCE_HEADER, 'several'),
  degammaSelect: setting(0x27, 0x28, INDEX, 'several'),
  ccaSelect: setting(0x29, 0x2a, layout({ data: data(0, 0, 32) }), 'opcode'),
  runBatchFile: action(0x2d, INDEX, 'run'),
  inputSize: setting(0x2e, 0x2f, SIZE, 'run'),
  borderColor: {
    ...action(0xb2, layout(BORDER), 'run'),
    ...query(0xb3, layout({ ...BORDER, pillarBoxFromFlash: bit(0, 7) }), 'run'),
  },
  /** TI's libraries call the unit microseconds; no guide confirms it. */
  batchFileDelay: action(0xdb, layout({ delay: u16(0) }), 'run'),
};

const ILLUMINATION = {
  /** Automatic is what turns CAIC on. */
  ledControl: setting(0x50, 0x51, layout({ method: named(0, 0, 8, inOrder('manual', 'automatic')) }), 'run'),
  ledEnable: setting(0x52, 0x53, layout(ledBits(0)), 'run'),
  ledCurrent: setting(0x54, 0x55, CURRENTS, 'run'),
  caicMaxPower: query(0x57, layout({ centiwatts: u16(0) }), 'several'),
  ledMaxCurrent: setting(0x5c, 0x5d, CURRENTS, 'run'),
  caicLedCurrent: query(0x5f, CURRENTS, 'several'),
  labb: { ...action(0x80, layout(LABB), 'run'), ...query(0x81, layout({ ...LABB, gain: u8(2) }), 'run') },
  /** TI's guides give the gain in 32nds. Its libraries send the gain times 31 and the threshold times 63. */
  caic: setting(
    0x84,
    0x85,
    layout({ showGain: bit(0, 7), halfScale: bit(0, 6), maxGainCode: u8(1), clipCode: u8(2) }),
    'run',
  ),
  cca: setting(0x86, 0x87, ENABLED, 'run'),
};

const LIGHT_CONTROL = {
  triggerIn: setting(0x90, 0x91, SIGNAL, 'run'),
  triggerOut: {
    ...action(0x92, layout({ ...TRIGGER, enabled: bit(0, 1), invert: bit(0, 2), delayUs: optional(s32(1)) }), 'run'),
    ...query(0x93, layout({ enabled: bit(0, 0), invert: bit(0, 1), delayUs: s32(1) }), 'run', layout(TRIGGER)),
  },
  patternReady: setting(0x94, 0x95, SIGNAL, 'run'),
  patternConfiguration: setting(0x96, 0x97, layouts.PATTERN_CONFIGURATION, 'run'),
  orderEntry: { ...action(0x98, layouts.ORDER_ENTRY, 'run'), ...query(0x99, layouts.ORDER_ENTRY_REPLY, 'run', INDEX) },
  sequenceVersion: query(0x9b, layout({ patch: u8(1), minor: u8(2), major: u8(3) }), 'one'),
  validateExposure: query(
    0x9d,
    layout({
      supported: bit(0, 0),
      zeroDarkSupported: bit(0, 4),
      minExposureUs: u32(1),
      minPreDarkUs: u32(5),
      minPostDarkUs: u32(9),
    }),
    'run',
    layout({
      mode: named(0, 0, 8, inOrder('external', 'internal', 'splash')),
      sequenceType: named(1, 0, 8, layouts.SEQUENCE_TYPES),
      exposureUs: u32(2),
    }),
  ),
  /** A repeat count of 0 plays once. */
  patternControl: action(
    0x9e,
    layout({
      action: named(0, 0, 8, inOrder('start', 'stop', 'pause', 'step', 'resume', 'reset')),
      repeatCount: optional(u8(1)),
    }),
    'run',
  ),
  patternStatus: query(0x9f, layouts.INTERNAL_PATTERN_STATUS, 'run'),
};

const STATUS = {
  shortStatus: query(0xd0, layouts.SHORT_STATUS, 'run'),
  systemStatus: query(0xd1, layouts.SYSTEM_STATUS, 'run'),
  softwareVersion: query(0xd2, VERSION, 'several'),
  /** The parameter selects the I2C port. */
  communicationStatus: query(0xd3, layouts.COMMUNICATION_STATUS, 'several', layout({}, { fixed: [0x02] })),
  controllerId: query(0xd4, layout({ id: u8(0) }), 'several'),
  dmdId: query(0xd5, layout({ id: u32(0) }), 'several', layout({ group: optional(u8(0, { max: 4 })) })),
  /** The sign's place is the DLPC8445's; this family's figure was not seen. */
  temperature: query(0xd6, layout({ tenthsCelsius: bits(0, 0, 11), negative: bit(1, 3) }), 'several'),
  firmwareVersion: query(0xd9, VERSION, 'several'),
};

const FLASH = {
  flashPrecheck: query(
    0xdd,
    layout({ sizeError: bit(0, 0), collapsedError: bit(0, 1), identifierError: bit(0, 2) }),
    'one',
    layout({ byteLength: u32(0) }),
  ),
  flashDataType: action(0xde, layout({ type: named(0, 0, 8, FLASH_DATA_TYPES) }), 'run'),
  flashDataLength: action(0xdf, layout({ byteLength: u16(0, { min: 1, max: FLASH_WRITE_BYTES }) }), 'run'),
  flashErase: action(0xe0, layout({}, { fixed: [0xaa, 0xbb, 0xcc, 0xdd] }), 'run'),
  flashWriteStart: action(0xe1, FLASH_WRITE, 'run'),
  flashWriteContinue: action(0xe2, FLASH_WRITE, 'run'),
  /** As many bytes as `flashDataLength` says. */
  flashReadStart: query(0xe3, FLASH_READ, 'several'),
  flashReadContinue: query(0xe4, FLASH_READ, 'several'),
};

/** The DLPC3479's datasheet lists 1D keystone, and TI's library for a pair lacks it. These are a single controller's. */
const KEYSTONE = {
  /** TI's C library sends the two ratios times 255, and its Python library times 256. */
  keystone: setting(0x88, 0x89, layout({ enabled: bit(0), throwRatioCode: u16(1), offsetCode: u16(3) }), 'run'),
  /** In 256ths of a degree. */
  keystonePitch: setting(0xbb, 0xbc, layout({ angleCode: u16(0, { min: -40 * 256, max: 40 * 256 }) }), 'run'),
};

/** What a pair of DLPC3479s takes. */
export const DLPC3479_COMMANDS = { ...DISPLAY, ...KEYSTONE, ...ILLUMINATION, ...LIGHT_CONTROL, ...STATUS, ...FLASH };

/** What only a single DLPC3470 or DLPC3478 takes. */
export const SINGLE_CONTROLLER_COMMANDS = {
  crop: setting(0x10, 0x11, WINDOW, 'run'),
  /** The newer form of `displaySize`. */
  displayWindow: setting(0x12, 0x13, WINDOW, 'run'),
  rotatedOrientation: setting(0x14, 0x15, layout({ rotate: bit(0, 0), ...FLIPS }), 'run'),
  dmdBlocks: setting(0xa0, 0xa1, layout({ first: u8(0), count: u8(1) }), 'run'),
  dsiClock: setting(0xbd, 0xbe, layout({ clock: u8(0) }), 'one'),
  dsiPort: setting(0xd7, 0xd8, layout({ disabled: bit(0) }), 'run'),
};

export const DLPC347X_COMMANDS = { ...DLPC3479_COMMANDS, ...SINGLE_CONTROLLER_COMMANDS };
