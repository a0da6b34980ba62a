import { formatSize, type Size } from '../../../common/size.js';
import { DLPC3479 } from '../../../devices/controllers/dlpc3479.js';
import { drawTestPattern, type TestPattern } from '../../../patterns/generate/test-patterns.js';
import type { Eye, Frame } from '../../../pipeline/frame.js';
import type { PictureOptions } from '../../board.js';
import type { FrameTiming } from '../../controller.js';
import { STILL_PERIOD_US } from '../../display.js';
import { decodeDegamma } from '../../flash/layout.js';
import { currentsOf, flipOf, ledCommands, Refusal, rgbOf, windowCorners } from '../picture-commands.js';
import { tiltOptions } from '../keystone.js';
import { busOf, overBus } from '../video-bus.js';
import type { Commands, Setting } from './command-types.js';
import type { Chip } from './chip.js';
import { dlpLinkSlots } from './dlp-link.js';

/** Keystone codes are in 256ths, in TI's guide DLPU020E. */
const KEYSTONE_SCALE = 256;
const TICKS_PER_US = 15;
const MIN_DISPLAY_PIXELS = 16;

function testPatternOf(values: Setting<'testPattern'>): TestPattern {
  const pattern = { ...values, kind: values.pattern };
  if ('start' in values) return { ...pattern, ramp: [values.start, values.end] };
  if ('foregroundWidth' in values) return { ...pattern, lineWidths: [values.foregroundWidth, values.backgroundWidth] };
  if ('horizontalSpacing' in values) return { ...pattern, spacing: [values.horizontalSpacing, values.verticalSpacing] };
  if ('columns' in values) return { ...pattern, squares: [values.columns, values.rows] };
  if (values.pattern !== 'grid') return pattern;
  const lineWidths = [values.horizontalForegroundWidth, values.horizontalBackgroundWidth];
  return {
    ...pattern,
    lineWidths,
    verticalLineWidths: [values.verticalForegroundWidth, values.verticalBackgroundWidth],
  };
}

type Settings = {
  [
    Name in
      | 'sourceFormat'
      | 'chromaProcessing'
      | 'testPattern'
      | 'splashSelect'
      | 'displaySize'
      | 'inputSize'
      | 'orientation'
      | 'curtain'
      | 'freeze'
      | 'stereo'
      | 'look'
      | 'degammaSelect'
      | 'borderColor'
      | 'keystone'
      | 'keystonePitch'
      | 'cca'
  ]: Setting<Name>;
};

/** The settings that read back as they were written, at power-on. These depend on the firmware, so they are assumed. */
function defaultSettings({ width, height }: Size): Settings {
  return {
    sourceFormat: { format: 'rgb888-24' },
    chromaProcessing: { copy: false, swap: false, matrix: 0 },
    testPattern: { pattern: 'color-bars', border: false },
    splashSelect: { index: 0 },
    displaySize: { width, height },
    inputSize: { width, height },
    orientation: { longAxisFlip: false, shortAxisFlip: false },
    curtain: { enabled: false, color: 'black' },
    freeze: { enabled: false },
    stereo: { rightEyeFirst: false, invertReference: false },
    look: { index: 0 },
    degammaSelect: { index: 0 },
    borderColor: { color: 'black' },
    keystone: { enabled: false, throwRatioCode: 0, offsetCode: 0 },
    keystonePitch: { angleCode: 0 },
    cca: { enabled: true },
  };
}

/** The commands that act on video, test patterns, splash screens and the LEDs. */
export class PictureControl {
  readonly settings: Settings;
  /** What the last "splash execute" read from flash. */
  splash: Frame | null = null;
  readonly #chip: Chip;
  #isFormatAnnounced = false;
  #eye: Eye | null = null;

  constructor(chip: Chip) {
    this.#chip = chip;
    this.settings = defaultSettings(chip.board.device);
  }

  get flip(): PictureOptions['flip'] {
    return flipOf(this.settings.orientation.longAxisFlip, this.settings.orientation.shortAxisFlip);
  }

  /** A write that is not refused is then kept in `settings`. */
  commands(): Commands {
    const { display, board, store } = this.#chip;
    const { leds, log, device } = board;
    const { settings } = this;
    const unmodelledIf = (isUsed: boolean, what: string): void => (isUsed ? log.notModelled(what) : undefined);
    return {
      write: {
        sourceFormat: ({ format }) => {
          const isOtherPort = format === 'dsi' || format === 'bt656';
          if (isOtherPort && device.controllerCount === 1) {
            this.#isFormatAnnounced = false;
            return log.notModelled(`The ${format} port`);
          }
          if (format === 'bt656') throw new Refusal('value', DLPC3479.sourceLimits.bt656Fault);
          if (isOtherPort) throw new Refusal('value', `The DLPC3479 has no ${format} port.`);
          this.#isFormatAnnounced = true;
        },
        chromaProcessing: ({ copy, swap, matrix }) =>
          unmodelledIf(copy || swap || matrix > 0, 'A change to chroma processing'),
        splashSelect: ({ index }) => void this.#readSplash(index),
        displaySize: (size) => {
          if (
            Math.min(size.width, size.height) < MIN_DISPLAY_PIXELS ||
            size.width > device.width ||
            size.height > device.height
          ) {
            throw new Refusal(
              'value',
              `A display of ${formatSize(size)} does not suit the DMD's ${formatSize(device)}.`,
            );
          }
          this.place({ displaySize: size });
        },
        orientation: ({ longAxisFlip, shortAxisFlip }) =>
          display.configure({ flip: flipOf(longAxisFlip, shortAxisFlip) }),
        curtain: ({ enabled, color }) => display.setCurtain(enabled ? rgbOf(color) : null),
        freeze: ({ enabled }) => (display.frozen = enabled),
        stereo: () => (this.#eye = null),
        look: ({ index }) => unmodelledIf(index > 0, 'Any look but the first'),
        degammaSelect: ({ index }) => {
          const degamma = decodeDegamma(store.item('degamma', index) ?? new Uint8Array());
          if (!degamma) throw new Refusal('value', `The flash has no degamma table ${index}.`);
          display.configure({ degamma, degammaFullScale: 65535 });
        },
        borderColor: ({ color }) => unmodelledIf(color !== 'black', 'A border that is not black'),
        ...ledCommands(leds).write,
        keystone: (keystone) => this.place({ keystone }),
        keystonePitch: (keystonePitch) => this.place({ keystonePitch }),
        cca: ({ enabled }) => {
          display.adjustsColor = enabled;
          display.configure();
        },
      },
      read: {
        ...Object.fromEntries(
          Object.keys(settings).map((name) => [name, () => settings[name as keyof typeof settings]]),
        ),
        stereo: () => ({ ...settings.stereo, active: this.#eye !== null }),
        look: () => ({ ...settings.look, sequenceIndex: 0, frameTicks: Math.round(STILL_PERIOD_US * TICKS_PER_US) }),
        ...ledCommands(leds).read,
        caicLedCurrent: () => currentsOf(leds.drivenCodes),
        splashHeader: ({ index }) => {
          const { width, height, data } = this.#readSplash(index);
          const format = { pixelFormat: 'rgb565', compression: 'none', colorOrder: 'rgb' } as const;
          return { width, height, byteLength: data.length, ...format, chromaOrder: 'cr-first', byteOrder: 'little' };
        },
      },
    };
  }

  /** Puts the picture on the array, by the display size and the keystone together. */
  place(changes: Partial<Settings>): void {
    const { board, display } = this.#chip;
    const { displaySize, keystone, keystonePitch } = { ...this.settings, ...changes };
    // The offset is in two's complement.
    const codes = [keystonePitch.angleCode, keystone.throwRatioCode, (keystone.offsetCode << 16) >> 16];
    const [pitch, throwRatio, lensOffset] = codes.map((code) => code / KEYSTONE_SCALE);
    const tilt = keystone.enabled ? { pitch, throwRatio, lensOffset } : null;
    display.configure(tiltOptions(board.device, tilt, windowCorners(board.device, displaySize)));
  }

  /** Adds the announced bus to what the source says of itself. */
  linkTiming(timing: FrameTiming): FrameTiming {
    if (!this.#isFormatAnnounced) return timing;
    const { format } = this.settings.sourceFormat;
    return { ...timing, pixelFormat: busOf(format, timing.pixelFormat ?? undefined, this.#chip.board.log) };
  }

  loadSplash(): void {
    this.splash = this.#readSplash(this.settings.splashSelect.index);
  }

  showTestPattern(values = this.settings.testPattern): void {
    this.#chip.display.selectStill(drawTestPattern(this.#chip.board.device, testPatternOf(values)));
  }

  /** The frame as the announced bus would carry it. */
  async overBus(frame: Frame): Promise<Frame> {
    const { format } = this.settings.sourceFormat;
    return this.#isFormatAnnounced ? overBus(frame, format, this.#chip.board.log) : frame;
  }

  async showVideo(frame: Frame | null, { fps, stereo }: FrameTiming): Promise<void> {
    const { display, board } = this.#chip;
    const periodUs = 1e6 / fps;
    const eye = (this.#eye = (stereo ?? 'off') === 'off' ? null : this.#nextEye(frame?.eye));
    board.signals.set('EYE_LEFT', eye === 'left');
    await display.show(frame, { periodUs, tail: eye ? dlpLinkSlots(eye, periodUs, board.dmd.loadUs) : [] });
  }

  /** A frame's own eye stands for the 3DR pin. Without it, eyes take turns. */
  #nextEye(reference: Eye | undefined): Eye {
    const { rightEyeFirst, invertReference } = this.settings.stereo;
    if (reference) return (reference === 'left') === invertReference ? 'right' : 'left';
    return (this.#eye ? this.#eye === 'left' : rightEyeFirst) ? 'right' : 'left';
  }

  #readSplash(index: number): Frame {
    const splash = this.#chip.store.splash(index);
    if (!splash) throw new Refusal('value', `The flash has no splash screen ${index}.`);
    return splash;
  }
}
