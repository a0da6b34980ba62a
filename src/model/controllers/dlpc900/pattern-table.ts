import { DLPC900 } from '../../../devices/controllers/dlpc900.js';
import { IMAGE_PLANES } from '../../../formats/boards/plane-order.js';
import { planeRange } from '../../light/pwm.js';
import { formatUs } from '../../log.js';
import { Failure, type Chip, type Commands, type Mode, type Setting } from './chip.js';
import type { ImageMemory } from './image-memory.js';

/** Inversion acts on a pattern as it is defined. */
export interface Entry extends Setting<'definePattern'> {
  readonly invert: boolean;
}

/** What a start plays. */
export interface Sequence {
  readonly entries: readonly Entry[];
  /** Single patterns, not passes. It is `Infinity` for a table that never ends. */
  readonly patternCount: number;
}

const NO_SET_UP = { entryCount: 0, repeatCount: 0 };

/** The pattern definitions, which take effect at the next table set-up, and the limits on them. */
export class PatternTable {
  /** Null until a table has been set up, and after an unpark. */
  sequence: Sequence | null = null;
  setUp: Setting<'sequence'> = NO_SET_UP;
  /** The blocks of rows that 1-bit patterns use. Null for all of them. */
  blocks: Setting<'activeBlocks'> | null = null;
  readonly #chip: Chip;
  readonly #memory: ImageMemory;
  #mode: Mode = 'pre-stored';
  #definitions = new Map<number, Entry>();
  /** The entries of the last set-up, in the order of their indexes. */
  #entries: readonly Entry[] = [];
  #hasNewDefinitions = false;
  #isInverted = false;

  constructor(chip: Chip, memory: ImageMemory) {
    this.#chip = chip;
    this.#memory = memory;
    this.#selectBlocks(null);
  }

  readonly commands: Commands = {
    write: {
      definePattern: (definition) => this.#define(definition),
      sequence: (values) => this.#setUpTable(values),
      reorder: (values) => this.#reorder(values),
      invertData: ({ enabled }) => (this.#isInverted = enabled),
      activeBlocks: (blocks) => this.#setBlocks(blocks),
    },
    read: {
      sequence: () => this.setUp,
      invertData: () => ({ enabled: this.#isInverted }),
      activeBlocks: () => this.blocks ?? { first: 0, count: this.#chip.facts.blockExposureUs?.length ?? 0 },
      leastExposures: () => {
        const depths = [...planeRange(1, 8), 10, 12, 14, 16];
        return Object.fromEntries(depths.map((depth) => [`depth${depth}`, this.#leastExposureUs(depth) ?? 0])) as never;
      },
    },
  };

  /** A new mode starts with no definitions and no images. */
  selectMode(mode: Mode): void {
    if (mode === this.#mode) return;
    this.#mode = mode;
    this.#definitions = new Map();
    this.#entries = [];
    this.sequence = null;
    this.setUp = NO_SET_UP;
    this.#memory.clear();
  }

  /** The table to start. Refuses one that is missing, or whose images are. */
  playable(): Sequence {
    const { sequence } = this;
    if (!sequence) {
      throw new Failure('absent', 'No table is set up. Send 0x1A31 after the definitions, and again after an unpark.');
    }
    for (const entry of sequence.entries) {
      this.#checkTimes(entry);
      if (this.#mode === 'on-the-fly') this.#memory.require(entry.image);
    }
    return sequence;
  }

  #leastExposureUs(depth: number): number | undefined {
    const { minExposureUs, deepExposureUs, blockExposureUs } = this.#chip.facts;
    if (depth === 1 && this.blocks) return blockExposureUs?.[this.blocks.count - 1];
    return minExposureUs.value.at(depth - 1) ?? deepExposureUs[depth];
  }

  #checkTimes({ index, depth, exposureUs, darkUs }: Setting<'definePattern'>): void {
    const [leastUs, leastDarkUs = 0] = [this.#leastExposureUs(depth), this.#leastExposureUs(1)];
    if (leastUs === undefined) {
      throw new Failure('definition', `Pattern ${index} has depth ${depth}, which the ${this.#chip.facts.id} lacks.`);
    }
    if (exposureUs < leastUs) {
      const need = `depth ${depth} needs ${formatUs(leastUs)}`;
      throw new Failure('exposure', `Pattern ${index} has an exposure of ${formatUs(exposureUs)}, and ${need}.`);
    }
    if (darkUs > 0 && darkUs < leastDarkUs) {
      const need = `needs none or ${formatUs(leastDarkUs)}`;
      throw new Failure('darkTime', `Pattern ${index} has a dark time of ${formatUs(darkUs)}, and ${need}.`);
    }
  }

  #checkEntryCount(count: number): void {
    const { id, tableEntries } = this.#chip.facts;
    if (count <= tableEntries.value) return;
    throw new Failure('patternNumber', `The ${id}'s table holds ${tableEntries.value} entries, not ${count}.`);
  }

  #define(definition: Setting<'definePattern'>): void {
    const { index, depth, image, bitPosition } = definition;
    this.#checkEntryCount(index + 1);
    if (bitPosition + depth > IMAGE_PLANES) {
      const planes = `planes ${bitPosition} to ${bitPosition + depth - 1}`;
      throw new Failure('bitPosition', `Pattern ${index} takes ${planes}, and the last is ${IMAGE_PLANES - 1}.`);
    }
    this.#checkTimes(definition);
    const imageCount = DLPC900.limits.images.value;
    if (this.#mode === 'pre-stored') this.#memory.loadFromFlash(image);
    else if (this.#mode === 'on-the-fly' && image >= imageCount) {
      throw new Failure('imageIndex', `Pattern ${index} is in image ${image}, and the last is ${imageCount - 1}.`);
    }
    this.#definitions.set(index, { ...definition, invert: this.#isInverted });
    this.#hasNewDefinitions = true;
    this.#memory.age();
  }

  #setUpTable(setUp: Setting<'sequence'>): void {
    this.#checkEntryCount(setUp.entryCount);
    const entries = planeRange(0, setUp.entryCount).map((index) => {
      const entry = this.#definitions.get(index);
      if (entry) return entry;
      throw new Failure('definition', `The table has ${setUp.entryCount} entries, but ${index} is not defined.`);
    });
    if (this.#mode === 'on-the-fly') this.#layOut(entries);
    this.#hasNewDefinitions = false;
    this.#entries = entries;
    this.#use(entries, setUp);
  }

  /** Images may come before the set-up or after it, so those since the last definition count as the new table's. */
  #layOut(entries: readonly Entry[]): void {
    const planesOf = ({ image, bitPosition, depth }: Entry): number[] =>
      planeRange(IMAGE_PLANES * image + bitPosition, depth);
    const [used, most] = [new Set(entries.flatMap(planesOf)).size, DLPC900.limits.memoryPlanes.value];
    if (used > most) throw new Failure('memory', `The table uses ${used} binary planes, and memory holds ${most}.`);
    const layoutOf = (table: readonly Entry[]): string => table.map(planesOf).join(' ');
    if (this.#entries.length === 0 || layoutOf(entries) === layoutOf(this.#entries)) return;
    if (!this.#hasNewDefinitions) this.#memory.age();
    this.#memory.dropAged();
  }

  #reorder({ order, ...setUp }: Setting<'reorder'>): void {
    if (order.length !== 2 * setUp.entryCount) {
      throw new Failure('length', `${setUp.entryCount} places take two bytes each, not ${order.length} in all.`);
    }
    if (!this.sequence) throw new Failure('absent', 'No table is set up. Send 0x1A31 first.');
    const entries = planeRange(0, setUp.entryCount).map((place) => {
      const index = order[2 * place] + 256 * order[2 * place + 1];
      if (index < this.#entries.length) return this.#entries[index];
      throw new Failure('patternNumber', `Place ${place} names pattern ${index}, of ${this.#entries.length}.`);
    });
    this.#use(entries, setUp);
  }

  #use(entries: readonly Entry[], setUp: Setting<'sequence'>): void {
    this.setUp = setUp;
    this.sequence = { entries, patternCount: setUp.repeatCount || Infinity };
  }

  #setBlocks({ first, count }: Setting<'activeBlocks'>): void {
    const { facts, board } = this.#chip;
    const total = facts.blockExposureUs?.length;
    if (!total) return board.log.notModelled(`A choice of the ${facts.id}'s blocks, whose number is unknown,`);
    if (count < 1 || first + count > total) {
      throw new Failure('value', `${count} blocks from block ${first} do not fit the ${facts.id}'s ${total}.`);
    }
    this.#selectBlocks(count < total ? { first, count } : null);
  }

  /** The DMD's load time is not published. It is taken to be the least 1-bit exposure, which it cannot pass. */
  #selectBlocks(blocks: Setting<'activeBlocks'> | null): void {
    this.blocks = blocks;
    this.#chip.board.dmd.loadUs = this.#leastExposureUs(1) ?? 0;
  }
}
