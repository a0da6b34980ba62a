import { MicromirrorError } from '../../../common/errors.js';
import { clamp } from '../../../common/size.js';
import { TEST_PATTERN_KINDS } from '../../../patterns/generate/test-patterns.js';
import { resolveChainOptions } from '../../../pipeline/chain.js';
import type { Frame } from '../../../pipeline/frame.js';
import { DLPC8445_QUEUED_COMMANDS, DLPC8445_SETTINGS, DUTY_SCALE, NO_DEGAMMA } from '../../../protocols/dlpc8445.js';
import type { Board, PictureOptions } from '../../board.js';
import type { Display } from '../../display.js';
import { decodeDegamma } from '../../flash/layout.js';
import type { FlashStore } from '../../flash/store.js';
import { ledCommands, Refusal, rgbOf } from '../picture-commands.js';
import { isKnownMap } from './data-map.js';
import type { Commands } from './flash-commands.js';
import {
  geometryOptions,
  lightOptions,
  solidFrame,
  testPatternFrame,
  wantsShift,
  type Queued,
  type Settings,
} from './picture-options.js';

type Source = 'external' | 'test-pattern' | 'splash';

/** Thrown by a read whose answer depends on the firmware. */
export class Unmodelled extends Error {}

/** The main application's picture commands, and its queue of display settings. */
export class Application {
  /** The queued settings as last executed. */
  applied: Queued = {};
  source: Source = 'external';
  /** For the two axes of the pixel-shift actuator. */
  subframeDelaysUs = [0, 0];
  readonly #board: Board;
  readonly #display: Display;
  readonly #store: FlashStore;
  readonly #queued: Queued = {};
  readonly #settings: Settings = { sequencer: { enabled: true } };
  readonly #queuedDelaysUs = [0, 0];
  #queuedSource: Source = 'external';
  #executeState: 'not-started' | 'pending' | 'successful' | 'failed' = 'not-started';
  #testPattern: Frame | null = null;
  #degamma: PictureOptions['degamma'] = null;

  constructor(board: Board, display: Display, store: FlashStore) {
    this.#board = board;
    this.#display = display;
    this.#store = store;
    display.selectExternal();
  }

  commands(): Commands {
    const { leds, log, device } = this.#board;
    const display = this.#display;
    const queue = (name: string) => (values: object) => this.#queue(name as keyof Queued, values);
    const ledControl = ledCommands(leds);
    return {
      write: {
        ...Object.fromEntries(Object.keys(DLPC8445_QUEUED_COMMANDS).map((name) => [name, queue(name)])),
        ...ledControl.write,
        executeDisplay: () => this.#execute(),
        subframeDelay: ({ channel, delayUs }) => (this.#queuedDelaysUs[channel] = delayUs),
        hdrSource: (hdrSource) => {
          const { enabled, transfer, blackNits } = hdrSource;
          if (enabled && transfer === 'hdr') log.notModelled('The HDR transfer function that is neither PQ nor HLG');
          if (enabled && blackNits > 0) log.notModelled("An HDR source's black level");
          display.configure(lightOptions({ ...this.#settings, hdrSource }, this.#degamma));
        },
        brightnessRange: (brightnessRange) => {
          if (brightnessRange.minNits > 0) log.notModelled("The projector's black level");
          display.configure(lightOptions({ ...this.#settings, brightnessRange }, this.#degamma));
        },
        degammaSelect: ({ index }) => {
          const degamma =
            index === NO_DEGAMMA ? 'none' : decodeDegamma(this.#store.item('degamma', index) ?? new Uint8Array());
          if (!degamma) throw new Refusal('value', `The flash has no degamma table ${index}.`);
          display.configure(lightOptions(this.#settings, (this.#degamma = degamma)));
        },
        solidField: (color) => this.#selectTestPattern(solidFrame(device, color)),
        testPattern: (values) => {
          const frame = testPatternFrame(device, values);
          const isRamp = TEST_PATTERN_KINDS.at(values.kind)?.endsWith('ramp');
          if (isRamp && (values.first || values.second)) log.notModelled("A ramp's range and step");
          if (frame) this.#selectTestPattern(frame);
          else log.notModelled(`Test pattern ${values.kind}`);
        },
        dynamicBlack: ({ enabled }) => display.configure({ dynamicBlack: enabled, caic: 'off', agc: false }),
        curtain: ({ enabled, color }) => display.setCurtain(enabled ? rgbOf(color) : null),
        freeze: ({ enabled }) => (display.frozen = enabled),
        sequencer: ({ enabled }) => {
          const { player, dmd } = this.#board;
          if (enabled) return dmd.unpark();
          player.stop();
          dmd.park();
        },
        colorDuty: ({ red, green, blue }) => {
          if (Math.min(red, green, blue) === 0) throw new Refusal('value', 'Each colour needs some of the time.');
          display.configure({ colorShares: [red, green, blue].map((code) => clamp(code / DUTY_SCALE, 1e-3, 100)) });
        },
      },
      read: {
        ...this.#readers(DLPC8445_QUEUED_COMMANDS, this.#queued),
        ...this.#readers(DLPC8445_SETTINGS, this.#settings),
        ...ledControl.read,
        executeStatus: () => ({ state: this.#executeState }),
        subframeDelay: ({ channel }) => ({ delayUs: this.#queuedDelaysUs[channel] }),
      },
    };
  }

  /** Keeps a setting that was not refused, for reading back. */
  remember(name: string, values: object): void {
    if (name in DLPC8445_SETTINGS) Object.assign(this.#settings, { [name]: values });
  }

  #readers(table: object, values: Readonly<Record<string, object | undefined>>): Commands['read'] {
    const read = (name: string) => () => {
      if (values[name]) return values[name];
      throw new Unmodelled(`The power-on value of ${name}`);
    };
    return Object.fromEntries(Object.keys(table).map((name) => [name, read(name)]));
  }

  #queue(name: keyof Queued, values: object): void {
    Object.assign(this.#queued, { [name]: values });
    this.#executeState = 'pending';
    if (name === 'vByOne') this.#queuedSource = 'external';
    if (name === 'splashSelect') this.#queuedSource = 'splash';
    if (name === 'keystoneAngles') delete this.#queued.keystoneCorners;
  }

  #selectTestPattern(frame: Frame): void {
    this.#testPattern = frame;
    this.#queuedSource = 'test-pattern';
    if (this.source === 'test-pattern') this.#display.selectStill(frame);
  }

  #execute(): void {
    const { device, log } = this.#board;
    const queued = this.#queued;
    this.#executeState = 'failed';
    const options = geometryOptions(device, queued);
    try {
      resolveChainOptions({ ...options, device: device.id });
    } catch (error) {
      throw error instanceof MicromirrorError ? new Refusal('value', error.message) : error;
    }
    const index = queued.splashSelect?.index ?? 0;
    const still = this.#queuedSource === 'splash' ? this.#store.splash(index) : this.#testPattern;
    if (still === undefined) throw new Refusal('value', `The flash has no splash screen ${index}.`);
    const { dataMap = 0, isSlow } = queued.vByOne ?? {};
    if (!isKnownMap(dataMap)) log.notModelled(`Data map mode ${dataMap}, which the datasheet lacks,`);
    if (isSlow) log.notModelled("V-by-One's slow data rate");

    this.#executeState = 'successful';
    this.applied = { ...queued };
    this.subframeDelaysUs = [...this.#queuedDelaysUs];
    this.source = this.#queuedSource;
    this.#display.configure({ ...options, pixelShift: wantsShift(device, queued) ? null : 'off' });
    if (this.source === 'external') this.#display.selectExternal();
    else this.#display.selectStill(still);
  }
}
