import type { Frame } from '../../../pipeline/frame.js';
import { VALIDATION_FLAGS } from '../../../protocols/dlpc350.js';
import type { PictureOptions } from '../../board.js';
import type { Timer } from '../../clock.js';
import type { Picture } from '../../light/mirror-sums.js';
import { mergeHandlers, Refusal } from '../picture-commands.js';
import type { Chip, Commands, Faults, Setting } from './chip.js';
import type { FlashImages } from './firmware.js';
import { ImageBuffer } from './image-buffer.js';
import { PatternTable, type Sequence } from './pattern-table.js';
import { Playback } from './playback.js';
import { Triggers } from './triggers.js';
import { cuesOf, validate, type ValidationFlag } from './validation.js';

const VALIDATION_CODES: Record<ValidationFlag, string> = {
  badTiming: 'PATTERN_TIMING',
  badPatternNumber: 'PATTERN_NUMBER',
  continuousTrigger: 'SHARED_EXPOSURE',
  noBlackBeforeTrigger: 'NO_BLACK_FILL',
  shortGap: 'DARK_TIME',
};

interface Validation {
  readonly flags: readonly ValidationFlag[];
  /** The first two images load during validation, which is busy until they are in. Assumed. */
  buffer: ImageBuffer | null;
}

/** Pattern mode's run control: validate, start, pause and stop. */
export class PatternMode {
  faults: Faults = {};
  readonly #chip: Chip;
  readonly #images: FlashImages;
  readonly #flip: () => PictureOptions['flip'];
  readonly #table = new PatternTable();
  readonly #triggers: Triggers;
  #isSelected = false;
  #isInverted = false;
  /** Null once the sequence has been changed. */
  #validation: Validation | null = null;
  #playback: Playback | null = null;
  #startTimer: Timer | null = null;
  #streamed: Picture | null = null;

  constructor(chip: Chip, images: FlashImages, flip: () => PictureOptions['flip']) {
    this.#chip = chip;
    this.#images = images;
    this.#flip = flip;
    this.#triggers = new Triggers(chip);
  }

  get state(): Setting<'patternControl'>['action'] {
    return this.#playback?.state ?? 'stop';
  }

  get usesVideoPort(): boolean {
    return this.state !== 'stop' && this.#playback?.isStreamed === true;
  }

  select(isSelected: boolean): void {
    if (isSelected === this.#isSelected) return;
    this.#isSelected = isSelected;
    this.faults = {};
    this.#stop();
  }

  commands(): Commands {
    const beforeChange = (): void => {
      if (this.state !== 'stop') throw new Refusal('state', 'The patterns must be stopped first.');
      this.#validation = null;
    };
    const own: Commands = {
      write: {
        validate: () => void this.#validate(),
        invertData: ({ enabled }) => (this.#isInverted = enabled),
        patternControl: ({ action }) => {
          if (action === 'stop') this.#stop();
          else if (action === 'start' && this.state === 'stop') this.#start();
          else this.#playback?.setPaused(action === 'pause');
        },
      },
      read: {
        validate: () => {
          const { flags, buffer } = this.#validation ?? this.#validate();
          const busy = this.#chip.board.clock.nowUs < (buffer?.readyAtUs ?? 0);
          return { ...Object.fromEntries(flags.map((flag) => [flag, true])), busy };
        },
        invertData: () => ({ enabled: this.#isInverted }),
        patternControl: () => ({ action: this.state }),
      },
    };
    return mergeHandlers([this.#table.commands(beforeChange), this.#triggers.commands, own]);
  }

  onInput(name: string, level: boolean): void {
    const playback = this.#playback;
    const delayUs = name === 'TRIG_IN_1' ? this.#triggers.inputDelayUs : 0;
    if (!this.#startTimer) this.#chip.after(delayUs, () => playback?.onTrigger(name, level));
  }

  /** One VSYNC. With no frame, or while frozen, the last one is shown again. */
  async showFrame(frame: Frame | null, fps: number): Promise<void> {
    const { display } = this.#chip;
    if (frame && !display.frozen) this.#streamed = await display.slicePatterns(frame, this.#flip());
    if (this.#streamed) this.#playback?.showFrame(this.#streamed, fps);
  }

  #validate(): Validation {
    const { log } = this.#chip.board;
    const { sequence } = this.#table;
    const faults = validate(cuesOf(sequence.entries), sequence.repeat);
    for (const [flag, message] of faults) {
      // The controller starts with a short gap, but it cannot keep the times, and TI's GUI refuses them.
      if (VALIDATION_FLAGS[flag].blocksStart || flag === 'shortGap') log.violation(VALIDATION_CODES[flag], message);
      else log.warning(VALIDATION_CODES[flag], message);
    }
    return (this.#validation = { flags: [...faults.keys()], buffer: this.#newBuffer(sequence) });
  }

  #newBuffer({ source, imageList }: Sequence): ImageBuffer | null {
    if (source === 'video') return null;
    return new ImageBuffer(this.#chip.board, imageList, async (index) => {
      const frame = await this.#images.load(index);
      return frame && this.#chip.display.slice(frame, { flip: this.#flip() });
    });
  }

  /** Why the sequence cannot start, if it cannot. */
  #obstacle({ source, triggerMode, imageList }: Sequence, { flags }: Validation): string | undefined {
    const { count } = this.#images;
    if (this.#table.isMailboxOpen) return 'the mailbox is still open';
    if (flags.some((flag) => VALIDATION_FLAGS[flag].blocksStart)) return 'it failed validation';
    if (triggerMode.endsWith('vsync') !== (source === 'video')) {
      return `the trigger mode "${triggerMode}" does not go with patterns from ${source}`;
    }
    const missing = source === 'flash' ? imageList.find((index) => index >= count) : undefined;
    if (missing === undefined) return undefined;
    const cure = 'Upload a packed sequence first, or boot from a flash that an upload saved';
    return `it names image ${missing}, and the flash holds ${count} images. ${cure}`;
  }

  #start(): void {
    const { board, after } = this.#chip;
    if (!this.#isSelected) throw new Refusal('state', 'The controller must be in pattern mode, and not in standby.');
    if (!this.#validation) board.log.warning('NOT_VALIDATED', 'A sequence was started without being validated.');
    const { sequence } = this.#table;
    const validation = this.#validation ?? this.#validate();
    const obstacle = this.#obstacle(sequence, validation);
    this.faults = { sequencerError: obstacle !== undefined };
    if (obstacle) return board.log.violation('PATTERN_CONFIGURATION', `The sequence cannot start: ${obstacle}.`);

    const buffer = validation.buffer ?? this.#newBuffer(sequence);
    validation.buffer = this.#streamed = null;
    const parts = { sequence, buffer, triggers: this.#triggers, faults: this.faults };
    const playback = (this.#playback = new Playback(this.#chip, { ...parts, isInverted: () => this.#isInverted }));
    this.#startTimer = after((buffer?.readyAtUs ?? 0) - board.clock.nowUs, () => {
      this.#startTimer = null;
      playback.begin();
      if (playback.state === 'pause') playback.setPaused(true);
    });
  }

  #stop(): void {
    this.#startTimer?.cancel();
    this.#startTimer = null;
    this.#playback?.stop();
  }
}
