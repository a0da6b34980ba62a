import { MicromirrorError } from '../../../common/errors.js';
import { setFlipOf } from '../../../formats/boards/pattern-lines.js';
import { decodePatternBlock } from '../../../formats/boards/pattern-block-decode.js';
import {
  BLOCK_HEADER_BYTES,
  SET_HEADER_BYTES,
  type PatternBlock,
  type PatternBlockSet,
} from '../../../formats/boards/pattern-block.js';
import { viewOf } from '../../../common/bytes.js';
import type { Frame } from '../../../pipeline/frame.js';
import { ERASED_WORD } from '../../flash/layout.js';
import type { Picture } from '../../light/mirror-sums.js';
import type { Chip } from './chip.js';

/** Patterns spread over the whole array are kept, up to this much, for when the sequence repeats. */
const MAX_KEPT_BYTES = 32 * 2 ** 20;

/** A sound block with the two controllers' data exchanged in every set. */
function swapControllers(block: Uint8Array): Uint8Array {
  const swapped = block.slice();
  const word = (offset: number): number => viewOf(block).getUint32(offset, true);
  for (let set = 0; set < word(word(4)); set++) {
    const header = word(word(4) + 4 + 4 * set);
    const [start, half] = [header + SET_HEADER_BYTES, word(header + 4) / 2];
    swapped.set(block.subarray(start + half, start + 2 * half), start);
    swapped.set(block.subarray(start, start + half), start + half);
  }
  return swapped;
}

/** The one-dimensional patterns of a pattern block. In a pair, the primary drives the left half, and the secondary the right. */
export class PatternMemory {
  readonly block: PatternBlock;
  readonly #chip: Chip;
  /** A horizontal pattern is stored once for each controller, and the copies need not agree. */
  readonly #secondarySets: readonly PatternBlockSet[];
  readonly #kept = new Map<Uint8Array, Picture>();
  #keptBytes = 0;

  /** The block in flash, or why there is none. */
  static load(chip: Chip): PatternMemory | string {
    const { address, size } = chip.store.region('patterns');
    const header = viewOf(chip.store.read(address, BLOCK_HEADER_BYTES));
    if (header.getUint32(0, true) === ERASED_WORD) return 'The flash holds no patterns.';
    const length = header.getUint32(4, true) + header.getUint32(8, true);
    try {
      return new PatternMemory(chip, chip.store.read(address, Math.min(length, size)));
    } catch (error) {
      if (error instanceof MicromirrorError) return `The pattern block in flash is damaged. ${error.message}`;
      throw error;
    }
  }

  private constructor(chip: Chip, bytes: Uint8Array) {
    const { device, wiring } = chip.board;
    const { revision = 'b', eastWestFlip, longAxisFlip, verticalSetFlip, horizontalSetFlip } = wiring;
    const options = { device: device.id, revision, eastWestFlip, longAxisFlip, verticalSetFlip, horizontalSetFlip };
    this.#chip = chip;
    this.block = decodePatternBlock(bytes, options);
    const isPair = device.controllerCount === 2;
    const hasLikeHalves =
      isPair && revision !== 'a' && ['none', 'long-axis'].includes(setFlipOf('horizontal', options));
    this.#secondarySets = (hasLikeHalves ? decodePatternBlock(swapControllers(bytes), options) : this.block).sets;
  }

  async picture(set: number, pattern: number): Promise<Picture> {
    const { depth, patterns } = this.block.sets[set];
    const kept = this.#kept.get(patterns[pattern]);
    if (kept) return kept;
    const picture = await this.#chip.display.slice(this.#line(set, pattern), { fit: 'stretch', color: 'mono', depth });
    if (this.#keptBytes < MAX_KEPT_BYTES) {
      this.#kept.set(patterns[pattern], picture);
      this.#keptBytes += picture.data.length;
    }
    return picture;
  }

  #line(set: number, pattern: number): Frame {
    const { depth, direction, patterns } = this.block.sets[set];
    const { width, height } = this.#chip.board.device;
    const scale = depth === 1 ? 255 : 1;
    const primary = patterns[pattern];
    if (direction === 'vertical')
      return { data: primary.map((level) => level * scale), width, height: 1, format: 'gray' };
    const halves = [primary, this.#secondarySets[set].patterns[pattern]];
    const data = Uint8Array.from({ length: 2 * height }, (_, i) => halves[i & 1][i >> 1] * scale);
    return { data, width: 2, height, format: 'gray' };
  }
}
