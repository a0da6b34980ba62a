import type { Frame } from '../../../pipeline/frame.js';
import { subframeOffsets } from '../../../pipeline/geometry/subframes.js';
import {
  formatOpcode,
  parseCommand,
  runCommand,
  type CommandTable,
  type ParsedCommand,
} from '../../../protocols/commands.js';
import {
  BUSY,
  COMMON_DESTINATION,
  decodeRequestFrame,
  encodeReplyFrame,
  type ReplyError,
  type RequestFrame,
} from '../../../protocols/dlpc8445-frame.js';
import { DLPC8445_BOOT_COMMANDS, DLPC8445_COMMANDS, DLPC8445_OTHER_OPCODES } from '../../../protocols/dlpc8445.js';
import type { Board } from '../../board.js';
import { Controller, type FrameTiming } from '../../controller.js';
import { multipliedFps } from '../../frame-rate.js';
import { choiceOfMask } from '../../parts/leds.js';
import { mergeHandlers, MODEL_VERSION, Refusal, REFUSAL_CODES } from '../picture-commands.js';
import { Application, Unmodelled } from './application.js';
import { mapFault, throughMap } from './data-map.js';
import { flashCommands, type Commands, type Table } from './flash-commands.js';

type Mode = 'boot' | 'main' | 'secondary-boot';
type Result = Uint8Array | ReplyError;

/** TI's library says that the actuator rests above this rate. */
const MAX_SHIFT_FPS = 62;
/** How far the rate may wander from one frame to the next without variable refresh. Assumed. */
const LOCK_RANGE = 0.02;
/** The application's second set of commands. */
const EXTRA_DESTINATION = 4;
const ACTUATOR_SIGNALS = ['ACTUATOR_X', 'ACTUATOR_Y'];
const NO_DATA = new Uint8Array();
const FRAME_FAULT_CODES: Partial<Record<ReplyError, string>> = {
  'bad destination': REFUSAL_CODES.opcode,
  'unknown command': REFUSAL_CODES.opcode,
  'checksum mismatch': 'COMMAND_CHECKSUM',
};

/** The DLPC8445 of a DLP472TP, over I2C. */
export class Dlpc8445 extends Controller {
  #mode: Mode = 'main';
  #hasFailed = false;
  #isUpdating = false;
  #application: Application | null = null;
  #commands!: Commands;
  /** What is left of the reply, which the host may read in pieces. */
  #reply: Uint8Array = NO_DATA;
  #lastFrame = { fps: 0, endUs: -Infinity };
  /** Null outside 3D. */
  #isLeftEye: boolean | null = null;
  /** Whether the last frame disagreed with the lanes or the data map that the host set. */
  #isLinkWrong = false;

  constructor(board: Board) {
    super(board);
    board.signals.listen(({ name }) => {
      if (name.startsWith('SUBFRAME')) this.#moveActuator();
    });
  }

  protected initialize(): void {
    this.#start('main', false);
  }

  protected override onBootFailure(): void {
    this.#start('boot', true);
  }

  protected async receive(bytes: Uint8Array): Promise<void> {
    if (bytes.length === 0) return;
    await this.store.settle();
    if (this.state !== 'ready') return;
    const frame = decodeRequestFrame(bytes);
    const result = this.#run(frame);
    // With no reply wanted, the host can still read a header, which is the short status.
    this.#reply = encodeReplyFrame(frame, result).subarray(0, frame.wantsReply ? undefined : 1);
  }

  protected answer(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    if (this.store.isBusy) return bytes.fill(BUSY, 0, 1);
    bytes.set(this.#reply.subarray(0, length));
    this.#reply = this.#reply.subarray(length);
    return bytes;
  }

  protected override async showFrame(sent: Frame | null, { fps, stereo = 'off' }: FrameTiming): Promise<void> {
    const { log, clock, signals } = this.board;
    const applied = this.#application?.applied ?? {};
    const periodUs = 1e6 / fps;
    const last = this.#lastFrame;
    const hasSlipped = this.#isLocked && Math.abs(fps / last.fps - 1) > LOCK_RANGE && !applied.variableRefresh?.enabled;
    this.#lastFrame = { fps, endUs: clock.nowUs + periodUs };
    if (hasSlipped) {
      const change = `The frame rate went from ${last.fps} to ${fps} Hz without variable refresh`;
      return log.violation('FRAME_RATE_CHANGED', `${change}, so the sequence lost its lock for a frame.`);
    }
    const is3d = applied.stereo?.enabled || stereo !== 'off';
    const isLeftsTurn = !(this.#isLeftEye ?? applied.stereo?.rightEyeFirst);
    this.#isLeftEye = is3d ? (sent?.eye ? sent.eye === 'left' : isLeftsTurn) : null;
    signals.set('EYE_LEFT', this.#isLeftEye === true);
    const frame = sent && applied.vByOne ? await throughMap(applied.vByOne.dataMap ?? 0, sent) : sent;
    const refreshUs = 1e6 / (is3d ? fps : multipliedFps(fps, MAX_SHIFT_FPS));
    await this.display.show(frame, {
      periodUs,
      refreshUs,
      options: is3d || fps > MAX_SHIFT_FPS ? { pixelShift: 'off' } : {},
    });
  }

  protected override linkTiming(timing: FrameTiming, frame: Frame): FrameTiming {
    const { vByOne, stereo } = this.#application?.applied ?? {};
    const link = vByOne && ({ lanes: Number(vByOne.lanes), byteMode: Number(vByOne.byteMode) } as FrameTiming);
    const faults = [vByOne && mapFault(vByOne.dataMap ?? 0, frame, timing.pixelFormat ?? undefined)];
    if (link && ((timing.lanes ?? link.lanes) !== link.lanes || (timing.byteMode ?? link.byteMode) !== link.byteMode)) {
      faults.push(`The controller expects ${link.lanes} lanes in ${link.byteMode}-byte mode, and the source differs.`);
    }
    this.#isLinkWrong = faults.some(Boolean);
    for (const fault of faults) if (fault) this.board.log.violation('SOURCE_FORMAT_MISMATCH', fault);
    return { ...(stereo?.enabled && { stereo: 'frame-sequential' }), ...link, ...timing };
  }

  get #isLocked(): boolean {
    return this.board.clock.nowUs < this.#lastFrame.endUs + 1e6 / (this.#lastFrame.fps || 1);
  }

  #start(mode: Mode, hasFailed: boolean): void {
    this.#mode = mode;
    this.#hasFailed = hasFailed;
    this.#isUpdating = this.#isLinkWrong = false;
    this.#isLeftEye = null;
    this.#application = mode === 'main' ? new Application(this.board, this.display, this.store) : null;
    const flash = flashCommands(this.store, () => this.#mode !== 'main' || this.#isUpdating);
    const groups = [flash, this.#ownCommands(), ...(this.#application ? [this.#application.commands()] : [])];
    this.#commands = mergeHandlers(groups);
  }

  #ownCommands(): Commands {
    return {
      write: {
        switchApplication: ({ to }) => this.#switchTo(to),
        firmwareUpdateMode: ({ enabled }) => {
          if (this.#isUpdating && !enabled) this.restart();
          this.#isUpdating = enabled;
        },
      },
      read: {
        mode: () => ({ application: this.#mode }),
        version: () => MODEL_VERSION,
        bootHoldReason: () => ({
          initializationFailed: this.#hasFailed,
          programmingMode: this.#mode !== 'main' && !this.#hasFailed,
        }),
        systemStatus: () => {
          const isLocked = this.display.isStill || this.#isLocked;
          const leds = choiceOfMask(this.board.leds.enabled);
          return {
            initialized: true,
            videoPortError: !this.isSourceLegal || this.#isLinkWrong,
            phaseLock: isLocked,
            frequencyLock: isLocked,
            ...leds,
          };
        },
        sourceStatus: () => {
          const state = this.isSourceLegal && !this.#isLinkWrong ? (this.#isLocked ? 'locked' : 'detecting') : 'error';
          return { source: this.#application?.source ?? 'external', state: this.display.isStill ? 'locked' : state };
        },
      },
    };
  }

  #switchTo(mode: Mode): void {
    if (mode === 'main') return this.restart();
    if (mode === 'boot' && this.#mode === 'main') {
      const message = 'Switching to the boot ROM spoils the application in flash, which must then be written again.';
      this.board.log.warning('APPLICATION_INVALIDATED', message);
      this.store.erase(this.store.region('firmware').address, 1);
    }
    this.display.stop();
    this.board.dmd.park();
    this.#start(mode, false);
  }

  #run(frame: RequestFrame): Result {
    const { destination, opcode, data, isRead, hasLength } = frame;
    const label = `Command ${formatOpcode(opcode)}`;
    const isMain = this.#mode === 'main';
    const other = Object.keys(DLPC8445_OTHER_OPCODES).find((group) => DLPC8445_OTHER_OPCODES[group].includes(opcode));
    if (frame.error) return this.#fail(frame.error, `${label} was refused: ${frame.error}.`);
    if (isMain && destination === EXTRA_DESTINATION)
      return this.#skip(`${label} for destination ${destination}`, isRead);
    if (destination !== COMMON_DESTINATION)
      return this.#fail('bad destination', `${label} has destination ${destination}.`);
    if (isMain && other) return this.#skip(`${label} (${other})`, isRead);

    const table = (isMain ? DLPC8445_COMMANDS : DLPC8445_BOOT_COMMANDS) as Table;
    const command = parseCommand(table, opcode, data, isRead ? 'read' : 'write');
    if (!('fault' in command)) {
      const isVariable = command.name === 'flashData' && !isRead;
      return isVariable && !hasLength
        ? this.#fail('length missing', `${label} needs its length.`)
        : this.#execute(command, label);
    }
    if (command.fault !== 'opcode') return this.#refuse(command.fault, command.message);
    const isKnown = Object.values<CommandTable[string]>(table).some(
      ({ read, write }) => (read ?? write)?.opcode === opcode,
    );
    const error = isKnown ? (isRead ? 'not readable' : 'not writable') : 'unknown command';
    return this.#fail(error, command.message + (isMain ? '' : ' The boot ROM is running.'), REFUSAL_CODES.opcode);
  }

  #execute(command: ParsedCommand<Table>, label: string): Result {
    const isRead = command.direction === 'read';
    try {
      const { modelled, reply } = runCommand(DLPC8445_COMMANDS, this.#commands, command);
      if (!modelled) return this.#skip(`${label} (${command.name})`, isRead);
      if (!isRead) this.#application?.remember(command.name, command.values);
      this.expectedSize = this.#application?.applied.inputSize ?? null;
      return reply ?? NO_DATA;
    } catch (error) {
      if (error instanceof Unmodelled) return this.#skip(error.message, isRead);
      if (!(error instanceof Refusal)) throw error;
      return this.#refuse(error.kind, `${label} (${command.name}): ${error.message}`);
    }
  }

  /** A read that the model cannot answer fails, rather than give made-up data. */
  #skip(what: string, isRead: boolean): Result {
    this.board.log.notModelled(what);
    return isRead ? 'execution failed' : NO_DATA;
  }

  #refuse(kind: Refusal['kind'], message: string): ReplyError {
    return this.#fail(kind === 'length' ? 'bad length' : 'execution failed', message, REFUSAL_CODES[kind]);
  }

  #fail(error: ReplyError, message: string, code = FRAME_FAULT_CODES[error] ?? REFUSAL_CODES.length): ReplyError {
    this.board.log.violation(code, message);
    return error;
  }

  /** Each axis follows the subframes after its own delay. The model's picture takes the shift as instant. */
  #moveActuator(): void {
    const { player, signals } = this.board;
    if (!player.run?.options) return;
    const { x, y } = subframeOffsets(player.run.options)[player.subframe];
    [x, y].forEach((offset, axis) => {
      this.after(this.#application?.subframeDelaysUs[axis] ?? 0, () => signals.set(ACTUATOR_SIGNALS[axis], offset > 0));
    });
  }
}
