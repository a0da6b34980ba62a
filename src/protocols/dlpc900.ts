/** The USB commands of the DLPC900. Several codes equal the DLPC350's but carry other data. */
import { DLPC900 } from '../devices/controllers/dlpc900.js';
import {
  decodePatternDefinition,
  DEFINITION_BYTES,
  encodePatternDefinition,
} from '../formats/boards/dlpc900-definition.js';
import { action, query, register, unacknowledged } from './commands.js';
import { bit, data, inOrder, named, u16, u32, u8 } from './fields.js';
import { layout, record } from './layout.js';

/** With its length and the headers, a full chunk fills eight reports. */
export const IMAGE_CHUNK_BYTES = 504;
export const MAX_IMAGES = DLPC900.limits.images.value;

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
/** A repeat count of 0 never ends. */
const SEQUENCE = { entryCount: u16(0, { min: 1, max: 512 }), repeatCount: u32(2) };
/** The length includes the image's header. */
const BEGIN_IMAGE = layout({ image: u16(0, { max: MAX_IMAGES - 1 }), byteLength: u32(2) });
const CHUNK = layout({ byteLength: u16(0, { min: 1, max: IMAGE_CHUNK_BYTES }), data: data(2, 1, IMAGE_CHUNK_BYTES) });

export const DLPC900_COMMANDS = {
  displayMode: register(0x1a1b, layout({ mode: named(0, 0, 2, MODES) }), 'run'),
  patternControl: action(0x1a24, layout({ action: named(0, 0, 8, inOrder('stop', 'pause', 'start')) }), 'run'),
  definePattern: action(0x1a34, DEFINITION, 'run'),
  sequence: action(0x1a31, layout(SEQUENCE), 'run'),
  /** `order` holds a u16 pattern index for each entry. */
  reorder: action(0x1a32, layout({ ...SEQUENCE, order: data(6, 2, 504) }), 'one'),
  beginPrimaryImage: action(0x1a2a, BEGIN_IMAGE, 'run'),
  primaryImageChunk: unacknowledged(action(0x1a2b, CHUNK, 'run')),
  beginSecondaryImage: action(0x1a2c, BEGIN_IMAGE, 'run'),
  secondaryImageChunk: unacknowledged(action(0x1a2d, CHUNK, 'run')),
  invertData: action(0x1a30, ENABLED, 'one'),
  activeBlocks: action(0x1a40, layout({ first: u8(0), count: u8(1) }), 'one'),
  /** Exercises the mirrors at 50/50. Keep it on for at least 3 s. */
  idle: action(0x0201, ENABLED, 'several'),
  power: action(0x0200, layout({ mode: named(0, 0, 8, inOrder('normal', 'standby', 'reset')) }), 'one'),
  lastError: query(0x0100, layout({ code: u8(0) }), 'run'),
};
