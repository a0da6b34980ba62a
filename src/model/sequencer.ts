import type { Board } from './board.js';
import { TimerGroup } from './clock.js';
import type { Picture } from './light/mirror-sums.js';
import { greySlots, totalUs, type GreyPart } from './light/pwm.js';
import { formatUs } from './log.js';
import { TriggerOutput } from './signals.js';

/** The DLPC3479's least width and the DLPC900's own, taken for the DLPC350 too. */
const FRAME_TRIGGER_US = 20;

/** One pattern: dark, then the exposure, then dark. */
export interface PatternStep {
  /** A function is asked when the pattern is shown. */
  readonly picture: Picture | null | (() => Picture | null);
  /** They share the exposure equally. An RGB pattern has three. */
  readonly parts: readonly GreyPart[];
  readonly invert?: boolean;
  readonly exposureUs: number;
  readonly preDarkUs?: number;
  readonly postDarkUs?: number;
  readonly waitsForTrigger?: boolean;
  /** A careful host sends that trigger no sooner than this, since images are loading until then. */
  readonly safeFromUs?: number;
  /** Pulses the frame trigger. */
  readonly startsGroup?: boolean;
  /** When that pulse comes, from the start of the step. The default is 0. */
  readonly groupStartUs?: number;
  /** The exposure trigger stays active into the next step. */
  readonly holdsTrigger?: boolean;
}

type Steps = Iterator<PatternStep> | AsyncIterator<PatternStep>;

/** Shows patterns one after another, with their triggers. A step is asked for only when it is due. */
export class Sequencer {
  readonly outputs: Readonly<Record<'exposure' | 'frame' | 'ready', TriggerOutput>>;
  readonly #board: Board;
  readonly #timers: TimerGroup;
  #steps: Steps | null = null;
  #onDone: (() => void) | undefined;
  /** The step that is due but held back, by a pause or for a trigger. */
  #held: PatternStep | null = null;
  #isPaused = false;
  #expectsTriggers = false;

  constructor(board: Board) {
    const { clock, signals, chipset } = board;
    this.#board = board;
    this.#timers = new TimerGroup(clock);
    const output = (name = ''): TriggerOutput => new TriggerOutput(clock, signals, name);
    const { exposure, frame } = chipset.triggers ?? {};
    this.outputs = { exposure: output(exposure), frame: output(frame), ready: output('PATTERN_READY') };
  }

  get isRunning(): boolean {
    return this.#steps !== null;
  }

  /** Whether the next pattern needs only a trigger. */
  get isWaiting(): boolean {
    return this.#held !== null && !this.#isPaused;
  }

  /** When the trigger that is awaited may safely come. */
  get safeFromUs(): number {
    return this.#held?.safeFromUs ?? 0;
  }

  get isPaused(): boolean {
    return this.#isPaused;
  }

  /** Delayed trigger edges of an earlier sequence that ran to its end still come. */
  start(steps: Iterable<PatternStep> | AsyncIterable<PatternStep>, onDone?: () => void): void {
    if (this.isRunning) this.stop();
    this.#steps = Symbol.asyncIterator in steps ? steps[Symbol.asyncIterator]() : steps[Symbol.iterator]();
    this.#onDone = onDone;
    this.#timers.after(0, () => this.#fetch());
  }

  stop(): void {
    if (this.isRunning) this.#board.player.stop();
    this.#timers.cancel();
    for (const output of Object.values(this.outputs)) output.cancel();
    this.#end();
  }

  /** Takes effect when the pattern that is showing is over. */
  pause(): void {
    this.#isPaused = this.isRunning;
    this.outputs.ready.set(false);
  }

  resume(): void {
    this.#isPaused = false;
    if (this.#held) this.#offer(this.#held);
  }

  /** Shows one pattern of a paused sequence. */
  step(): void {
    if (this.#isPaused && this.#held) this.#show(this.#held);
  }

  trigger(): void {
    if (this.#held && this.isWaiting) return this.#show(this.#held);
    if (!this.#expectsTriggers || this.#isPaused) return;
    this.#board.log.violation('TRIGGER_MISSED', 'A trigger came before the last pattern was over, and was ignored.');
  }

  #end(): void {
    this.#steps = this.#held = null;
    this.#isPaused = this.#expectsTriggers = false;
  }

  async #fetch(): Promise<void> {
    const steps = this.#steps;
    const next = await steps?.next();
    if (!next || steps !== this.#steps) return;
    if (!next.done) return this.#offer(next.value);
    this.#end();
    this.#onDone?.();
  }

  #offer(step: PatternStep): void {
    if (!step.waitsForTrigger && !this.#isPaused) return this.#show(step);
    this.#held = step;
    this.#expectsTriggers ||= step.waitsForTrigger === true;
    this.outputs.ready.set(this.isWaiting);
  }

  #show(step: PatternStep): void {
    const { dmd, player, log } = this.#board;
    const { parts, preDarkUs = 0, postDarkUs = 0, groupStartUs = 0 } = step;
    const picture = typeof step.picture === 'function' ? step.picture() : step.picture;
    this.#held = null;
    this.outputs.ready.set(false);
    const timing = { totalUs: step.exposureUs / parts.length, loadUs: dmd.loadUs, inverted: step.invert };
    const slots = parts.flatMap((part) => greySlots(picture, part, timing));
    const leastUs = Math.ceil(totalUs(slots) - 1e-6);
    const isTooShort = step.exposureUs < slots.length * dmd.loadUs;
    const exposureUs = isTooShort ? leastUs : step.exposureUs;
    if (isTooShort) {
      const need = `loading its ${slots.length} plane${slots.length > 1 ? 's' : ''} takes ${formatUs(leastUs)}`;
      log.violation('EXPOSURE_TOO_SHORT', `A pattern's exposure is ${formatUs(step.exposureUs)}, but ${need}.`);
    }
    if (step.startsGroup) this.outputs.frame.schedule(groupStartUs, groupStartUs + FRAME_TRIGGER_US);
    this.outputs.exposure.schedule(preDarkUs, step.holdsTrigger ? undefined : preDarkUs + exposureUs);
    this.#timers.after(preDarkUs, () => {
      player.play(slots);
      log.exposure('pattern', exposureUs);
    });
    this.#timers.after(preDarkUs + exposureUs + postDarkUs, () => this.#fetch());
  }
}
