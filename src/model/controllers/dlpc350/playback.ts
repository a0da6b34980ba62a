import { DLPC350 } from '../../../devices/controllers/dlpc350.js';
import { frameTimeUs } from '../../../sequences/check/limits.js';
import { BLACK_PATTERN_NUMBER } from '../../../formats/boards/dlpc350-lut.js';
import { ledMask } from '../../../formats/boards/leds.js';
import { DEFAULT_PLANE_ORDER, dlpc350FirstPlane } from '../../../formats/boards/plane-order.js';
import type { Picture } from '../../light/mirror-sums.js';
import { formatUs } from '../../log.js';
import type { PatternStep } from '../../sequencer.js';
import { planeOfName } from '../picture-commands.js';
import type { Chip, Faults } from './chip.js';
import type { ImageBuffer } from './image-buffer.js';
import type { Sequence } from './pattern-table.js';
import type { Triggers } from './triggers.js';
import { cuesOf, isTriggered, type Cue } from './validation.js';

export interface PlaybackParts {
  readonly sequence: Sequence;
  /** Null for patterns from the video port. */
  readonly buffer: ImageBuffer | null;
  readonly triggers: Triggers;
  readonly faults: Faults;
  readonly isInverted: () => boolean;
}

/** One run of a valid sequence, from its start to its end. */
export class Playback {
  state: 'start' | 'pause' | 'stop' = 'start';
  readonly #chip: Chip;
  readonly #parts: PlaybackParts;
  readonly #cues: readonly Cue[];
  /** Patterns so far. In alternating mode, the first of the pair. */
  #count = 0;
  #awaitedEdge: Cue['trigger'] = 'none';
  /** In alternating mode, which of the pair was shown last. */
  #lastOfPair: 0 | 1 | null = null;
  /** The patterns whose buffer swaps have been made. */
  #swappedCount = 0;

  constructor(chip: Chip, parts: PlaybackParts) {
    this.#chip = chip;
    this.#parts = parts;
    this.#cues = cuesOf(parts.sequence.entries);
  }

  get isStreamed(): boolean {
    return this.#parts.buffer === null;
  }

  begin(): void {
    if (this.isStreamed || this.#isAlternating) return;
    this.#checkBurst();
    this.#chip.sequencer.start(this.#flashSteps(), () => (this.state = 'stop'));
  }

  stop(): void {
    this.state = 'stop';
    this.#chip.sequencer.stop();
  }

  /** A pattern that is showing is finished first; so is a frame of streamed patterns. */
  setPaused(isPaused: boolean): void {
    if (this.state === 'stop') return;
    this.state = isPaused ? 'pause' : 'start';
    if (this.isStreamed || this.#isAlternating) return;
    if (isPaused) this.#chip.sequencer.pause();
    else this.#chip.sequencer.resume();
  }

  onTrigger(name: string, level: boolean): void {
    if (this.isStreamed) return;
    if (this.#isAlternating) {
      if (level && this.state === 'start') this.#alternate(name === 'TRIG_IN_2');
    } else if (name === 'TRIG_IN_2') this.setPaused(!level);
    else if (this.#awaitedEdge === (level ? 'rising' : 'falling')) this.#chip.sequencer.trigger();
  }

  /** VSYNC is the trigger: it starts the patterns up to the next one that waits, and cuts off any that are left. */
  showFrame(picture: Picture, fps: number): void {
    const { sequencer, board } = this.#chip;
    if (this.#isOver) this.state = 'stop';
    if (this.state !== 'start') return;
    const first = this.#count;
    do this.#count++;
    while (!this.#isOver && !isTriggered(this.#cueAt(this.#count)) && this.#count - first < this.#cues.length);
    const places = Array.from({ length: this.#count - first }, (_, i) => first + i);
    const cues = places.map((place) => this.#cueAt(place));
    const neededUs = cues.reduce((sum, cue) => sum + cue.periodUs, 0);
    // Times are whole microseconds, so hosts ask for 16667 at 60 Hz.
    if (neededUs > frameTimeUs(fps)) {
      this.#parts.faults.forcedSwap = true;
      const frame = `a frame at ${fps} Hz lasts ${formatUs(Math.floor(1e6 / fps))}`;
      const message = `The patterns take ${formatUs(neededUs)}, but ${frame}, so the last are cut off.`;
      board.log.violation('PATTERNS_EXCEED_FRAME', message);
    }
    sequencer.start(places.map((place) => this.#stepAt(place, picture)));
  }

  get #isAlternating(): boolean {
    return this.#parts.sequence.triggerMode === 'alternating';
  }

  get #isOver(): boolean {
    const { repeat, patternCount } = this.#parts.sequence;
    return !repeat && this.#count >= patternCount;
  }

  /** The DMD is rated above its streamed rate only for as many patterns as the buffer holds. */
  #checkBurst(): void {
    const { burstPatterns, streamedRateHz } = DLPC350.limits;
    if (this.#cues.every(({ periodUs }) => periodUs >= Math.floor(1e6 / streamedRateHz.value))) return;
    const { imageList } = this.#parts.sequence;
    let place = -1;
    const stored = this.#cues.map(({ swapBuffer, depth, patternNumber }, i) => {
      if (i === 0 || swapBuffer) place++;
      return [imageList[place % imageList.length], depth, patternNumber].join();
    });
    const count = new Set(stored).size;
    if (count <= burstPatterns.value) return;
    const rating = `the DMD is rated for ${burstPatterns.value} at such a rate`;
    this.#chip.board.log.violation(
      'BURST_TOO_LONG',
      `${count} patterns come at over ${streamedRateHz.value} Hz, and ${rating}.`,
    );
  }

  #cueAt(place: number): Cue {
    return this.#cues[place % this.#cues.length];
  }

  async *#flashSteps(): AsyncGenerator<PatternStep> {
    for (; !this.#isOver; this.#count++) {
      const cue = this.#cueAt(this.#count);
      if (isTriggered(cue)) this.#awaitedEdge = cue.trigger;
      const step = await this.#flashStepAt(this.#count);
      yield { ...step, waitsForTrigger: isTriggered(cue), safeFromUs: this.#parts.buffer?.settledAtUs };
    }
  }

  /** TRIG_IN_1 shows the other pattern of a pair, and TRIG_IN_2 the first of the next pair. */
  #alternate(isAdvance: boolean): void {
    const { sequencer, board } = this.#chip;
    if (sequencer.isRunning) {
      return board.log.violation('TRIGGER_MISSED', 'A trigger came before the last pattern was over, and was ignored.');
    }
    if (isAdvance && this.#lastOfPair !== null) this.#count += 2;
    this.#lastOfPair = isAdvance || this.#lastOfPair !== 0 ? 0 : 1;
    if (this.#isOver) this.state = 'stop';
    else sequencer.start(this.#singleStep(this.#count + this.#lastOfPair));
  }

  async *#singleStep(place: number): AsyncGenerator<PatternStep> {
    yield await this.#flashStepAt(place);
  }

  /** The buffer is read when the pattern is shown, since a load may end while it waits for its trigger. */
  async #flashStepAt(place: number): Promise<PatternStep> {
    const { buffer, faults } = this.#parts;
    for (; this.#swappedCount <= place; this.#swappedCount++) {
      if (this.#swappedCount === 0 || this.#cueAt(this.#swappedCount).swapBuffer) await buffer?.swap();
    }
    return this.#stepAt(place, () => {
      faults.forcedSwap ||= buffer?.isLate;
      return buffer?.read() ?? null;
    });
  }

  #stepAt(place: number, picture: PatternStep['picture']): PatternStep {
    const { sequence, triggers, isInverted } = this.#parts;
    const { depth, patternNumber, leds, invert, exposureUs, periodUs, holdsTrigger } = this.#cueAt(place);
    const isFollowed = (sequence.repeat || place + 1 < sequence.patternCount) && !isTriggered(this.#cueAt(place + 1));
    const first = dlpc350FirstPlane(depth, patternNumber);
    const bits = patternNumber === BLACK_PATTERN_NUMBER ? [] : DEFAULT_PLANE_ORDER.slice(first, first + depth);
    return {
      picture,
      parts: [{ planes: bits.map(planeOfName), leds: ledMask(leds) }],
      invert: invert !== isInverted(),
      exposureUs,
      preDarkUs: triggers.leadUs,
      postDarkUs: periodUs - exposureUs - triggers.leadUs,
      startsGroup: place % sequence.patternCount === 0,
      holdsTrigger: isFollowed && (holdsTrigger || periodUs - exposureUs < triggers.leastGapUs),
    };
  }
}
