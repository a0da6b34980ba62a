import { drawTestPattern } from '../../../patterns/generate/test-patterns.js';
import type { Frame } from '../../../pipeline/frame.js';
import { ZERO_DELAY } from '../../../protocols/dlpc350.js';
import type { PictureOptions } from '../../board.js';
import { ALL_LEDS, maskOfChoice } from '../../parts/leds.js';
import { currentsOf, flipOf, keptSettings, Refusal } from '../picture-commands.js';
import type { Chip, Commands, Setting } from './chip.js';
import type { FlashImages } from './firmware.js';
import { VideoPort } from './video-port.js';

type StrobeName = `${'red' | 'green' | 'blue'}StrobeDelay`;
type FlagName = 'longAxisFlip' | 'shortAxisFlip' | 'freeze' | 'ledPwmInvert';
type Settings = {
  [Name in StrobeName | FlagName | 'videoSource' | 'testPattern' | 'showImage' | 'ledEnable']: Setting<Name>;
};

const OFF = { enabled: false };
const NO_DELAY = { riseDelay: ZERO_DELAY, fallDelay: ZERO_DELAY };

/** As in TI's default settings file, but for the test pattern, which is assumed. */
const DEFAULTS: Settings = {
  videoSource: { source: 'parallel', bus: '24-bit' },
  testPattern: { pattern: 'checkerboard' },
  showImage: { index: 0 },
  longAxisFlip: OFF,
  shortAxisFlip: OFF,
  freeze: OFF,
  ledEnable: { red: false, green: false, blue: false, sequencer: true },
  ledPwmInvert: OFF,
  redStrobeDelay: NO_DELAY,
  greenStrobeDelay: NO_DELAY,
  blueStrobeDelay: NO_DELAY,
};

/** The video path with its sources, and what pattern mode shares with it: flips, freeze and the LEDs. */
export class VideoMode {
  readonly #chip: Chip;
  readonly #images: FlashImages;
  readonly #port: VideoPort;
  readonly #settings = { ...DEFAULTS };
  #isSelected = false;

  constructor(chip: Chip, images: FlashImages) {
    this.#chip = chip;
    this.#images = images;
    this.#port = new VideoPort(chip.board.log);
  }

  get flip(): PictureOptions['flip'] {
    return flipOf(this.#settings.longAxisFlip.enabled, this.#settings.shortAxisFlip.enabled);
  }

  /** A frame as it leaves the video port. */
  receive(frame: Frame): Promise<Frame> {
    return this.#port.receive(frame, this.#settings.videoSource);
  }

  select(isSelected: boolean): void {
    this.#isSelected = isSelected;
    if (isSelected) this.#showSource();
    else this.#chip.display.stop();
  }

  commands(): Commands {
    const { display, board } = this.#chip;
    const { leds, log } = board;
    const { count } = this.#images;
    // A larger byte is less current.
    const complement = (codes: readonly number[]): number[] => codes.map((code) => leds.facts.maxCode - code);
    const strobe = ({ riseDelay, fallDelay }: Setting<StrobeName>): void => {
      if (riseDelay !== ZERO_DELAY || fallDelay !== ZERO_DELAY) log.notModelled("An LED strobe's delay");
    };
    const flip = (): void => display.configure({ flip: this.flip });
    const kept = keptSettings(this.#settings, {
      videoSource: () => this.#showSource(),
      testPattern: () => this.#showSource(),
      showImage: ({ index }) => {
        if (index >= count) throw new Refusal('value', `There is no image ${index}: the flash holds ${count}.`);
        this.#showSource();
      },
      longAxisFlip: flip,
      shortAxisFlip: flip,
      freeze: ({ enabled }) => (display.frozen = enabled),
      ledEnable: (choice) => {
        leds.enabled = choice.sequencer ? ALL_LEDS : maskOfChoice(choice);
        if (!choice.sequencer && leds.enabled) log.notModelled('Keeping an LED lit outside its turns in the sequence');
      },
      ledPwmInvert: ({ enabled }) => enabled && log.notModelled("Inverting the LEDs' PWM"),
      redStrobeDelay: strobe,
      greenStrobeDelay: strobe,
      blueStrobeDelay: strobe,
    });
    return {
      write: {
        ...kept.write,
        ...this.#port.commands.write,
        ledCurrent: ({ red, green, blue }) => leds.setCodes(complement([red, green, blue])),
      },
      read: {
        ...kept.read,
        ...this.#port.commands.read,
        ledCurrent: () => currentsOf(complement(leds.codes)),
        imageCount: () => ({ count: count % 256 }),
      },
    };
  }

  /** The controller's own pictures have one pixel for each mirror. */
  #showSource(): void {
    if (!this.#isSelected) return;
    const { display, after } = this.#chip;
    const { source } = this.#settings.videoSource;
    const isExternal = source === 'parallel' || source === 'fpd-link';
    display.configure({ grid: isExternal ? null : 'native' });
    if (isExternal) display.selectExternal();
    else if (source === 'test-pattern') display.selectStill(this.#testPattern());
    else after(0, async () => display.selectStill(await this.#images.load(this.#settings.showImage.index)));
  }

  #testPattern(): Frame | null {
    const { device, log } = this.#chip.board;
    const { pattern: kind } = this.#settings.testPattern;
    if (kind !== 'rgb-ramp' && kind !== 'step-bars') return drawTestPattern(device, { kind });
    log.notModelled(`The test pattern ${kind}`);
    return null;
  }
}
