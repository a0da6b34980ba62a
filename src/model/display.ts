import { MicromirrorError } from '../common/errors.js';
import { formatSize } from '../common/size.js';
import { createEngine, type Engine } from '../pipeline/engine.js';
import { frameBytes, type Frame } from '../pipeline/frame.js';
import { dividedDrive } from '../pipeline/light/scene.js';
import { DriveSteadier } from '../pipeline/light/steady-drives.js';
import type { ResolvedOptions } from '../pipeline/options.js';
import type { ConvertResult } from '../pipeline/planes.js';
import type { Board, PictureOptions } from './board.js';
import { TimerGroup } from './clock.js';
import { labbGain } from './light/labb-gain.js';
import type { Picture } from './light/mirror-sums.js';
import { frameSlots, type Slot } from './light/pwm.js';
import { Refresher } from './refresher.js';

/** The rate at which a controller shows its own pictures. Assumed. */
export const STILL_PERIOD_US = 1e6 / 60;
const KEPT_ENGINES = 2;
const COLOR_ADJUSTMENT = /^(adjust|colorMatrix)/;

/** Video mode with every stage off, since pattern mode would take a frame of zeros and ones for a mask. */
export const EXACT: PictureOptions = {
  degamma: 'none',
  dither: 'none',
  filter: 'nearest',
  fit: 'center',
  grid: 'native',
  pixelShift: 'off',
  deinterlace: 'off',
};

/** The planes that the mirrors need, whatever the user's options say. */
const MIRROR_LAYOUT: PictureOptions = { bitOrder: 'msb', rowAlign: 1 };

interface Shown {
  readonly picture: ConvertResult;
  readonly options: ResolvedOptions;
  /** A copy of the source, kept only while LABB is on. */
  readonly boosted?: Frame;
}

export interface FrameShowing {
  readonly periodUs: number;
  /** The display's own period, where it is shorter than the source's. Each repeat is dithered afresh. */
  readonly refreshUs?: number;
  /** Over the configured options, for this frame. */
  readonly options?: PictureOptions;
  /** Slots to follow the picture within the period. */
  readonly tail?: readonly Slot[];
}

/** The controller's video path: a source, the real engine, a frame buffer and the PWM sequence. */
export class Display {
  /** The frame buffer keeps its picture. */
  frozen = false;
  /** Whether the firmware's colour coordinate adjustment is in use. */
  adjustsColor = true;
  /** Whether the light sensor sets LABB's strength. */
  labbFollowsAmbient = false;
  /** The most that CAIC may brighten the picture. */
  maxLumensGain = Infinity;
  readonly #board: Board;
  readonly #refresher: Refresher;
  readonly #timers: TimerGroup;
  readonly #engines = new Map<string, Engine>();
  #source: 'none' | 'external' | 'still' = 'none';
  #settings: PictureOptions = {};
  #still: { frame: Frame | null; options: PictureOptions } = { frame: null, options: {} };
  #isStale = true;
  #shown: Shown | null = null;
  #curtain: { color: readonly number[]; shown?: Shown } | null = null;
  #frameIndex = 0;
  #steadier = new DriveSteadier();

  constructor(board: Board) {
    this.#board = board;
    this.#refresher = new Refresher(board.clock);
    this.#timers = new TimerGroup(board.clock);
  }

  get isExternal(): boolean {
    return this.#source === 'external';
  }

  get isStill(): boolean {
    return this.#source === 'still';
  }

  /** How much longer the last frame's repeats last, where the display runs free of the source. */
  get overhangUs(): number {
    const { window } = this.#refresher;
    return window ? Math.max(0, window.startUs + window.durationUs - this.#board.clock.nowUs) : 0;
  }

  get memoryBytes(): number {
    return [...this.#engines.values()].reduce((sum, engine) => sum + engine.memoryBytes, 0);
  }

  reset(): void {
    this.stop();
    this.frozen = false;
    this.adjustsColor = true;
    this.labbFollowsAmbient = false;
    this.maxLumensGain = Infinity;
    this.#settings = {};
    this.#shown = this.#curtain = null;
    this.#frameIndex = 0;
  }

  /** Leaves the mirrors to the pattern sequencer. */
  stop(): void {
    if (this.#source !== 'none') this.#board.player.stop();
    this.#source = 'none';
    this.#timers.cancel();
    this.#refresher.stop();
    this.#board.dmd.isBalancing = false;
  }

  /** No light, and mirrors at 50/50. */
  standby(): void {
    this.stop();
    this.#board.dmd.isBalancing = true;
  }

  selectExternal(): void {
    if (this.isExternal) return;
    this.stop();
    this.#source = 'external';
  }

  /** A test pattern or a splash screen, from the next internal frame on. `exact` skips scaling and degamma. */
  selectStill(frame: Frame | null, { exact = false } = {}): void {
    this.#still = { frame, options: exact ? EXACT : {} };
    this.#isStale = true;
    if (this.isStill) return;
    this.stop();
    this.#source = 'still';
    this.#timers.after(0, () => this.#showStill());
  }

  /** Sets engine options, as commands do. Null or undefined gives one back to the firmware's own. */
  configure(settings: PictureOptions = {}): void {
    const merged = Object.entries({ ...this.#settings, ...settings });
    this.#settings = Object.fromEntries(merged.filter(([, value]) => value !== null && value !== undefined));
    this.#isStale = true;
  }

  /** Red, green and blue from 0 to 255, over the whole array. */
  setCurtain(color: readonly number[] | null): void {
    this.#curtain = color && { color };
  }

  /** A frame's 24 planes, bit for bit: red from bit 0 up, then green, then blue. */
  async slice(frame: Frame, options: PictureOptions = {}): Promise<Picture> {
    return (await this.#engine({ ...EXACT, ...options })).convert(frame, { index: 0 });
  }

  /** `slice` for a frame of patterns, which must have the DMD's size. */
  slicePatterns(frame: Frame, flip: PictureOptions['flip']): Promise<Picture> {
    const { device, log } = this.#board;
    if (formatSize(frame) !== formatSize(device)) {
      const sizes = `${formatSize(frame)}, and must be the DMD's ${formatSize(device)}`;
      log.violation('SOURCE_SIZE', `Patterns are not scaled: the picture is ${sizes}.`);
    }
    return this.slice(frame, { flip });
  }

  /** One frame period. With no frame, or while frozen, the buffer is shown again. */
  async show(frame: Frame | null, showing: FrameShowing): Promise<void> {
    const { periodUs, refreshUs = periodUs } = showing;
    if (refreshUs >= periodUs) {
      this.#refresher.stop();
      return this.#play(frame, showing);
    }
    await this.#refresher.start(periodUs, refreshUs, (repeat) => {
      // The index also picks the field and the eye, which a repeat must keep.
      const { field, eye } = this.#shown?.picture ?? {};
      if (repeat > 0 && frame && !this.frozen && (field ?? eye)) this.#frameIndex++;
      return this.#play(frame, { ...showing, periodUs: refreshUs });
    });
  }

  /** Records the exposure of the frame that has just come, which is all of its repeats. */
  logFrame(periodUs: number): void {
    const { clock, log, player } = this.#board;
    const { startUs = clock.nowUs, durationUs = periodUs } = this.#refresher.window ?? {};
    const record = (): void => (player.run ? log.exposure('frame', durationUs) : undefined);
    if (startUs > clock.nowUs) this.#timers.after(startUs - clock.nowUs, record);
    else record();
  }

  /** How much LABB raised the average level of the picture that shows. */
  async labbGain(): Promise<number> {
    const shown = this.#curtain ? null : this.#shown;
    return shown?.boosted ? labbGain(shown.boosted, shown.options) : 1;
  }

  async #play(frame: Frame | null, { periodUs, options, tail = [] }: FrameShowing): Promise<void> {
    const { player, dmd } = this.#board;
    player.stop();
    if (frame && !this.frozen) await this.#store(frame, options).catch((error: unknown) => this.#blank(error));
    const shown = (await this.#curtainShown()) ?? this.#shown;
    if (!shown) return;
    const pictureUs = tail.reduce((left, slot) => left - slot.durationUs, periodUs);
    const slots = frameSlots(shown.picture, pictureUs, dmd.loadUs, shown.options.colorShares);
    player.play([...slots, ...tail], { drive: this.#driveOf(shown.picture), options: shown.options, periodUs });
  }

  /** The power drive keeps the picture's light as it is, so a drive above it is a gain in lumens. */
  #driveOf({ ledDrive, scene }: ConvertResult): ConvertResult['ledDrive'] {
    const isTooBright = scene && ledDrive[0] > scene.powerDrive[0] * this.maxLumensGain;
    return isTooBright ? dividedDrive(scene, 1 / this.maxLumensGain) : ledDrive;
  }

  async #showStill(): Promise<void> {
    this.#timers.after(STILL_PERIOD_US, () => this.#showStill());
    const { frame, options } = this.#still;
    const isDue = this.#isStale && !this.frozen;
    if (isDue) this.#isStale = false;
    if (isDue && !frame) this.#shown = null;
    await this.show(isDue ? frame : null, { periodUs: STILL_PERIOD_US, options });
  }

  async #store(frame: Frame, options?: PictureOptions): Promise<void> {
    const { pictureOptions, sums, log, ambientLight } = this.#board;
    const firmware = Object.entries(pictureOptions).filter(
      ([name]) => this.adjustsColor || !COLOR_ADJUSTMENT.test(name),
    );
    const sensed = this.labbFollowsAmbient && { labb: ambientLight };
    const engine = await this.#engine({ ...Object.fromEntries(firmware), ...this.#settings, ...sensed, ...options });
    const old = this.#shown?.options === engine.options ? this.#shown.picture : null;
    if (old) sums.release(old);
    // Only frames from the port count, so that the nth of them is dithered as `convert` would.
    const index = this.isExternal ? this.#frameIndex++ : 0;
    // A still is converted only once, so it is never part of a scene that goes on.
    if (!old || !this.isExternal) this.#steadier = new DriveSteadier();
    const picture = this.#steadier.next(engine.convert(frame, { index, into: old?.data }));
    const boosted = engine.options.labb > 0 ? { ...frame, data: Uint8Array.from(frameBytes(frame)) } : undefined;
    this.#shown = { picture, options: engine.options, boosted };
    for (const notice of this.#shown.picture.notices) log.warning('PICTURE', notice);
  }

  /** Commands can ask for what no picture allows, such as a crop outside it. */
  #blank(error: unknown): void {
    if (!(error instanceof MicromirrorError)) throw error;
    this.#shown = null;
    this.#board.log.violation('PICTURE_SETTINGS', `The picture cannot be shown. ${error.message}`);
  }

  async #curtainShown(): Promise<Shown | undefined> {
    const curtain = this.#curtain;
    if (!curtain || curtain.shown) return curtain?.shown;
    const engine = await this.#engine({ ...EXACT, fit: 'stretch' });
    const frame: Frame = { data: Uint8Array.from(curtain.color), width: 1, height: 1, format: 'rgb24' };
    return (curtain.shown = { picture: engine.convert(frame, { index: 0 }), options: engine.options });
  }

  async #engine(options: PictureOptions): Promise<Engine> {
    const key = JSON.stringify(options);
    const engine =
      this.#engines.get(key) ?? (await createEngine({ ...options, ...MIRROR_LAYOUT, device: this.#board.device.id }));
    this.#engines.delete(key);
    this.#engines.set(key, engine);
    if (this.#engines.size > KEPT_ENGINES) this.#engines.delete([...this.#engines.keys()][0]);
    return engine;
  }
}
