import { FLASH_BASE_ADDRESS } from '../../../formats/boards/dlpc350-flash.js';
import { u32 } from '../../../protocols/fields.js';
import { mergeHandlers, MODEL_VERSION, Refusal } from '../picture-commands.js';
import type { Chip, Commands, Setting } from './chip.js';
import type { FlashImages } from './firmware.js';
import { PatternMode } from './pattern-mode.js';
import { VideoMode } from './video-mode.js';

const WORD_BYTES = 4;

/** The main program: video mode, pattern mode, standby and the status bytes. It starts in video mode. */
export class Application {
  readonly patterns: PatternMode;
  readonly video: VideoMode;
  readonly #chip: Chip;
  #mode: Setting<'displayMode'>['mode'] = 'video';
  #isInStandby = false;

  constructor(chip: Chip, images: FlashImages) {
    this.#chip = chip;
    this.video = new VideoMode(chip, images);
    this.patterns = new PatternMode(chip, images, () => this.video.flip);
    this.#enter('video', false);
  }

  commands(): Commands {
    const { display, store, board } = this.#chip;
    const own: Commands = {
      write: {
        displayMode: ({ mode }) => this.#enter(mode, this.#isInStandby),
        standby: ({ enabled }) => this.#enter(this.#mode, enabled),
      },
      read: {
        displayMode: () => ({ mode: this.#mode }),
        standby: () => ({ enabled: this.#isInStandby }),
        hardwareStatus: () => ({ initialized: true, ...this.patterns.faults }),
        systemStatus: () => ({ memoryTestPassed: true }),
        mainStatus: () => ({
          parked: board.dmd.isParked,
          running: this.#mode === 'video' ? !this.#isInStandby : this.patterns.state === 'start',
          frozen: display.frozen,
          gamma: this.#mode === 'video',
        }),
        version: () => MODEL_VERSION,
        memory: ({ address }) => {
          const offset = address - FLASH_BASE_ADDRESS;
          if (offset >= 0 && offset + WORD_BYTES <= store.sizeBytes) {
            return { word: u32(0).read(store.read(offset, WORD_BYTES)) };
          }
          throw new Refusal('value', 'Of the address space, only the flash is modelled.');
        },
      },
    };
    return mergeHandlers([this.video.commands(), this.patterns.commands(), own]);
  }

  #enter(mode: Setting<'displayMode'>['mode'], isInStandby: boolean): void {
    const { dmd } = this.#chip.board;
    [this.#mode, this.#isInStandby] = [mode, isInStandby];
    this.patterns.select(mode === 'pattern' && !isInStandby);
    this.video.select(mode === 'video' && !isInStandby);
    if (isInStandby) dmd.park();
    else dmd.unpark();
  }
}
