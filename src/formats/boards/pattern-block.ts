// Header: "PATN", then offset and size of the sets, then offset and size of the order table, which is stored first.
// Order table: a count and the entries. Sets: a count, their offsets, and for each an 8-byte header and its lines.
import { checkArgument, holding, listOf, NUMBERS, record } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import { checkOption, checkOptions, choice, required } from '../../common/option-table.js';
import { deviceOption } from '../../devices/devices.js';
import { latin1Bytes, viewOf } from '../../common/bytes.js';
import { fieldValue } from './bytes.js';
import { ledMask, type Led } from './leds.js';
import {
  DIRECTIONS,
  forEachStoredBit,
  lineLayout,
  PATTERN_BLOCK_OPTIONS,
  payloadBytes,
  type Direction,
  type PatternBlockOptions,
} from './pattern-lines.js';

export interface PatternBlockSet {
  /** 1 or 8. */
  readonly depth: number;
  readonly direction: Direction;
  /** Each has a level, 0 to 2^depth - 1, for every row (horizontal) or column (vertical). */
  readonly patterns: readonly Uint8Array[];
}

export interface PatternBlockEntry {
  readonly set: number;
  /** How many of the set's patterns to show. */
  readonly count: number;
  readonly leds: readonly Led[];
  /** 64 bits. TI's generator sets none or all; one third party takes bit n as pattern n. */
  readonly invertMask?: bigint;
  readonly exposureUs: number;
  readonly preDarkUs: number;
  readonly postDarkUs: number;
  /** Stored by revision c only. One third party takes it as the first pattern to show. */
  readonly entryIndex?: number;
}

/** The internal patterns of a DLPC347x, and the order in which they play. */
export interface PatternBlock {
  readonly sets: readonly PatternBlockSet[];
  readonly order: readonly PatternBlockEntry[];
}

export const BLOCK_SIGNATURE = 'PATN';
export const BLOCK_HEADER_BYTES = 20;
export const SET_HEADER_BYTES = 8;
export const ENTRY_BYTES = { a: 24, b: 24, c: 28 };

const BLOCK = record({
  sets: listOf(record({ patterns: listOf(NUMBERS) })),
  order: listOf(record({ invertMask: holding('a bigint, such as 0n', (mask) => typeof (mask ?? 0n) === 'bigint') })),
});

export function checkBlockOptions(options: PatternBlockOptions): PatternBlockOptions {
  const checked = checkOptions({ device: deviceOption, ...PATTERN_BLOCK_OPTIONS }, options);
  return { ...checked, device: required(checked.device, 'device', 'dlp4710') };
}

function encodeSet({ depth, direction, patterns }: PatternBlockSet, options: PatternBlockOptions): Uint8Array {
  checkOption('depth', choice([1, 8], ''), depth);
  const layout = lineLayout(checkOption('direction', choice(DIRECTIONS, ''), direction), options);
  const count = fieldValue('patterns', patterns.length, 1, 255);
  const unfit = patterns.find((levels) => levels.length !== layout.length || levels.some((level) => level >> depth));
  if (unfit) {
    throw new MicromirrorError(
      'SIZE_MISMATCH',
      `A ${direction} ${depth}-bit pattern on ${options.device} is ${layout.length} levels from 0 to ` +
        `${2 ** depth - 1}; this one is ${unfit.length} levels up to ${unfit.reduce((a, b) => Math.max(a, b), 0)}.`,
    );
  }
  const bytes = new Uint8Array(SET_HEADER_BYTES + payloadBytes(layout, depth, count));
  bytes.set([count, DIRECTIONS.indexOf(direction), depth]);
  viewOf(bytes).setUint32(4, bytes.length - SET_HEADER_BYTES, true);
  forEachStoredBit(layout, { depth, count, isInterleaved: options.revision === 'a' }, (pattern, place, bit, at) => {
    bytes[SET_HEADER_BYTES + (at >> 3)] |= ((patterns[pattern][place] >> bit) & 1) << (at & 7);
  });
  return bytes;
}

function writeEntry(target: Uint8Array, entry: PatternBlockEntry, sets: readonly PatternBlockSet[]): void {
  const view = viewOf(target);
  const set = fieldValue('set', entry.set, 0, Math.min(sets.length - 1, 255));
  target.set([set, fieldValue('count', entry.count, 1, sets[set].patterns.length), ledMask(entry.leds)]);
  view.setBigUint64(4, entry.invertMask ?? 0n, true);
  (['exposureUs', 'preDarkUs', 'postDarkUs'] as const).forEach((name, i) => {
    view.setUint32(12 + 4 * i, fieldValue(name, entry[name], 0, 0xffffffff), true);
  });
  if (target.length === ENTRY_BYTES.c) target[24] = fieldValue('entryIndex', entry.entryIndex ?? 0, 0, 255);
}

/** Writes the `PATN` block that a DLPC3470, DLPC3478 or DLPC3479 keeps in flash. */
export function encodePatternBlock(patternBlock: PatternBlock, given: PatternBlockOptions): Uint8Array {
  const { sets, order } = checkArgument('patternBlock', BLOCK, patternBlock);
  const options = checkBlockOptions(given);
  const entryBytes = ENTRY_BYTES[options.revision ?? 'b'];
  const encodedSets = sets.map((set) => encodeSet(set, options));
  const tableBytes = 4 + order.length * entryBytes;
  const setsOffset = BLOCK_HEADER_BYTES + tableBytes;
  const setsBytes = encodedSets.reduce((sum, set) => sum + 4 + set.length, 4);

  const block = new Uint8Array(setsOffset + setsBytes);
  const view = viewOf(block);
  block.set(latin1Bytes(BLOCK_SIGNATURE));
  [setsOffset, setsBytes, BLOCK_HEADER_BYTES, tableBytes, order.length].forEach((word, i) => {
    view.setUint32(4 + 4 * i, word, true);
  });
  order.forEach((entry, i) => {
    const start = BLOCK_HEADER_BYTES + 4 + i * entryBytes;
    writeEntry(block.subarray(start, start + entryBytes), entry, sets);
  });
  view.setUint32(setsOffset, sets.length, true);
  let offset = setsOffset + 4 + 4 * sets.length;
  encodedSets.forEach((set, i) => {
    view.setUint32(setsOffset + 4 + 4 * i, offset, true);
    block.set(set, offset);
    offset += set.length;
  });
  return block;
}
