import { ledMask } from '../../../formats/boards/leds.js';
import { DEFAULT_PLANE_ORDER } from '../../../formats/boards/plane-order.js';
import { frameTimeUs } from '../../../sequences/check/limits.js';
import type { Picture } from '../../light/mirror-sums.js';
import { formatUs } from '../../log.js';
import type { PatternStep } from '../../sequencer.js';
import { planeOfName } from '../picture-commands.js';
import type { Chip, Setting } from './chip.js';
import type { Entry, Sequence } from './pattern-table.js';
import type { Triggers } from './triggers.js';

/** A pattern that comes before a triggered one ends in this much black. The trigger's delay counts towards it. */
const BLACK_US = 105;
/** Longer than any run. */
const HELD_US = 1e11;

export interface PlaybackParts {
  readonly sequence: Sequence;
  readonly triggers: Triggers;
  readonly blocks: Setting<'activeBlocks'> | null;
  /** Null for patterns from the video port. */
  readonly pictureOf: ((image: number) => Promise<Picture | null>) | null;
  /** The LEDs that light a pattern which asks for these. */
  readonly ledsFor: (mask: number) => number;
}

/** One run of a table, from its start to its end. */
export class Playback {
  state: 'start' | 'pause' | 'stop' = 'pause';
  /** Whether a frame's patterns have outlasted it. */
  hasAborted = false;
  readonly #chip: Chip;
  readonly #parts: PlaybackParts;
  /** The pattern that is showing or due, counted from the start. */
  #place = 0;
  /** Where the next frame's patterns begin. */
  #nextFramePlace = 0;
  readonly #cutPlanes = new WeakMap<Picture, Map<Entry, Picture>>();

  constructor(chip: Chip, parts: PlaybackParts) {
    this.#chip = chip;
    this.#parts = parts;
  }

  /** Starts at entry 0, or after a pause shows the current pattern again. */
  resume(): void {
    const { pictureOf } = this.#parts;
    this.state = 'start';
    this.#nextFramePlace = this.#place;
    if (pictureOf) this.#chip.sequencer.start(this.#storedSteps(pictureOf), () => (this.state = 'stop'));
  }

  halt(state: 'pause' | 'stop'): void {
    if (this.state === 'stop') return;
    this.state = state;
    this.#chip.sequencer.stop();
  }

  /** VSYNC is the trigger: it starts the patterns up to the next one that waits, and aborts any that are left. */
  showFrame(picture: Picture, fps: number): void {
    const { sequencer, board } = this.#chip;
    const { entries, patternCount } = this.#parts.sequence;
    const first = this.#nextFramePlace;
    if (this.state !== 'start' || first >= patternCount) return;
    const last = Math.min(first + entries.length, patternCount);
    let [end, neededUs] = [first, 0];
    do {
      const { exposureUs, darkUs } = this.#entryAt(end++);
      neededUs += exposureUs + darkUs;
    } while (end < last && !this.#entryAt(end).waitForTrigger);
    this.#nextFramePlace = end;
    if (neededUs > frameTimeUs(fps)) {
      this.hasAborted = true;
      const frame = `a frame at ${fps} Hz lasts ${formatUs(Math.floor(1e6 / fps))}`;
      const message = `The patterns take ${formatUs(neededUs)}, but ${frame}, so the sequencer aborts at each sync.`;
      board.log.violation('PATTERNS_EXCEED_FRAME', message);
    }
    sequencer.start(this.#frameSteps(picture, first, end), () => end >= patternCount && (this.state = 'stop'));
  }

  #entryAt(place: number): Entry {
    const { entries } = this.#parts.sequence;
    return entries[place % entries.length];
  }

  *#frameSteps(picture: Picture, first: number, end: number): Generator<PatternStep> {
    for (this.#place = first; this.#place < end; this.#place++) {
      yield this.#step(this.#entryAt(this.#place), picture, this.#place + 1 < end);
    }
  }

  async *#storedSteps(pictureOf: (image: number) => Promise<Picture | null>): AsyncGenerator<PatternStep> {
    const { patternCount } = this.#parts.sequence;
    const { delayUs } = this.#parts.triggers.settings.triggerIn1;
    for (; this.#place < patternCount; this.#place++) {
      const entry = this.#entryAt(this.#place);
      const next = this.#place + 1 < patternCount ? this.#entryAt(this.#place + 1) : null;
      const step = this.#step(entry, await pictureOf(entry.image), next?.waitForTrigger === false);
      const isHeld = next?.waitForTrigger && !entry.clearAfter && entry.depth === 1 && entry.darkUs === 0;
      yield {
        ...step,
        ...(entry.waitForTrigger && { waitsForTrigger: true, preDarkUs: delayUs, groupStartUs: delayUs }),
        ...(next?.waitForTrigger && !isHeld && { postDarkUs: Math.max(entry.darkUs, BLACK_US - delayUs) }),
      };
      if (isHeld) this.#hold(step);
    }
  }

  /** Leaves a pattern on the mirrors, and lit, until the next one takes its place. */
  #hold({ picture, parts, invert = false }: PatternStep & { picture: Picture | null }): void {
    const [{ planes, leds }] = parts;
    const bitmap = { picture, plane: planes[0], inverted: invert };
    this.#chip.board.player.play([{ bitmap, leds, durationUs: HELD_US, litUs: HELD_US, subframe: 0 }]);
  }

  /** `isFollowed` means that the next pattern comes without a wait. */
  #step(entry: Entry, picture: Picture | null, isFollowed: boolean): PatternStep & { picture: Picture | null } {
    const { triggers, blocks, ledsFor } = this.#parts;
    const { depth, bitPosition, exposureUs, darkUs, invert } = entry;
    const planes = DEFAULT_PLANE_ORDER.slice(bitPosition, bitPosition + depth).map(planeOfName);
    const cut = picture && blocks && depth === 1 ? this.#cutToBlocks(picture, planes[0], entry, blocks) : null;
    return {
      picture: cut ?? picture,
      parts: [{ planes: cut ? [0] : planes, leds: ledsFor(ledMask(entry.leds)) }],
      invert: invert && !cut,
      exposureUs,
      preDarkUs: triggers.leadUs,
      postDarkUs: darkUs - (isFollowed ? triggers.leadUs : 0),
      startsGroup: entry.triggerOut,
      groupStartUs: triggers.leadUs,
      holdsTrigger: isFollowed && darkUs <= triggers.mergingGapUs,
    };
  }

  /** One plane, inverted if need be, with the rows outside the active blocks off. Blocks are taken to be equal. */
  #cutToBlocks(picture: Picture, plane: number, entry: Entry, { first, count }: Setting<'activeBlocks'>): Picture {
    const known = this.#cutPlanes.get(picture) ?? new Map<Entry, Picture>();
    this.#cutPlanes.set(picture, known);
    const kept = known.get(entry);
    if (kept) return kept;
    const data = new Uint8Array(picture.rowBytes * picture.height);
    const blockBytes = data.length / (this.#chip.facts.blockExposureUs?.length ?? 1);
    const start = plane * data.length + first * blockBytes;
    const rows = picture.data.subarray(start, start + count * blockBytes);
    data.set(entry.invert ? rows.map((byte) => ~byte) : rows, first * blockBytes);
    const cut = { ...picture, data, planes: picture.planes.slice(0, 1) };
    known.set(entry, cut);
    return cut;
  }
}
