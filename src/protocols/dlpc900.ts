/** The USB commands of the DLPC900. Several codes equal the DLPC350's but carry other data. */
import { DLPC900 } from '../devices/controllers/dlpc900.js';
import {
  decodePatternDefinition,
  DEFINITION_BYTES,
  encodePatternDefinition,
} from '../formats/boards/dlpc900-definition.js';
import { action, query, register, unacknowledged } from './commands.js';
import { bit, bits, data, inOrder, ledBits, named, u16, u32, u8 } from './fields.js';
import { layout, record } from './layout.js';

/** With its length and the headers, a full chunk fills eight reports. */
export const IMAGE_CHUNK_BYTES = 504;
export const MAX_IMAGES = DLPC900.limits.images.value;

/** The longest table, which is the DLP5500's. */
export const MAX_TABLE_ENTRIES = 960;
/** As many indexes as fit one message. */
export const MAX_REORDER_PLACES = 252;
/** The delay of trigger input 1: the least, and that after a reset. */
export const TRIGGER_DELAY_US = { min: 104, reset: 105 };

export const ERROR_CODES: Readonly<Record<number, string>> = {
  1: 'a batch file has a wrong checksum',
  2: 'the device failed',
  3: 'the command is unknown',
  4: 'the controller and the DMD do not match',
  5: 'the command is not allowed in this mode',
  6: 'a parameter is invalid',
  7: 'the item is not there',
  8: 'memory is full',
  9: 'the compression type is invalid',
  10: "a pattern's bit position is out of range",
  11: "a pattern's image is not in flash",
  12: 'a dark time is out of range',
  13: 'a signal delay is out of range',
  14: 'an exposure is out of range',
  15: 'a pattern number is out of range',
  16: 'a pattern definition is invalid',
  17: "an image's address is out of range",
  255: 'an internal error',
};

const DEFINITION = record(DEFINITION_BYTES, encodePatternDefinition, decodePatternDefinition);
const ENABLED = layout({ enabled: bit(0) });
const MODES = inOrder('video', 'pre-stored', 'video-pattern', 'on-the-fly');
/** `repeatCount` counts single patterns, so one pass is `entryCount`. A count of 0 never ends. */
const SEQUENCE = { entryCount: u16(0, { min: 1, max: MAX_TABLE_ENTRIES }), repeatCount: u32(2) };
/** The length includes the image's header. */
const BEGIN_IMAGE = layout({ image: u16(0, { max: MAX_IMAGES - 1 }), byteLength: u32(2) });
const CHUNK = layout({ byteLength: u16(0, { min: 1, max: IMAGE_CHUNK_BYTES }), data: data(2, 1, IMAGE_CHUNK_BYTES) });

const OUTPUT_DELAY = { min: -20, max: 20_000 };
const TRIGGER_OUT = layout({ invert: bit(0), riseDelayUs: u16(1, OUTPUT_DELAY), fallDelayUs: u16(3, OUTPUT_DELAY) });
const TRIGGER_IN = layout({
  delayUs: u16(0, { min: TRIGGER_DELAY_US.min }),
  edge: named(2, 0, 1, inOrder('rising', 'falling')),
});

const PATTERNS = {
  displayMode: register(0x1a1b, layout({ mode: named(0, 0, 2, MODES) }), 'run'),
  patternControl: action(0x1a24, layout({ action: named(0, 0, 8, inOrder('stop', 'pause', 'start')) }), 'run'),
  definePattern: action(0x1a34, DEFINITION, 'run'),
  sequence: register(0x1a31, layout(SEQUENCE), 'run'),
  /** `order` holds a u16 pattern index for each entry. */
  reorder: unacknowledged(action(0x1a32, layout({ ...SEQUENCE, order: data(6, 2, 2 * MAX_REORDER_PLACES) }), 'one')),
  beginPrimaryImage: action(0x1a2a, BEGIN_IMAGE, 'run'),
  primaryImageChunk: unacknowledged(action(0x1a2b, CHUNK, 'run')),
  beginSecondaryImage: action(0x1a2c, BEGIN_IMAGE, 'run'),
  secondaryImageChunk: unacknowledged(action(0x1a2d, CHUNK, 'run')),
  invertData: register(0x1a30, ENABLED, 'one'),
  activeBlocks: register(0x1a40, layout({ first: u8(0), count: u8(1) }), 'one'),
  triggerIn1: register(0x1a35, TRIGGER_IN, 'one'),
  /** Uninverted, a rise starts the patterns and a fall stops them. */
  triggerIn2: register(0x1a36, layout({ invert: bit(0) }), 'one'),
  /** Spans each exposure. */
  triggerOut1: register(0x1a1d, TRIGGER_OUT, 'one'),
  /** A pulse at the start of each pattern that has not disabled it. */
  triggerOut2: register(0x1a1e, TRIGGER_OUT, 'one'),
};

const DISPLAY = {
  /** With `sequencer`, the patterns choose the LEDs. */
  ledEnable: register(0x1a07, layout({ ...ledBits(0), sequencer: bit(0, 3) }), 'one'),
  /** Duty cycles from 0 to 255. The current that they give depends on the board, and too much damages an LED. */
  ledCurrent: register(0x0b01, layout({ red: u8(0), green: u8(1), blue: u8(2) }), 'several'),
  longAxisFlip: register(0x1008, ENABLED, 'one'),
  shortAxisFlip: register(0x1009, ENABLED, 'one'),
  /** Off after a reset. */
  receiver: register(0x1a01, layout({ input: named(0, 0, 2, inOrder('off', 'hdmi', 'displayport')) }), 'one'),
  /** The dual settings take two pixels a clock. */
  videoPort: register(0x1a03, layout({ port: named(0, 0, 2, inOrder('1', '2', 'dual-1-2', 'dual-2-1')) }), 'one'),
  channelSwap: register(0x1a37, layout({ secondPort: bit(0), order: bits(0, 1, 3) }), 'one'),
  /** Needs firmware 4.1, and stopped patterns. */
  park: register(0x0609, ENABLED, 'one'),
  /** Exercises the mirrors at 50/50. Keep it on for at least 3 s. */
  idle: register(0x0201, ENABLED, 'several'),
  power: register(0x0200, layout({ mode: named(0, 0, 8, inOrder('normal', 'standby', 'reset')) }), 'one'),
};

/** Each is a u16 patch number, a minor number and a major number, from the low byte up. */
const VERSIONS = layout({ application: u32(0), api: u32(4), softwareConfig: u32(8), sequencerConfig: u32(12) });

/** In microseconds. Depths beyond the end of a short reply read as 0. */
const LEAST_EXPOSURES = layout({
  ...{ depth1: u16(0), depth2: u16(2), depth3: u16(4), depth4: u16(6) },
  ...{ depth5: u16(8), depth6: u16(10), depth7: u16(12), depth8: u16(14) },
  ...{ depth10: u32(16), depth12: u32(20), depth14: u32(24), depth16: u32(28) },
});

const HARDWARE_STATUS = layout({
  initialized: bit(0, 0),
  /** The controller, the DMD and the firmware do not belong together. */
  incompatible: bit(0, 1),
  dmdResetError: bit(0, 2),
  forcedSwap: bit(0, 3),
  secondaryReady: bit(0, 4),
  sequencerAbort: bit(0, 6),
  sequencerError: bit(0, 7),
});

const MAIN_STATUS = layout({
  parked: bit(0, 0),
  sequencerRunning: bit(0, 1),
  frozen: bit(0, 2),
  sourceLocked: bit(0, 3),
  port1SyncValid: bit(0, 4),
  port2SyncValid: bit(0, 5),
});

const STATUS = {
  versions: query(0x0205, VERSIONS, 'one'),
  /** `code` is the `typeCode` of a DMD's record. `tag` is the firmware's name, as text that a zero ends. */
  dmdType: query(0x0206, layout({ code: u8(0), tag: data(1, 0, 31) }), 'several'),
  leastExposures: query(0x1a42, LEAST_EXPOSURES, 'one'),
  hardwareStatus: query(0x1a0a, HARDWARE_STATUS, 'one'),
  systemStatus: query(0x1a0b, layout({ memoryTestPassed: bit(0) }), 'one'),
  mainStatus: query(0x1a0c, MAIN_STATUS, 'one'),
  lastError: query(0x0100, layout({ code: u8(0) }), 'run'),
  lastErrorText: query(0x0101, layout({ text: data(0, 0, 128) }), 'one'),
};

export const DLPC900_COMMANDS = { ...PATTERNS, ...DISPLAY, ...STATUS };
