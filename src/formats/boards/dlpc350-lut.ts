import { checkArgument, OBJECT } from '../../common/json-shape.js';
import { checkOption, choice } from '../../common/option-table.js';
import { bytesAt, fieldValue } from './bytes.js';
import { ledMask, ledsOfMask, type Led } from './leds.js';
import { DEFAULT_PLANE_ORDER, dlpc350FirstPlane, dlpc350PatternCount } from './plane-order.js';

export const LUT_ENTRY_BYTES = 3;
/** At depth 1, the number after the last plane. */
export const BLACK_PATTERN_NUMBER = 24;

/** In the order of their codes. `none` follows the previous pattern at once. */
export const LUT_TRIGGERS = ['internal', 'rising', 'falling', 'none'] as const;

/** One entry of the DLPC350's pattern lookup table. */
export interface LutEntry {
  readonly trigger: (typeof LUT_TRIGGERS)[number];
  /** Which pattern of this depth in the image. At depth 1, number 24 is all black. */
  readonly patternNumber: number;
  readonly depth: number;
  readonly leds: readonly Led[];
  readonly invert: boolean;
  /** Go dark afterwards. */
  readonly blackFill: boolean;
  /** Move on to the next image first. */
  readonly swapBuffer: boolean;
  /** Keep TRIG_OUT_1 high from the previous pattern, and share its exposure. */
  readonly sharesExposure: boolean;
}

/** The entry as the 24-bit number that an `.ini` file holds. */
export function lutWord(entry: LutEntry): number {
  const flags = [entry.invert, entry.blackFill, entry.swapBuffer, entry.sharesExposure];
  return (
    LUT_TRIGGERS.indexOf(checkOption('trigger', choice(LUT_TRIGGERS, ''), entry.trigger)) |
    (fieldValue('patternNumber', entry.patternNumber, 0, 24) << 2) |
    (fieldValue('depth', entry.depth, 1, 8) << 8) |
    (ledMask(entry.leds) << 12) |
    flags.reduce((word, isSet, i) => word | (isSet ? 1 << (16 + i) : 0), 0)
  );
}

/** Gives the fields as they are, valid or not: the controller, too, takes any entry and validates it later. */
export function lutEntryOfWord(word: number): LutEntry {
  const isSet = (bit: number): boolean => (word & (1 << bit)) !== 0;
  return {
    trigger: LUT_TRIGGERS[word & 3],
    patternNumber: (word >> 2) & 63,
    depth: (word >> 8) & 15,
    leds: ledsOfMask(word >> 12),
    invert: isSet(16),
    blackFill: isSet(17),
    swapBuffer: isSet(18),
    sharesExposure: isSet(19),
  };
}

export function isShowable({ depth, patternNumber }: LutEntry): boolean {
  const isBlack = depth === 1 && patternNumber === BLACK_PATTERN_NUMBER;
  return isBlack || (depth >= 1 && depth <= 8 && patternNumber < dlpc350PatternCount(depth));
}

/** The bits of a pixel that an entry shows, least significant first; none for the black pattern. */
export function bitsOfEntry({ depth, patternNumber }: LutEntry): string[] {
  const first = dlpc350FirstPlane(depth, patternNumber);
  return DEFAULT_PLANE_ORDER.slice(first, first + depth);
}

/** The three bytes of a DLPC350 lookup-table entry, as they are sent. */
export function encodeLutEntry(entry: LutEntry): Uint8Array {
  const word = lutWord(checkArgument('entry', OBJECT, entry));
  return Uint8Array.of(word, word >> 8, word >> 16);
}

/** Reads the three bytes of a DLPC350 lookup-table entry. */
export function decodeLutEntry(bytes: Uint8Array): LutEntry {
  const [low, middle, high] = bytesAt(bytes, 0, LUT_ENTRY_BYTES, 'the entry');
  return lutEntryOfWord(low | (middle << 8) | (high << 16));
}
