/** The USB commands of the DLPC350, from TI's host library. Times are in microseconds. */
import { DLPC350 } from '../devices/controllers/dlpc350.js';
import type { TimedLutEntry } from '../formats/boards/dlpc350-ini.js';
import { decodeLutEntry, encodeLutEntry } from '../formats/boards/dlpc350-lut.js';
import { action, query, register, unacknowledged, type Evidence, type ReadForm, type WriteForm } from './commands.js';
import { bit, data, inOrder, ledBits, lessOne, named, optional, u16, u32, u8 } from './fields.js';
import { MAX_BODY_BYTES, OPCODE_BYTES } from './hid.js';
import { layout, NOTHING, record } from './layout.js';

/** In a trigger output's delay, the code for none; each step from it is `DELAY_STEP_US`. */
export const ZERO_DELAY = 0xbb;
export const DELAY_STEP_US = 0.1072;
export const MAX_ENTRIES = {
  fixed: DLPC350.limits.lutEntries.value,
  variable: DLPC350.limits.variableLutEntries.value,
};

/** The one flash chip that TI's tools list for the LightCrafter 4500. Offsets count from its first byte. */
export const FLASH_CHIP = {
  manufacturerId: 0x0020,
  deviceId: 0x227e,
  algorithm: 0,
  byteLength: DLPC350.limits.flashBytes.value,
  sectorBytes: 0x20000,
  /** The first sector, which must never be erased: it is what lets a failed upload be repeated. */
  bootloaderBytes: 0x20000,
} as const;
/** TI's library keeps this far below the buffer's size, for a fault in the bootloader. */
export const FLASH_CHUNK_BYTES = 504;

export const ENTRY_BYTES = 3;
const ENTRY_TIMES = layout({ exposureUs: u32(4), periodUs: u32(8) });

const VARIABLE_ENTRY = record<TimedLutEntry>(
  ENTRY_TIMES.length,
  ({ exposureUs, periodUs, ...entry }) => {
    const bytes = ENTRY_TIMES.encode({ exposureUs, periodUs });
    bytes.set(encodeLutEntry(entry));
    return bytes;
  },
  (bytes) => ({ ...decodeLutEntry(bytes), ...ENTRY_TIMES.decode(bytes) }),
);

/** In the order of their codes. */
export const TRIGGER_MODES = ['vsync', 'internal-or-external', 'alternating', 'variable', 'variable-vsync'] as const;

const VALIDATION = layout({
  badTiming: bit(0, 0),
  badPatternNumber: bit(0, 1),
  continuousTrigger: bit(0, 2),
  noBlackBeforeTrigger: bit(0, 3),
  shortGap: bit(0, 4),
  busy: bit(0, 7),
});

/** The two that block are those at which TI's GUI refuses to start. */
export const VALIDATION_FLAGS = {
  badTiming: { blocksStart: true, meaning: 'an exposure or a period is invalid' },
  badPatternNumber: { blocksStart: true, meaning: 'a pattern number is invalid' },
  continuousTrigger: { blocksStart: false, meaning: 'TRIG_OUT_1 would stay high, or black fills overlap' },
  noBlackBeforeTrigger: { blocksStart: false, meaning: 'no black fill comes before an externally triggered pattern' },
  shortGap: { blocksStart: false, meaning: 'a period exceeds its exposure by less than 230 µs' },
};

const ENABLED = layout({ enabled: bit(0) });
const INDEX = layout({ index: u8(0) });
const EDGE_DELAYS = layout({ riseDelay: u8(0), fallDelay: u8(1) });
const ANY_BYTES = layout({ data: data(0, 0, MAX_BODY_BYTES - OPCODE_BYTES) });
type AnyBytes = typeof ANY_BYTES;
const TEN_BITS = { max: 1023 };
const TEST_PATTERNS = inOrder(
  'solid',
  'horizontal-ramp',
  'vertical-ramp',
  'horizontal-lines',
  'diagonal-lines',
  'vertical-lines',
  'grid',
  'checkerboard',
  'rgb-ramp',
  'color-bars',
  'step-bars',
);

/** A command whose code we know and whose bytes are the caller's business. */
function opaque(opcode: number): {
  write: WriteForm<AnyBytes>;
  read: ReadForm<AnyBytes, AnyBytes>;
  evidence: Evidence;
} {
  return { ...action(opcode, ANY_BYTES, 'opcode'), ...query(opcode, ANY_BYTES, 'opcode', ANY_BYTES) };
}

const PATTERNS = {
  displayMode: register(0x1a1b, layout({ mode: named(0, 0, 8, inOrder('video', 'pattern')) }), 'run'),
  patternSource: register(0x1a22, layout({ source: named(0, 0, 8, { video: 0, flash: 3 }) }), 'run'),
  triggerMode: register(0x1a23, layout({ mode: named(0, 0, 8, inOrder(...TRIGGER_MODES)) }), 'run'),
  patternControl: register(0x1a24, layout({ action: named(0, 0, 8, inOrder('stop', 'pause', 'start')) }), 'run'),
  timing: register(0x1a29, layout({ exposureUs: u32(0), periodUs: u32(4) }), 'run'),
  /** `patternCount` is how many to show when not repeating, and the TRIG_OUT_2 interval when repeating. */
  sequence: register(
    0x1a31,
    layout({
      entryCount: lessOne(0, 0, 8, MAX_ENTRIES.fixed),
      repeat: bit(1),
      patternCount: lessOne(2, 0, 8),
      imageCount: lessOne(3, 0, 8, DLPC350.limits.imageListEntries.value),
    }),
    'run',
  ),
  variableSequence: register(
    0x1a40,
    layout({
      entryCount: lessOne(0, 0, 16, MAX_ENTRIES.variable),
      patternCount: lessOne(2, 0, 16),
      imageCount: lessOne(4, 0, 8),
      repeat: bit(5),
    }),
    'run',
  ),
  mailbox: action(0x1a33, layout({ open: named(0, 0, 8, inOrder('none', 'images', 'patterns', 'variable')) }), 'run'),
  mailboxOffset: action(0x1a32, layout({ offset: u8(0, { max: MAX_ENTRIES.fixed - 1 }) }), 'run'),
  variableOffset: action(0x1a3f, layout({ offset: u16(0, { max: MAX_ENTRIES.variable - 1 }) }), 'run'),
  mailboxData: register(0x1a34, ANY_BYTES, 'run'),
  variableEntry: register(0x1a3e, VARIABLE_ENTRY, 'run'),
  validate: { ...action(0x1a1a, layout({}, { length: 1 }), 'run'), ...query(0x1a1a, VALIDATION, 'run') },
  invertData: register(0x1a30, ENABLED, 'run'),
  /** TRIG_OUT_1 marks each exposure, and TRIG_OUT_2 the start of the sequence. */
  triggerOut1: register(0x1a1d, layout({ invert: bit(0), riseDelay: u8(1), fallDelay: u8(2) }), 'run'),
  triggerOut2: register(0x1a1e, layout({ invert: bit(0), riseDelay: u8(1) }), 'run'),
  triggerIn1Delay: register(0x1a35, layout({ steps: u32(0) }), 'run'),
  triggerIn2: opaque(0x1a36),
  imageLoadTiming: opaque(0x1a3a),
};

const VIDEO = {
  videoSource: register(
    0x1a00,
    layout({
      source: named(0, 0, 3, inOrder('parallel', 'test-pattern', 'flash', 'fpd-link')),
      bus: optional(named(0, 3, 3, inOrder('30-bit', '24-bit', '20-bit', '16-bit', '10-bit', '8-bit'))),
    }),
    'run',
  ),
  pixelFormat: register(0x1a02, layout({ format: named(0, 0, 3, inOrder('rgb', 'ycbcr444', 'ycbcr422')) }), 'one'),
  testPattern: register(0x1203, layout({ pattern: named(0, 0, 4, TEST_PATTERNS) }), 'one'),
  testColors: register(
    0x1204,
    layout({
      red: u16(0, TEN_BITS),
      green: u16(2, TEN_BITS),
      blue: u16(4, TEN_BITS),
      backgroundRed: optional(u16(6, TEN_BITS)),
      backgroundGreen: optional(u16(8, TEN_BITS)),
      backgroundBlue: optional(u16(10, TEN_BITS)),
    }),
    'one',
  ),
  showImage: register(0x1a39, INDEX, 'run'),
  imageCount: query(0x1a42, layout({ count: u8(0) }), 'one'),
  longAxisFlip: register(0x1008, ENABLED, 'run'),
  shortAxisFlip: register(0x1009, ENABLED, 'run'),
  freeze: register(0x100a, ENABLED, 'one'),
  displayWindow: opaque(0x1000),
  videoSignal: opaque(0x071c),
  portClock: opaque(0x1a03),
  fpdMode: opaque(0x1a04),
  channelSwap: opaque(0x1a37),
};

const SYSTEM = {
  ledEnable: register(0x1a07, layout({ ...ledBits(0), sequencer: bit(0, 3) }), 'run'),
  /** TI's GUI shows 255 less each byte. */
  ledCurrent: register(0x0b01, layout({ red: u8(0), green: u8(1), blue: u8(2) }), 'run'),
  ledPwmInvert: register(0x1a05, ENABLED, 'one'),
  redStrobeDelay: register(0x1a1f, EDGE_DELAYS, 'one'),
  greenStrobeDelay: register(0x1a20, EDGE_DELAYS, 'one'),
  blueStrobeDelay: register(0x1a21, EDGE_DELAYS, 'one'),
  standby: register(0x0200, ENABLED, 'run'),
  reset: unacknowledged(action(0x0802, NOTHING, 'one')),
  hardwareStatus: query(
    0x1a0a,
    layout({
      initialized: bit(0, 0),
      dmdResetError: bit(0, 2),
      forcedSwap: bit(0, 3),
      sequencerAbort: bit(0, 6),
      sequencerError: bit(0, 7),
    }),
    'run',
  ),
  systemStatus: query(0x1a0b, layout({ memoryTestPassed: bit(0) }), 'run'),
  mainStatus: query(0x1a0c, layout({ parked: bit(0), running: bit(0, 1), frozen: bit(0, 2), gamma: bit(0, 3) }), 'run'),
  /** The application's; three more versions follow it. */
  version: query(0x0205, layout({ patch: u16(0), minor: u8(2), major: u8(3) }, { length: 16 }), 'one'),
  /** The flash is part of the address space. */
  memory: {
    ...action(0x1a16, layout({ address: u32(1), word: u32(5) }), 'one'),
    ...query(0x1a16, layout({ word: u32(0) }), 'one', layout({ address: u32(0) })),
  },
  /**
   * The controller restarts in its bootloader, and leaves the USB bus for a moment. TI's library puts a 1 in the
   * report but leaves it out of the length, so both forms are taken.
   */
  enterBootloader: unacknowledged(action(0x3001, layout({ enter: bit(0) }, { minLength: 0 }), 'one')),
  firmwareTag: opaque(0x1aff),
  pwmEnable: opaque(0x1a10),
  pwmSetup: opaque(0x1a11),
  pwmCapture: opaque(0x1a12),
  pwmCaptureResult: opaque(0x1a13),
  gpio: opaque(0x1a38),
  clockOutput: opaque(0x0807),
  i2cMaster: opaque(0x1a3b),
  i2cMasterStatus: opaque(0x1a43),
};

const DLPC350_APPLICATION_COMMANDS = { ...PATTERNS, ...VIDEO, ...SYSTEM };

/** All that works between `enterBootloader` and `leaveBootloader`. */
export const DLPC350_BOOTLOADER_COMMANDS = {
  /** The checksum is the 32-bit sum of the bytes last written. */
  flashInfo: query(
    0x0015,
    layout({ busy: bit(0, 3), value: u32(6) }, { length: 16 }),
    'one',
    layout({ item: named(0, 0, 8, { checksum: 0x00, manufacturer: 0x0c, device: 0x0d }) }),
  ),
  flashAlgorithm: action(0x002f, layout({ algorithm: u8(0) }), 'one'),
  flashOffset: action(0x0029, layout({ offset: u32(0) }), 'one'),
  flashEraseSector: action(0x0028, NOTHING, 'one'),
  flashLength: action(0x002c, layout({ byteLength: u32(0) }), 'one'),
  flashData: unacknowledged(action(0x0025, layout({ data: data(0, 1, FLASH_CHUNK_BYTES) }), 'one')),
  flashChecksum: unacknowledged(action(0x0026, NOTHING, 'one')),
  leaveBootloader: unacknowledged(action(0x0030, layout({}, { fixed: [0x02] }), 'one')),
  bootloaderSpecialMode: opaque(0x0023),
};

export const DLPC350_COMMANDS = { ...DLPC350_APPLICATION_COMMANDS, ...DLPC350_BOOTLOADER_COMMANDS };

/** An image list of exactly two entries crosses the wire reversed. The swap is its own inverse. */
export function wireImageOrder(images: readonly number[]): readonly number[] {
  return images.length === 2 ? images.toReversed() : images;
}

export function flashChecksum(bytes: Uint8Array): number {
  let sum = 0;
  for (const byte of bytes) sum = (sum + byte) >>> 0;
  return sum;
}
