import { frameTimeUs } from '../../../sequences/check/limits.js';
import { DEFAULT_PLANE_ORDER, RGB565_PLANE_ORDER } from '../../../formats/boards/plane-order.js';
import type { Frame } from '../../../pipeline/frame.js';
import type { PictureOptions } from '../../board.js';
import { STILL_PERIOD_US } from '../../display.js';
import { maskOfChoice } from '../../parts/leds.js';
import type { Picture } from '../../light/mirror-sums.js';
import { planeRange, type GreyPart } from '../../light/pwm.js';
import { formatUs } from '../../log.js';
import type { PatternStep } from '../../sequencer.js';
import { planeOfName, Refusal } from '../picture-commands.js';
import type { Commands, Setting } from './command-types.js';
import type { Chip } from './chip.js';
import { factsOf } from './facts.js';
import { arePlayable, leastStoredTimes, minExposureUs, shapeOf } from './pattern-timing.js';

type Configuration = Setting<'patternConfiguration'>;

const UNCONFIGURED: Configuration = {
  sequenceType: '1-bit-mono',
  patternCount: 0,
  red: false,
  green: false,
  blue: false,
  exposureUs: 0,
  preDarkUs: 0,
  postDarkUs: 0,
};

/** Each pattern that a frame can hold. The order of the bits is not published. */
function patternsOf(configuration: Configuration, order: readonly string[]): GreyPart[][] {
  const { depth, colors } = shapeOf(configuration.sequenceType);
  const leds = maskOfChoice(configuration);
  const runs = (names: readonly string[]): number[][] =>
    planeRange(0, Math.floor(names.length / depth)).map((i) =>
      names.slice(i * depth, (i + 1) * depth).map(planeOfName),
    );
  if (colors === 1) return runs(order).map((planes) => [{ planes, leds }]);
  const channels = [...'RGB'].map((channel) => runs(order.filter((name) => name[0] === channel)));
  const count = Math.min(...channels.map((channel) => channel.length));
  return planeRange(0, count).map((i) =>
    channels.map((channel, led) => ({ planes: channel[i], leds: leds & (1 << led) })),
  );
}

/** External and splash pattern modes, in which a frame's bits are the patterns; and the trigger outputs of all modes. */
export class FramePatterns {
  readonly #chip: Chip;
  #configuration = UNCONFIGURED;
  #picture: Picture | null = null;

  constructor(chip: Chip) {
    this.#chip = chip;
  }

  readonly commands: Commands = {
    write: {
      patternConfiguration: (configuration) => (this.#configuration = configuration),
      triggerOut: ({ trigger, enabled, invert, delayUs }) => {
        const { status, sequencer } = this.#chip;
        if (trigger === 'out1' && delayUs < 0) {
          return status.failSequence(
            'trigger-1-delay',
            'TRIGGER_DELAY',
            'Only the delay of TRIG_OUT_2 may be negative.',
          );
        }
        sequencer.outputs[trigger === 'out1' ? 'frame' : 'exposure'].configure({ enabled, inverted: invert, delayUs });
      },
    },
    read: {
      patternConfiguration: () => this.#configuration,
      triggerOut: ({ trigger }) => {
        const { enabled, inverted, delayUs } =
          this.#chip.sequencer.outputs[trigger === 'out1' ? 'frame' : 'exposure'].settings;
        return { enabled, invert: inverted, delayUs };
      },
      validateExposure: ({ mode, sequenceType, exposureUs }) => {
        const { depth, colors } = shapeOf(sequenceType);
        if (mode !== 'internal' && depth !== 1 && depth !== 8)
          throw new Refusal('value', `${sequenceType} is internal only.`);
        const least = mode === 'internal' ? leastStoredTimes(this.#chip, depth, colors) : null;
        const leastUs = least?.exposureUs ?? minExposureUs(this.#chip, depth * colors);
        // Every upload asks about its internal patterns, and `pack` has already said that their times are unchecked.
        if (!least && (mode !== 'internal' || exposureUs < leastUs)) {
          const taken = leastUs > 0 ? "the DMD's load time" : 'unknown, and given as 0';
          const message = `The least exposure is ${taken}. A real firmware needs more, and dark times.`;
          this.#chip.board.log.warning('ASSUMED', message);
        }
        return {
          supported: exposureUs >= leastUs,
          zeroDarkSupported: !least,
          minExposureUs: leastUs,
          minPreDarkUs: least?.preDarkUs ?? 0,
          minPostDarkUs: least?.postDarkUs ?? 0,
        };
      },
    },
  };

  /** One VSYNC of external pattern mode. With no frame, the last one is shown again. */
  async showFrame(frame: Frame | null, fps: number, flip: PictureOptions['flip']): Promise<void> {
    const { display, sequencer, status, board } = this.#chip;
    if (frame && !display.frozen) this.#picture = await display.slicePatterns(frame, flip);
    const steps = this.#steps(board.wiring.planeOrder ?? DEFAULT_PLANE_ORDER);
    const { sequenceType, patternCount, preDarkUs, exposureUs, postDarkUs } = this.#configuration;
    const [neededUs, periodUs] = [patternCount * (preDarkUs + exposureUs + postDarkUs), 1e6 / fps];
    const { rates, fpsByDepth } = factsOf(board).limits;
    const maxFps = fpsByDepth?.value[shapeOf(sequenceType).depth === 1 ? 0 : 1] ?? rates?.maxFps.value ?? Infinity;
    if (fps > maxFps) {
      status.failSequence('none', 'SOURCE_RATE', `External patterns come at ${fps} Hz, and the limit is ${maxFps} Hz.`);
    } else if (neededUs > frameTimeUs(fps)) {
      status.failSequence(
        'exposure',
        'PATTERNS_EXCEED_FRAME',
        `The patterns take ${patternCount} x (${preDarkUs} + ${exposureUs} + ${postDarkUs}) = ${formatUs(neededUs)}, but ` +
          `a frame at ${fps} Hz lasts ${formatUs(Math.floor(periodUs))}, so nothing is shown. Shorten the times or lower the rate.`,
      );
    } else if (this.#picture) sequencer.start(steps.map((step) => ({ ...step, picture: this.#picture })));
  }

  /** Repeats the patterns of a splash screen, at the controller's own frame rate if they fit it. */
  showSplash(splash: Frame, flip: PictureOptions['flip']): void {
    this.#chip.sequencer.start(this.#splashSteps(splash, flip));
  }

  async *#splashSteps(splash: Frame, flip: PictureOptions['flip']): AsyncGenerator<PatternStep> {
    const picture = await this.#chip.display.slicePatterns(splash, flip);
    const { planeOrder = RGB565_PLANE_ORDER } = this.#chip.board.wiring;
    const order = planeOrder.filter((bit) => RGB565_PLANE_ORDER.includes(bit));
    for (let steps = this.#steps(order); steps.length > 0; steps = this.#steps(order)) {
      const { preDarkUs, exposureUs, postDarkUs } = this.#configuration;
      const spareUs = Math.max(0, STILL_PERIOD_US - steps.length * (preDarkUs + exposureUs + postDarkUs));
      yield* steps.map((step, i) => ({
        ...step,
        picture,
        postDarkUs: postDarkUs + (i === steps.length - 1 ? spareUs : 0),
      }));
    }
  }

  /** None if the configuration cannot be played. */
  #steps(order: readonly string[]): PatternStep[] {
    const configuration = this.#configuration;
    const { sequenceType, patternCount, exposureUs, preDarkUs, postDarkUs } = configuration;
    const { depth, colors } = shapeOf(sequenceType);
    const patterns = depth === 1 || depth === 8 ? patternsOf(configuration, order) : [];
    if (patternCount < 1 || patternCount > patterns.length) {
      const fault = `asks for ${patternCount} ${sequenceType} patterns, and a frame holds ${patterns.length}`;
      const message = `The pattern configuration (0x96) ${configuration === UNCONFIGURED ? 'has not been sent' : fault}.`;
      this.#chip.status.failSequence('none', 'PATTERN_CONFIGURATION', message);
      return [];
    }
    if (!arePlayable(this.#chip, configuration, depth * colors)) return [];
    const times = { exposureUs, preDarkUs, postDarkUs };
    return patterns
      .slice(0, patternCount)
      .map((parts, i) => ({ picture: null, parts, ...times, startsGroup: i === 0 }));
  }
}
