import { clamp } from '../../../common/size.js';
import { keptSettings, Refusal } from '../picture-commands.js';
import type { Chip } from './chip.js';
import type { Commands, Setting } from './command-types.js';

/** Gains have five fraction bits, in TI's guides DLPU081B and DLPU115. */
const GAIN_ONE = 32;
/** TI's libraries send a gain of 1 as 31, so that is let through. */
const LEAST_GAIN_CODE = 31;
/** The scale of TI's libraries. */
const CLIP_SCALE = 63 * 100;

type Settings = { [Name in 'ledControl' | 'labb' | 'caic']: Setting<Name> };

/** The commands of CAIC and LABB. */
export class AdaptiveLight {
  readonly #chip: Chip;
  readonly #settings: Settings;
  #labbGain = 1;

  constructor(chip: Chip) {
    const { caic = 'off', labb = 0 } = chip.board.pictureOptions;
    this.#chip = chip;
    this.#settings = {
      ledControl: { method: (caic ?? 'off') === 'off' ? 'manual' : 'automatic' },
      labb: { control: labb ? 'manual' : 'off', sharpness: 0, strength: Math.round(255 * (labb ?? 0)) },
      caic: { showGain: false, halfScale: false, maxGainCode: (caic === 'brightness' ? 4 : 1) * GAIN_ONE, clipCode: 6 },
    };
  }

  commands(): Commands {
    const { display, board } = this.#chip;
    const kept = keptSettings(this.#settings, {
      ledControl: () => this.#applyCaic(),
      caic: ({ showGain, maxGainCode, clipCode }) => {
        if (maxGainCode < LEAST_GAIN_CODE || maxGainCode > 4 * GAIN_ONE) {
          throw new Refusal('value', 'The gain must be from 1 to 4.');
        }
        if (showGain) board.log.notModelled('The display of gain bars');
        display.configure({ caicClip: clipCode / CLIP_SCALE });
        this.#applyCaic();
      },
      labb: ({ control, sharpness, strength }) => {
        if (sharpness > 0) board.log.notModelled('Sharpening');
        display.labbFollowsAmbient = control === 'automatic';
        display.configure({ labb: control === 'manual' ? strength / 255 : 0 });
      },
    });
    const labb = (): Setting<'labb'> & { gain: number } => ({
      ...this.#settings.labb,
      gain: clamp(Math.round(this.#labbGain * GAIN_ONE), GAIN_ONE, 255),
    });
    return { write: kept.write, read: { ...kept.read, labb } };
  }

  /** To be awaited before LABB is read. */
  async measure(): Promise<void> {
    this.#labbGain = await this.#chip.display.labbGain();
  }

  /** The largest gain in lumens picks the mode: 1 saves power at a constant brightness, and more spends it on light. */
  #applyCaic(): void {
    const { display } = this.#chip;
    const { ledControl, caic } = this.#settings;
    display.maxLumensGain = Math.max(1, caic.maxGainCode / GAIN_ONE);
    const mode = display.maxLumensGain > 1 ? 'brightness' : 'power';
    display.configure({ caic: ledControl.method === 'automatic' ? mode : 'off', agc: false, dynamicBlack: false });
  }
}
