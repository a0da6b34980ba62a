import { formatSize } from '../../../common/size.js';
import { dlpc2607TestPattern, drawTestPattern } from '../../../patterns/generate/test-patterns.js';
import type { Frame } from '../../../pipeline/frame.js';
import { DLPC2607_REGISTERS } from '../../../protocols/dlpc2607.js';
import type { Board } from '../../board.js';
import type { Action, Timer } from '../../clock.js';
import type { FrameTiming } from '../../controller.js';
import { STILL_PERIOD_US, type Display } from '../../display.js';
import { convertedFps } from '../../frame-rate.js';
import { maskOfChoice } from '../../parts/leds.js';
import { flipOf, keptSettings } from '../picture-commands.js';
import { busOf, overBus } from '../video-bus.js';
import {
  CCA_NAMES,
  CCA_ONE,
  frameSizeOf,
  isResolution,
  nativeResolution,
  type Commands,
  type Registers,
} from './registers.js';
import { busFormatOf, checkSource, cropOf, polarityFault } from './video-port.js';

export interface PictureParts {
  readonly board: Board;
  readonly display: Display;
  readonly registers: Registers;
  /** A timer that dies when the controller halts. */
  readonly after: (delayUs: number, action: Action) => Timer;
}

/** The registers that choose the source and act on the picture. */
export class PictureControl {
  /** Until the host names a size or a format, the flash's start-up routine is taken to suit the source. */
  isSizeAnnounced = false;
  #isFormatAnnounced = false;
  #isColorAdjusted = false;
  readonly #parts: PictureParts;
  #splash: Frame | null;
  #sizeCheck: Timer | null = null;
  #freeRun: Timer | null = null;

  constructor(parts: PictureParts, splash: Frame | null) {
    this.#parts = parts;
    this.#splash = splash;
    this.#showSource();
  }

  commands(): Commands {
    const { board, display, registers } = this.#parts;
    const { leds, log, dmd, player } = board;
    const flip = (): void =>
      display.configure({ flip: flipOf(registers.longSideFlip.enabled, registers.shortSideFlip.enabled) });
    const adjustColors = (): void => {
      log.warning('ASSUMED', 'The number format of the CCA coefficients is not published. 256 is taken as 1.');
      this.#isColorAdjusted = true;
      this.#applyColors();
    };
    return keptSettings(registers, {
      ...Object.fromEntries(CCA_NAMES.map((name) => [name, adjustColors])),
      source: () => this.#showSource(),
      testPattern: () => this.#showSource(),
      resolution: () => {
        this.isSizeAnnounced = true;
        this.#showSource();
      },
      pixelFormat: () => (this.#isFormatAnnounced = true),
      rotate: ({ enabled }) => display.configure({ rotate: enabled ? 90 : null }),
      longSideFlip: flip,
      shortSideFlip: flip,
      ledEnable: (choice) => (leds.enabled = maskOfChoice(choice)),
      park: ({ enabled }) => {
        if (!enabled) return dmd.unpark();
        player.stop();
        dmd.park();
      },
      automaticGain: ({ state }) => display.configure({ agc: state === 'on', caic: 'off', dynamicBlack: false }),
      cca: () => this.#applyColors(),
      temporalDither: ({ state }) => display.configure({ temporal: state === 'on' }),
      freeze: ({ enabled }) => (display.frozen = enabled),
      curtain: ({ enabled, red, green, blue }) =>
        display.setCurtain(enabled ? [red, green, blue].map((isOn) => (isOn ? 255 : 0)) : null),
      polarity: ({ fallingClock, dataEnableHigh }) => {
        if (fallingClock || !dataEnableHigh) log.notModelled('The polarity of the pixel clock and of DATAEN');
      },
    });
  }

  setSplash(splash: Frame): void {
    this.#splash = splash;
    this.#showSource();
  }

  /** In interface sleep the port is ignored, and the sequence runs free on the last picture. */
  setAsleep(isAsleep: boolean): void {
    const { display, after } = this.#parts;
    this.#freeRun?.cancel();
    if (!isAsleep) return;
    const repeat = async (): Promise<void> => {
      this.#freeRun = after(STILL_PERIOD_US, repeat);
      if (display.isExternal) await display.show(null, { periodUs: STILL_PERIOD_US });
    };
    this.#freeRun = after(0, repeat);
  }

  /** Checks a frame as it comes in, a frame before it is shown. */
  checkFrame(frame: Frame, timing: FrameTiming): void {
    const { board, registers } = this.#parts;
    if (this.#isFormatAnnounced) busOf(busFormatOf(registers), timing.pixelFormat ?? undefined, board.log);
    checkSource(board, registers, frame, timing);
  }

  async showFrame(sent: Frame | null, timing: FrameTiming): Promise<void> {
    const { board, display, registers } = this.#parts;
    const { fps, stereo } = timing;
    if (polarityFault(registers, timing)) return;
    const isKnown = this.#isFormatAnnounced || registers.source.source === 'bt656';
    const frame = sent && isKnown ? await overBus(sent, busFormatOf(registers), board.log) : sent;
    const crop = frame && cropOf(registers, frame);
    const refreshUs = 1e6 / ((stereo ?? 'off') === 'off' ? convertedFps(fps) : fps);
    await display.show(frame, { periodUs: 1e6 / fps, refreshUs, options: crop ? { crop } : {} });
  }

  /** Until a coefficient is written, the firmware's own adjustment holds. */
  #applyColors(): void {
    const { display, registers } = this.#parts;
    display.adjustsColor = registers.cca.enabled;
    const isUsed = registers.cca.enabled && this.#isColorAdjusted;
    display.configure({ adjustCorners: isUsed ? CCA_NAMES.map((name) => registers[name].value / CCA_ONE) : null });
  }

  #showSource(): void {
    const { display, registers, after } = this.#parts;
    const { source } = registers.source;
    this.#sizeCheck?.cancel();
    if (source === 'parallel' || source === 'bt656') return display.selectExternal();
    display.selectStill(source === 'splash' ? this.#splash : this.#testPattern());
    // The source and its size are two writes, so they get a frame's time to agree.
    this.#sizeCheck = after(STILL_PERIOD_US, () => this.#checkStillSize());
  }

  /** Drawn at the selected resolution, and then scaled like any source. */
  #testPattern(): Frame | null {
    const { resolution, testPattern } = this.#parts.registers;
    const size = frameSizeOf(resolution.resolution);
    const code = DLPC2607_REGISTERS.testPattern.write.parameters.encode(testPattern).at(-1) ?? 0;
    const pattern = dlpc2607TestPattern(code, size);
    return pattern ? drawTestPattern(size, pattern) : null;
  }

  #checkStillSize(): void {
    const { board, registers } = this.#parts;
    const { resolution } = registers.resolution;
    const isSplash = registers.source.source === 'splash';
    const wanted = isSplash ? this.#splash && formatSize(this.#splash) : nativeResolution(board);
    if (!this.isSizeAnnounced || !wanted || !isResolution(wanted) || wanted === resolution) return;
    const picture = isSplash ? 'the splash screen' : 'a test pattern on this DMD';
    const message = `The resolution is set to ${resolution}, but ${picture} needs ${wanted}, and would be distorted.`;
    board.log.violation('SOURCE_SIZE_MISMATCH', message);
  }
}
