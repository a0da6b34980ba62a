import { checkArgument, OBJECT } from '../common/json-shape.js';
import {
  checkOption,
  checkOptions,
  choice,
  flag,
  integer,
  invalidOption,
  real,
  type OptionsOf,
} from '../common/option-table.js';
import type { Device } from '../devices/devices.js';
import { boardError, type Transport } from '../drivers/transport.js';
import { BYTES } from '../formats/boards/bytes.js';
import { checkFrame, type Frame } from '../pipeline/frame.js';
import { createBoard, type Board, type PictureOptions } from './board.js';
import type { Timer } from './clock.js';
import type { Controller, ControllerState, FrameTiming } from './controller.js';
import { createController } from './controllers/index.js';
import type { DmdView } from './parts/dmd.js';
import type { FlashView } from './flash/spi-flash.js';
import type { LedView } from './parts/leds.js';
import { DURATION_US, VirtualCamera, type Camera } from './light/camera.js';
import type { Exposure, Violation } from './log.js';
import {
  AMBIENT_LIGHT,
  checkPictureOptions,
  planBoard,
  VIDEO_SOURCE_OPTIONS,
  type ProjectorOptions,
} from './options.js';
import type { Probe } from './signals.js';

/** How a frame arrives: `fps` (default 60), and optionally its bus format, clock, blanking, polarity and lanes. */
export type VideoOptions = OptionsOf<typeof VIDEO_SOURCE_OPTIONS>;

/** A modelled chipset. It is a `Transport`, so the drivers work on it. Time passes only in its calls. */
export interface Projector extends Transport {
  readonly device: Device;
  readonly nowUs: number;
  readonly state: ControllerState;
  /** Every broken rule so far. */
  readonly violations: readonly Violation[];
  /** What is legal but doubtful, and commands that are not modelled. */
  readonly warnings: readonly Violation[];
  /** The latest 4096. */
  readonly exposures: readonly Exposure[];
  readonly signals: Probe;
  readonly dmd: DmdView;
  readonly leds: LedView;
  readonly flash: FlashView;
  readonly camera: Camera;
  /** The size of its WebAssembly memories, which does not grow with time. */
  readonly memoryBytes: number;
  /** Supplies power, raises PROJ_ON, and waits for HOST_IRQ. Rejects if the controller cannot boot. */
  powerOn(): Promise<void>;
  /** Lowers PROJ_ON, and waits for the normal park and for the rails to fall. */
  powerOff(): Promise<void>;
  /** Takes the supply away at once. */
  cutPower(): void;
  /** The PMIC's input. Under the lockout level, PARKZ falls. */
  setSupplyVolts(volts: number): void;
  /** Drives PROJ_ON, a trigger input or DATA_MASK. */
  setInput(name: string, level: boolean): void;
  /** One VSYNC with its frame, and then the frame's period. */
  sendFrame(frame: Frame, options?: VideoOptions): Promise<void>;
  /** Connects a source that repeats this frame by itself as time passes, or disconnects it. */
  holdFrame(frame: Frame | null, options?: VideoOptions): void;
  /** Changes the engine options that the firmware uses, for settings that have no known command. */
  configure(options: PictureOptions): void;
  /** Selects one of the flash's degamma tables, which the DLPC2607 does by a register that is not known. */
  selectDegamma(index: number): void;
  /** What the light sensor of automatic LABB reads, from 0 in the dark to 1. */
  setAmbientLight(level: number): void;
  /** Calls back when that much simulated time has passed. */
  after(delayUs: number, action: () => unknown): void;
}

/** Long enough to show in a trace; the model has no lines or pixels in time. */
const VSYNC_PULSE_US = 50;
const READ_LENGTH = integer(0, 65536, '');

function checkTiming(frame: Frame, options: VideoOptions): FrameTiming {
  checkFrame(frame);
  const given = checkOptions(VIDEO_SOURCE_OPTIONS, options);
  return { fps: 60, ...(frame.eye && { stereo: 'frame-sequential' }), ...given };
}

export class ModelledProjector implements Projector {
  readonly board: Board;
  readonly controller: Controller;
  readonly camera: VirtualCamera;
  #held: { frame: Frame; timing: FrameTiming } | null = null;
  #heldTimer: Timer | null = null;
  #portFreeUs = 0;

  constructor(board: Board, controller: Controller) {
    this.board = board;
    this.controller = controller;
    this.camera = new VirtualCamera(board);
  }

  get device(): Device {
    return this.board.device;
  }

  get nowUs(): number {
    return this.board.clock.nowUs;
  }

  get state(): ControllerState {
    return this.controller.state;
  }

  get violations(): readonly Violation[] {
    return this.board.log.violations;
  }

  get warnings(): readonly Violation[] {
    return this.board.log.warnings;
  }

  get exposures(): readonly Exposure[] {
    return this.board.log.exposures;
  }

  get signals(): Probe {
    return this.board.signals;
  }

  get dmd(): DmdView {
    return this.board.dmd;
  }

  get leds(): LedView {
    return this.board.leds;
  }

  get flash(): FlashView {
    return this.board.flash;
  }

  get memoryBytes(): number {
    return this.board.sums.memoryBytes + this.controller.display.memoryBytes;
  }

  async write(bytes: Uint8Array): Promise<void> {
    await this.controller.write(Uint8Array.from(checkOption('bytes', BYTES, bytes)));
  }

  async read(length: number): Promise<Uint8Array> {
    return this.controller.read(checkOption('length', READ_LENGTH, length));
  }

  async wait(durationUs: number): Promise<void> {
    await this.board.clock.advance(checkOption('durationUs', DURATION_US, durationUs));
  }

  async reconnect(): Promise<void> {
    if (this.state !== 'ready') throw boardError('The controller is not ready.');
  }

  async powerOn(): Promise<void> {
    const { clock, pmic, leds } = this.board;
    await clock.advanceUntil(() => pmic.state === 'off' || pmic.state === 'on');
    if (pmic.state === 'off') await clock.advance(Math.max(0, pmic.earliestStartUs - clock.nowUs));
    pmic.setSupplyVolts(Math.max(leds.facts.supplyVolts, pmic.underVoltageVolts));
    pmic.setProjOn(true);
    await clock.advanceUntil(() => pmic.state !== 'on' || this.state === 'ready' || this.state === 'failed');
    if (this.state === 'ready') return;
    const failure = this.violations.findLast(({ code }) => code === 'BOOT_FAILED');
    throw boardError(
      this.state === 'failed' && failure ? failure.message : 'Power went before the controller was ready.',
    );
  }

  async powerOff(): Promise<void> {
    const { clock, pmic } = this.board;
    this.holdFrame(null);
    pmic.setProjOn(false);
    await clock.advanceUntil(() => pmic.state === 'off');
  }

  cutPower(): void {
    this.setSupplyVolts(0);
  }

  setSupplyVolts(volts: number): void {
    this.board.pmic.setSupplyVolts(checkOption('volts', real(0, 100, ''), volts));
  }

  setInput(name: string, level: boolean): void {
    const { chipset, pmic, signals } = this.board;
    checkOption('name', choice(['PROJ_ON', ...chipset.inputs], ''), name);
    checkOption('level', flag(''), level);
    if (name === 'PROJ_ON') pmic.setProjOn(level);
    else signals.set(name, level);
  }

  async sendFrame(frame: Frame, options: VideoOptions = {}): Promise<void> {
    const { clock } = this.board;
    const timing = checkTiming(frame, options);
    this.holdFrame(null);
    await clock.advance(Math.max(0, this.#portFreeUs - clock.nowUs));
    await this.#vsync(frame, timing);
    await clock.advance(this.#portFreeUs - clock.nowUs);
  }

  holdFrame(frame: Frame | null, options: VideoOptions = {}): void {
    this.#held = frame && { frame, timing: checkTiming(frame, options) };
    this.#heldTimer?.cancel();
    this.#repeatHeld();
  }

  configure(options: PictureOptions): void {
    checkArgument('options', OBJECT, options);
    const { board } = this;
    board.pictureOptions = checkPictureOptions(board.device.id, { ...board.pictureOptions, ...options });
    this.controller.display.configure();
  }

  selectDegamma(index: number): void {
    checkOption('index', integer(0, 255, ''), index);
    if (this.state !== 'ready') throw boardError('The controller is not ready.');
    const degamma = this.controller.degammaTable(index);
    if (!degamma) throw invalidOption(`The flash has no degamma table ${index}. Use \`configure\` with \`degamma\`.`);
    this.controller.display.configure({ degamma, degammaFullScale: 65535 });
  }

  setAmbientLight(level: number): void {
    this.board.ambientLight = checkOption('level', AMBIENT_LIGHT, level);
    this.controller.display.configure();
  }

  after(delayUs: number, action: () => unknown): void {
    if (typeof action !== 'function') throw invalidOption('`after` takes a delay in microseconds and a function.');
    this.board.clock.after(checkOption('delayUs', DURATION_US, delayUs), async () => void (await action()));
  }

  #vsync(frame: Frame, timing: FrameTiming): Promise<void> {
    const periodUs = 1e6 / timing.fps;
    this.#portFreeUs = this.nowUs + periodUs;
    const { signals, clock } = this.board;
    const activeLevel = (timing.vsyncPolarity ?? this.controller.vsyncPolarity) === 'high';
    signals.set('VSYNC', !activeLevel);
    signals.set('VSYNC', activeLevel);
    clock.after(Math.min(VSYNC_PULSE_US, periodUs / 2), () => signals.set('VSYNC', !activeLevel));
    return this.controller.vsync(frame, timing);
  }

  #repeatHeld(): void {
    const held = this.#held;
    if (!held) return;
    this.#heldTimer = this.board.clock.at(this.#portFreeUs, async () => {
      await this.#vsync(held.frame, held.timing);
      if (this.#held === held) this.#repeatHeld();
    });
  }
}

export async function createModelledProjector(options: ProjectorOptions): Promise<ModelledProjector> {
  const board = await createBoard(await planBoard(options));
  return new ModelledProjector(board, await createController(board));
}

/** Builds a modelled projector, switched off. It holds nothing that needs closing. */
export function createProjector(options: ProjectorOptions): Promise<Projector> {
  return createModelledProjector(options);
}
