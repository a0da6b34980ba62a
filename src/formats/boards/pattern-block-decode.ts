import { MicromirrorError } from '../../common/errors.js';
import { viewOf } from '../../common/bytes.js';
import { bytesAt, corruptAt, hasSignature } from './bytes.js';
import { ledsOfMask } from './leds.js';
import {
  BLOCK_HEADER_BYTES,
  BLOCK_SIGNATURE,
  checkBlockOptions,
  ENTRY_BYTES,
  SET_HEADER_BYTES,
  type PatternBlock,
  type PatternBlockEntry,
  type PatternBlockSet,
} from './pattern-block.js';
import {
  DIRECTIONS,
  forEachStoredBit,
  lineLayout,
  PATTERN_BLOCK_DEVICES,
  payloadBytes,
  type Direction,
  type PatternBlockOptions,
} from './pattern-lines.js';

interface StoredSet {
  readonly count: number;
  readonly depth: number;
  readonly direction: Direction;
  readonly payload: Uint8Array;
}

function readSetHeader(bytes: Uint8Array, offset: number, options: PatternBlockOptions): StoredSet {
  const header = bytesAt(bytes, offset, SET_HEADER_BYTES, "a set's header");
  const [count, directionCode, depth] = header;
  const size = viewOf(header).getUint32(4, true);
  if (count === 0) throw corruptAt(offset, 'a set has no patterns');
  if (directionCode > 1) throw corruptAt(offset + 1, `direction ${directionCode} is unknown`);
  if (depth !== 1 && depth !== 8) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `At byte ${offset + 2}, a set has depth ${depth}. How depths other than 1 and 8 are stored is not published.`,
    );
  }
  // The size decides, since one tool writes direction 0 for every set.
  const directionOn = (device: string): Direction | undefined =>
    DIRECTIONS.find((each) => payloadBytes(lineLayout(each, { device }), depth, count) === size);
  const direction = directionOn(options.device);
  if (direction) {
    return { count, depth, direction, payload: bytesAt(bytes, offset + SET_HEADER_BYTES, size, "a set's data") };
  }
  const fault = `${size} bytes cannot be ${count} patterns of depth ${depth} on ${options.device}`;
  const other = PATTERN_BLOCK_DEVICES.find(directionOn);
  if (!other) throw corruptAt(offset + 4, fault);
  throw new MicromirrorError('SIZE_MISMATCH', `At byte ${offset + 4}, ${fault}. They suit \`device\` ${other}.`);
}

/** Two controllers store a horizontal line twice, so neighbouring copies show the interleaved order. No field does. */
function looksInterleaved(sets: readonly StoredSet[], options: PatternBlockOptions): boolean {
  const layout = lineLayout('horizontal', options);
  if (layout.samples.length === 1) return false;
  const doubled = sets.filter((set) => set.direction === 'horizontal');
  const repeatsAfter = ({ payload }: StoredSet, distance: number): boolean =>
    payload.every((byte, i) => Math.floor(i / distance) % 2 === 0 || byte === payload[i - distance]);
  return (
    doubled.every((set) => repeatsAfter(set, layout.planeBytes * set.depth)) &&
    !doubled.every((set) => repeatsAfter(set, set.payload.length / 2))
  );
}

function readLines(set: StoredSet, isInterleaved: boolean, options: PatternBlockOptions): PatternBlockSet {
  const { count, depth, direction, payload } = set;
  const layout = lineLayout(direction, options);
  const patterns = Array.from({ length: count }, () => new Uint8Array(layout.length));
  // Where both controllers hold a whole line, the primary's is taken.
  const isDoubled = direction === 'horizontal';
  const samples = layout.samples.map((places, controller) => (isDoubled && controller > 0 ? [] : places));
  forEachStoredBit({ ...layout, samples }, { depth, count, isInterleaved }, (pattern, place, bit, at) => {
    patterns[pattern][place] |= ((payload[at >> 3] >> (at & 7)) & 1) << bit;
  });
  return { depth, direction, patterns };
}

function readEntry(entry: Uint8Array, offset: number, sets: readonly StoredSet[]): PatternBlockEntry {
  const view = viewOf(entry);
  const [set, count, leds] = entry;
  if (set >= sets.length) throw corruptAt(offset, `an entry plays set ${set}, but there are ${sets.length} sets`);
  if (count > sets[set].count) {
    throw corruptAt(offset + 1, `an entry plays ${count} patterns of a set of ${sets[set].count}`);
  }
  return {
    set,
    count,
    leds: ledsOfMask(leds),
    invertMask: view.getBigUint64(4, true),
    exposureUs: view.getUint32(12, true),
    preDarkUs: view.getUint32(16, true),
    postDarkUs: view.getUint32(20, true),
    // One tool puts it in the reserved byte of a short entry.
    entryIndex: entry[entry.length === ENTRY_BYTES.c ? 24 : 3],
  };
}

/** The first device whose lines take as many bytes as those of the block. */
export function deviceOfBlock(bytes: Uint8Array): string {
  const suits = (device: string): boolean => {
    try {
      return Boolean(decodePatternBlock(bytes, { device }));
    } catch (error) {
      if (error instanceof MicromirrorError && error.code === 'SIZE_MISMATCH') return false;
      throw error;
    }
  };
  return PATTERN_BLOCK_DEVICES.find(suits) ?? PATTERN_BLOCK_DEVICES[0];
}

/** Reads a `PATN` block. It does not record its flips, nor always its revision, so give those it was written with. */
export function decodePatternBlock(bytes: Uint8Array, given: PatternBlockOptions): PatternBlock {
  const options = checkBlockOptions(given);
  const word = (offset: number, what: string): number => viewOf(bytesAt(bytes, offset, 4, what)).getUint32(0, true);
  bytesAt(bytes, 0, BLOCK_HEADER_BYTES, 'the header');
  if (!hasSignature(bytes, BLOCK_SIGNATURE)) throw corruptAt(0, `the signature is not "${BLOCK_SIGNATURE}"`);
  const [setsOffset, setsBytes, tableOffset, tableBytes] = [4, 8, 12, 16].map((offset) => word(offset, 'the header'));
  bytesAt(bytes, tableOffset, tableBytes, 'the order table');
  bytesAt(bytes, setsOffset, setsBytes, 'the section of sets');

  const entryCount = word(tableOffset, 'the count of entries');
  const entryBytes = [ENTRY_BYTES.b, ENTRY_BYTES.c].find((size) => 4 + entryCount * size === tableBytes);
  if (!entryBytes) throw corruptAt(tableOffset, `${entryCount} entries do not make a table of ${tableBytes} bytes`);
  const setCount = word(setsOffset, 'the count of sets');
  if (setCount > 256) throw corruptAt(setsOffset, `there are ${setCount} sets, and entries can name only 256`);
  const stored = Array.from({ length: setCount }, (_, i) =>
    readSetHeader(bytes, word(setsOffset + 4 + 4 * i, "a set's offset"), options),
  );
  const usedBytes = stored.reduce((sum, set) => sum + 4 + SET_HEADER_BYTES + set.payload.length, 4);
  if (usedBytes > setsBytes) throw corruptAt(8, `the header gives the sets ${setsBytes} bytes; they take ${usedBytes}`);

  const isInterleaved = options.revision ? options.revision === 'a' : looksInterleaved(stored, options);
  return {
    sets: stored.map((set) => readLines(set, isInterleaved, options)),
    order: Array.from({ length: entryCount }, (_, i) => {
      const offset = tableOffset + 4 + i * entryBytes;
      return readEntry(bytes.subarray(offset, offset + entryBytes), offset, stored);
    }),
  };
}
