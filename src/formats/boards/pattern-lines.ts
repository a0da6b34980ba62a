// How a DLPC347x stores one-dimensional patterns. A line is `depth` planes, least significant first. A plane is
// leading zero bits, the samples from each byte's low bit up, then zeros to a multiple of 32 bits.
import { choice, flag, invalidOption, type OptionsOf } from '../../common/option-table.js';
import { roundUp } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { DMDS } from '../../devices/dmds/index.js';

/** A horizontal pattern has a level for each row, and a vertical one for each column. In the order of their codes. */
export const DIRECTIONS = ['horizontal', 'vertical'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export const SET_FLIPS = ['none', 'long-axis', 'east-west', 'both'] as const;
/** Which of TI's two flips the sets of one direction get. */
export type SetFlip = (typeof SET_FLIPS)[number];

export const PATTERN_BLOCK_OPTIONS = {
  revision: choice(
    ['a', 'b', 'c'],
    "pattern block: a interleaves two controllers' data, b groups it, c also has 28-byte entries (default: b)",
  ),
  eastWestFlip: flag("pattern block: reverse each controller's half of a line, as TI's east/west flip does"),
  longAxisFlip: flag("pattern block: reverse every line, as TI's long-axis flip does"),
  verticalSetFlip: choice(SET_FLIPS, 'pattern block: the flips of vertical patterns alone (default: as the two above)'),
  horizontalSetFlip: choice(SET_FLIPS, 'pattern block: the same for horizontal patterns (default: as the two above)'),
};

/** What a pattern block does not record: its device, revision and flips. */
export type PatternBlockOptions = OptionsOf<typeof PATTERN_BLOCK_OPTIONS> & {
  /** The DMD that the block is for, such as dlp4710. */
  device: string;
};

/** The DMDs that take pattern blocks, from the narrowest up. */
const BLOCK_DMDS = DMDS.filter((dmd) => 'leadingRowBits' in dmd).sort((a, b) => a.width - b.width);
export const PATTERN_BLOCK_DEVICES = BLOCK_DMDS.map(({ id }) => id);

export interface LineLayout {
  /** Levels in a whole line. */
  readonly length: number;
  readonly leadingBits: number;
  readonly planeBytes: number;
  /** For each controller, the place in the line of each sample that it stores. */
  readonly samples: readonly (readonly number[])[];
}

/** The flips of a direction's sets: its own if it has any, else those that both directions share. */
export function setFlipOf(direction: Direction, options: OptionsOf<typeof PATTERN_BLOCK_OPTIONS>): SetFlip {
  const shared = SET_FLIPS[(options.longAxisFlip ? 1 : 0) + (options.eastWestFlip ? 2 : 0)];
  return options[`${direction}SetFlip`] ?? shared;
}

export function lineLayout(direction: Direction, options: PatternBlockOptions): LineLayout {
  const { id, width, height, controllerCount } = getDevice(options.device);
  const dmd = BLOCK_DMDS.find((each) => each.id === id);
  if (!dmd) {
    throw invalidOption(`Pattern blocks are for ${PATTERN_BLOCK_DEVICES.join(', ')}, and \`device\` is ${id}.`);
  }
  const length = direction === 'vertical' ? width : height;
  const flip = setFlipOf(direction, options);
  const [isReversed, areHalvesReversed] = [
    flip === 'long-axis' || flip === 'both',
    flip === 'east-west' || flip === 'both',
  ];
  const line = Array.from({ length }, (_, i) => (isReversed ? length - 1 - i : i));
  let samples = [line];
  if (controllerCount === 2) {
    // TI's generator reverses a controller's own half even of a horizontal line, which both controllers get whole.
    const [left, right] = [line.slice(0, length / 2), line.slice(length / 2)];
    const own = (half: number[]): number[] => (areHalvesReversed ? [...half].reverse() : half);
    samples = direction === 'vertical' ? [own(left), own(right)] : [own(left).concat(right), left.concat(own(right))];
  }
  const leadingBits = direction === 'horizontal' ? dmd.leadingRowBits : 0;
  return { length, leadingBits, planeBytes: roundUp(leadingBits + samples[0].length, 32) / 8, samples };
}

export function payloadBytes({ planeBytes, samples }: LineLayout, depth: number, count: number): number {
  return planeBytes * depth * samples.length * count;
}

/** Calls `visit` for every stored bit of a set: its pattern, its place in the line, its weight, and where it lies. */
export function forEachStoredBit(
  { leadingBits, planeBytes, samples }: LineLayout,
  { depth, count, isInterleaved }: { depth: number; count: number; isInterleaved: boolean },
  visit: (pattern: number, place: number, bit: number, payloadBit: number) => void,
): void {
  samples.forEach((places, controller) => {
    for (let pattern = 0; pattern < count; pattern++) {
      const line = isInterleaved ? pattern * samples.length + controller : controller * count + pattern;
      for (let bit = 0; bit < depth; bit++) {
        const start = (line * depth + bit) * planeBytes * 8 + leadingBits;
        for (let i = 0; i < places.length; i++) visit(pattern, places[i], bit, start + i);
      }
    }
  });
}
