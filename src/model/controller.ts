import { pickOptions, type OptionsOf } from '../common/option-table.js';
import { formatSize, type Size } from '../common/size.js';
import { boardError } from '../drivers/transport.js';
import { checkVideoTiming, FRAME_TIMING_OPTIONS } from '../ratings/video-timing.js';
import { frameBytes, type Frame } from '../pipeline/frame.js';
import type { Board } from './board.js';
import { TimerGroup, type Action, type Timer } from './clock.js';
import { Display } from './display.js';
import { decodeDegamma } from './flash/layout.js';
import { FlashStore } from './flash/store.js';
import { formatUs } from './log.js';
import type { VIDEO_SOURCE_OPTIONS } from './options.js';
import { codeOf } from './parts/conditions.js';
import { Sequencer } from './sequencer.js';

/** `failed` could not boot. `parking` and `parked` are on the way down. */
export type ControllerState = 'reset' | 'booting' | 'ready' | 'failed' | 'parking' | 'parked';

/** How a frame arrives at the video port. What is left out is taken to be legal, if anything legal is possible. */
export type FrameTiming = Omit<OptionsOf<typeof VIDEO_SOURCE_OPTIONS>, 'fps'> & { readonly fps: number };

/** VSYNC counts as lost after this many periods. Assumed. */
export const VSYNC_PATIENCE_FRAMES = 3;

/** What all controllers do alike. A chip adds its commands. */
export abstract class Controller {
  readonly display: Display;
  readonly sequencer: Sequencer;
  protected readonly board: Board;
  readonly store: FlashStore;
  /** The source size that the host has announced, if it has. */
  expectedSize: Size | null = null;
  /** Whether the last frame kept to the port's limits. */
  protected isSourceLegal = true;
  readonly #timers: TimerGroup;
  #state: ControllerState = 'reset';
  #vsyncWatchdog: Timer | null = null;
  #delayedFrame: Frame | null = null;
  #checkedTiming = '';

  constructor(board: Board) {
    this.board = board;
    this.display = new Display(board);
    this.sequencer = new Sequencer(board);
    this.store = new FlashStore(board.clock, board.flash);
    this.#timers = new TimerGroup(board.clock);
    this.#enter('reset');
    board.signals.listen(({ name, level }) => this.#onEdge(name, level));
  }

  /** Sets the power-on state, at each boot. */
  protected abstract initialize(): void | Promise<void>;
  /** One I2C write, or one HID report. */
  protected abstract receive(bytes: Uint8Array): void | Promise<void>;
  /** One read. */
  protected abstract answer(length: number): Uint8Array;
  /** A trigger input or the data mask has changed. */
  protected onInput?(name: string, level: boolean): void;
  /** The controller is parking or being reset. */
  protected onHalt?(): void;
  /** Stays ready for commands though its flash is bad, as a boot ROM does. */
  protected onBootFailure?(): void;

  /** A source is running, though none of its frames is sent yet. For a controller that must lock before it is set up. */
  connectSource?(): void;

  /** Adds what the host has said of the link to what the source says of itself. */
  protected linkTiming?(timing: FrameTiming, frame: Frame): FrameTiming;

  /** One VSYNC. The frame is null if it was masked, or if the frame of delay has not yet filled. */
  protected async showFrame(frame: Frame | null, timing: FrameTiming): Promise<void> {
    await this.display.show(frame, { periodUs: 1e6 / timing.fps });
  }

  /** Whether frames at the port are being used. */
  get usesVideoPort(): boolean {
    return this.display.isExternal;
  }

  /** The active level of VSYNC that it expects. */
  get vsyncPolarity(): 'high' | 'low' {
    return 'high';
  }

  /** Whether a frame has arrived that only the next VSYNC will show. */
  get holdsFrame(): boolean {
    return this.#delayedFrame !== null;
  }

  get state(): ControllerState {
    return this.#state;
  }

  /** One of the flash's tables, if it has it. */
  degammaTable(index: number): ReturnType<typeof decodeDegamma> {
    return decodeDegamma(this.store.item('degamma', index) ?? new Uint8Array());
  }

  async write(bytes: Uint8Array): Promise<void> {
    await this.#occupyBus(bytes.length);
    await this.receive(bytes);
    await this.board.clock.advance(0);
  }

  async read(length: number): Promise<Uint8Array> {
    await this.#occupyBus(length);
    return this.answer(length);
  }

  async vsync(frame: Frame, timing: FrameTiming): Promise<void> {
    const { log, signals, chipset } = this.board;
    this.#vsyncWatchdog?.cancel();
    if (this.#state === 'booting') log.violation('VIDEO_BEFORE_READY', 'Video came before HOST_IRQ said ready.');
    if (this.#state !== 'ready' || !this.usesVideoPort) {
      this.#delayedFrame = null;
      return log.warning(
        'VIDEO_IGNORED',
        'A frame was not shown: the controller is off, or is showing another source.',
      );
    }
    this.#checkSource(frame, this.linkTiming?.(timing, frame) ?? timing);
    const periodUs = 1e6 / timing.fps;
    this.#vsyncWatchdog = this.after(VSYNC_PATIENCE_FRAMES * periodUs, () => this.#loseVsync(periodUs));
    const isMasked = chipset.inputs.includes('DATA_MASK') && signals.get('DATA_MASK');
    let due = isMasked ? null : frame;
    if (chipset.frameDelay) {
      [due, this.#delayedFrame] = [this.#delayedFrame, due && { ...due, data: Uint8Array.from(frameBytes(due)) }];
    }
    await this.showFrame(due, timing);
    // While the frame of delay fills, what shows is left over from another source.
    if ((due || isMasked) && this.display.isExternal) this.display.logFrame(periodUs);
  }

  /** A timer that dies when the controller halts. */
  protected after(delayUs: number, action: Action): Timer {
    return this.#timers.after(delayUs, action);
  }

  /** Boots again, as a software reset does. */
  protected restart(): void {
    this.#halt('booting');
    this.board.dmd.park();
    this.#boot();
  }

  #enter(state: ControllerState): void {
    const { signals, chipset } = this.board;
    this.#state = state;
    if (state === 'parking' || state === 'parked') return;
    signals.set('HOST_IRQ', (state === 'ready') === chipset.readyLevel);
  }

  #onEdge(name: string, level: boolean): void {
    const { chipset, pmic, log } = this.board;
    const isBooting = pmic.state === 'on' && (this.#state === 'reset' || this.#state === 'booting');
    if (name === 'PROJ_ON' && !level && isBooting && chipset.mustFinishBoot) {
      log.violation(
        'PROJ_ON_DURING_BOOT',
        'PROJ_ON fell during the boot. It must stay high until HOST_IRQ says ready.',
      );
    }
    if (name === 'RESETZ') {
      this.#halt(level ? 'booting' : 'reset');
      if (level) this.#boot();
    } else if (name === 'PROJ_ON' && !level) this.#park(chipset.normalParkUs);
    else if (name === 'PARKZ' && !level) this.#park(chipset.fastParkUs);
    else if (this.#state === 'ready' && chipset.inputs.includes(name)) this.onInput?.(name, level);
  }

  #halt(state: ControllerState): void {
    this.#timers.cancel();
    this.sequencer.stop();
    this.display.stop();
    if (state !== 'parking') {
      this.store.abandon();
      for (const output of Object.values(this.sequencer.outputs)) {
        output.configure({ enabled: false, inverted: false, delayUs: 0, endDelayUs: undefined });
      }
    }
    this.#delayedFrame = null;
    if (this.#state === 'ready') this.onHalt?.();
    this.#enter(state);
  }

  #park(durationUs: number): void {
    if (this.#state === 'reset' || this.#state === 'parked') return;
    this.#halt('parking');
    this.after(durationUs, () => {
      this.board.dmd.park();
      this.#enter('parked');
    });
  }

  #boot(): void {
    const { chipset, log, leds, dmd } = this.board;
    const fault = chipset.flash.bootsFromLayout ? this.store.mount() : undefined;
    this.store.unprotect();
    this.after(chipset.bootUs + this.store.backlogUs, async () => {
      leds.reset();
      this.display.reset();
      this.expectedSize = null;
      if (fault) {
        log.violation('BOOT_FAILED', `The controller cannot boot from its flash: ${fault}.`);
        this.onBootFailure?.();
        return this.#enter(this.onBootFailure ? 'ready' : 'failed');
      }
      dmd.unpark();
      await this.initialize();
      if (this.#state === 'booting') this.#enter('ready');
    });
  }

  /** The transfer's time passes first, since a command acts when its last byte is in. */
  async #occupyBus(byteCount: number): Promise<void> {
    const { clock, signals, chipset, log } = this.board;
    if (this.#state === 'ready') {
      signals.set('HOST_BUS', true);
      await clock.advance((byteCount + 1) * chipset.busByteUs);
      signals.set('HOST_BUS', false);
    }
    if (this.#state === 'ready') return;
    const situation = { booting: 'is still booting', failed: 'could not boot' }[this.#state as string] ?? 'is off';
    const message = `The controller did not answer: it ${situation}. Send nothing until HOST_IRQ says ready.`;
    log.violation('COMMAND_BEFORE_READY', message);
    throw boardError(message);
  }

  #checkSource(frame: Frame, timing: FrameTiming): void {
    const { log, device } = this.board;
    const size = { width: frame.width, height: frame.height };
    if (this.expectedSize && formatSize(this.expectedSize) !== formatSize(size)) {
      const sizes = `${formatSize(size)}, but the controller was told to expect ${formatSize(this.expectedSize)}`;
      log.violation('SOURCE_SIZE_MISMATCH', `The source is ${sizes}.`);
    }
    const key = JSON.stringify([size, frame.fieldOrder, timing]);
    if (key === this.#checkedTiming) return;
    this.#checkedTiming = key;
    // The port sees an interlaced frame as its fields.
    const height = frame.fieldOrder ? Math.ceil(size.height / 2) : size.height;
    const { findings } = checkVideoTiming({
      ...pickOptions(FRAME_TIMING_OPTIONS, timing),
      size: { ...size, height },
      device: device.id,
    });
    const broken = findings.filter(({ status }) => status === 'broken');
    this.isSourceLegal = broken.length === 0;
    for (const finding of broken) log.violation(codeOf(finding), finding.message);
  }

  #loseVsync(periodUs: number): void {
    this.#delayedFrame = null;
    if (!this.usesVideoPort) return;
    const message = `VSYNC stopped, after coming every ${formatUs(periodUs)}. The sequence stops and the LEDs go off.`;
    this.board.log.violation('VSYNC_LOST', message);
  }
}
