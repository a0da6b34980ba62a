import { formatSize, type Size } from '../../../common/size.js';
import type { Frame } from '../../../pipeline/frame.js';
import {
  formatOpcode,
  parseCommand,
  runCommand,
  type CommandTable,
  type ParsedCommand,
} from '../../../protocols/commands.js';
import { DLPC3479_COMMANDS, SINGLE_CONTROLLER_COMMANDS } from '../../../protocols/dlpc347x.js';
import { Controller, type FrameTiming } from '../../controller.js';
import { decodeBatch } from '../../flash/layout.js';
import { mergeHandlers, Refusal, REFUSAL_CODES } from '../picture-commands.js';
import { AdaptiveLight } from './adaptive-light.js';
import type { Commands, Setting, Table } from './command-types.js';
import type { Chip } from './chip.js';
import { FlashUpdate } from './flash-update.js';
import { FramePatterns } from './frame-patterns.js';
import { InternalPatterns } from './internal-patterns.js';
import { PictureControl } from './picture.js';
import { SingleCommands } from './single-commands.js';
import { Status, type CommunicationFlag } from './status.js';

type Mode = Setting<'operatingMode'>['mode'];
type FaultKind = keyof typeof REFUSAL_CODES;

const FLAGS: Record<FaultKind, CommunicationFlag> = {
  opcode: 'unknownOpcode',
  length: 'badLength',
  value: 'badValue',
  state: 'processingError',
};

const BOOT_BATCH_FILE = 0;

/** The two DLPC3479s of a DLP4710, which the host sees as one I2C target; or one DLPC3470 or DLPC3478. */
export class Dlpc3479 extends Controller {
  #status!: Status;
  #picture!: PictureControl;
  #adaptiveLight!: AdaptiveLight;
  #framePatterns!: FramePatterns;
  #internalPatterns!: InternalPatterns;
  #flashUpdate!: FlashUpdate;
  #commands!: Commands;
  /** Null for a pair. */
  #single: SingleCommands | null = null;
  #mode: Mode = 'external-video';
  /** The reply that waits for the host. `bytes` is null if the request failed or is not modelled. */
  #reply: { opcode: number; bytes: Uint8Array | null } | null = null;
  #isInBatch = false;

  override get usesVideoPort(): boolean {
    return this.#mode === 'external-video' || this.#mode === 'external-pattern';
  }

  protected async initialize(): Promise<void> {
    const { board, display, sequencer, store } = this;
    const chip: Chip = { board, display, sequencer, store, status: (this.#status = new Status(board)) };
    this.#picture = new PictureControl(chip);
    this.#adaptiveLight = new AdaptiveLight(chip);
    this.#framePatterns = new FramePatterns(chip);
    this.#internalPatterns = new InternalPatterns(chip);
    this.#flashUpdate = new FlashUpdate(chip);
    this.#single = board.device.controllerCount === 1 ? new SingleCommands(chip, this.#picture) : null;
    const groups = [this.#framePatterns.commands, this.#internalPatterns.commands, this.#flashUpdate.commands];
    this.#commands = mergeHandlers([
      ...groups,
      this.#picture.commands(),
      this.#adaptiveLight.commands(),
      this.#ownCommands(),
    ]);
    this.#reply = null;
    this.#selectMode('external-video');
    if (store.item('batch', BOOT_BATCH_FILE)) await this.#runBatchFile(BOOT_BATCH_FILE);
  }

  protected async receive(bytes: Uint8Array): Promise<void> {
    // A write of no bytes only probes the address.
    if (bytes.length === 0) return;
    const [opcode, parameters] = [bytes[0], bytes.subarray(1)];
    if (this.#runSingleCommand(opcode, parameters)) return;
    const command = parseCommand(DLPC3479_COMMANDS, opcode, parameters);
    const isRead = Object.values<CommandTable[string]>(DLPC3479_COMMANDS).some(({ read }) => read?.opcode === opcode);
    this.#reply = isRead ? { opcode, bytes: null } : null;
    if ('fault' in command) {
      const isForSingle = !('fault' in parseCommand(SINGLE_CONTROLLER_COMMANDS, opcode, parameters));
      const hint = isForSingle ? ' That form is for a single controller, not for the DLPC3479 pair.' : '';
      return this.#fail(command.fault, opcode, command.message + hint);
    }
    // The host is held while a piece is programmed. An erase it has to poll.
    if (this.store.isBusy && !this.#flashUpdate.isErasing) await this.store.settle();
    if (!this.#isRunning) return;
    try {
      await this.#execute(command, opcode);
    } catch (error) {
      this.#refuse(error, command.name, opcode);
    }
  }

  protected answer(length: number): Uint8Array {
    const reply = this.#reply;
    this.#reply = null;
    const bytes = new Uint8Array(length);
    bytes.set(reply?.bytes?.subarray(0, length) ?? []);
    if (reply && (reply.bytes?.length ?? length) === length) return bytes;
    const fault = reply
      ? `the reply to ${formatOpcode(reply.opcode)} has ${reply.bytes?.length}`
      : 'no read command came first';
    this.#status.failCommand('readError', reply?.opcode ?? 0);
    this.board.log.violation('READ_LENGTH', `The host read ${length} byte${length === 1 ? '' : 's'}, but ${fault}.`);
    return bytes;
  }

  protected override onInput(name: string, level: boolean): void {
    if (name === 'TRIG_IN') this.#internalPatterns.onTriggerEdge(level);
  }

  protected override linkTiming(timing: FrameTiming): FrameTiming {
    return this.#picture.linkTiming(timing);
  }

  protected override async showFrame(sent: Frame | null, timing: FrameTiming): Promise<void> {
    const frame = sent && (await this.#picture.overBus(sent));
    if (this.#mode === 'external-video') await this.#picture.showVideo(frame, timing);
    else await this.#framePatterns.showFrame(frame, timing.fps, this.#picture.flip);
  }

  get #isRunning(): boolean {
    return this.state === 'ready' || this.state === 'booting';
  }

  /** Whether the command is one that only a single controller takes, and this is one. */
  #runSingleCommand(opcode: number, parameters: Uint8Array): boolean {
    const command = this.#single?.parse(opcode, parameters);
    if (!command) return false;
    this.#reply = null;
    if ('fault' in command) this.#fail(command.fault, opcode, command.message);
    else {
      try {
        const bytes = this.#single?.run(command, opcode) ?? null;
        if (command.direction === 'read') this.#reply = { opcode, bytes };
      } catch (error) {
        this.#refuse(error, command.name, opcode);
      }
    }
    return true;
  }

  #refuse(error: unknown, name: string, opcode: number): void {
    if (!(error instanceof Refusal)) throw error;
    this.#fail(error.kind, opcode, `${name} (${formatOpcode(opcode)}): ${error.message}`);
  }

  async #execute(command: ParsedCommand<Table>, opcode: number): Promise<void> {
    const { name, direction, values } = command;
    if (name === 'runBatchFile') return this.#runBatchFile(values.index);
    if (name === 'batchFileDelay') return this.board.clock.advance(values.delay);
    if (name === 'labb' && direction === 'read') await this.#adaptiveLight.measure();
    const { modelled, reply } = runCommand(DLPC3479_COMMANDS, this.#commands, command);
    if (!modelled) this.board.log.notModelled(`The ${direction} command ${name} (${formatOpcode(opcode)})`);
    if (reply) this.#reply = { opcode, bytes: reply };
    if (direction === 'write' && name in this.#picture.settings)
      Object.assign(this.#picture.settings, { [name]: values });
  }

  #ownCommands(): Commands {
    return {
      write: {
        operatingMode: ({ mode }) => this.#selectMode(mode),
        inputSize: (size) => this.#expect(size),
        testPattern: (values) => {
          if (this.#mode === 'test-pattern') this.#picture.showTestPattern(values);
        },
        splashExecute: () => {
          this.#picture.loadSplash();
          if (this.#mode === 'splash' || this.#mode === 'splash-pattern') this.#selectMode(this.#mode);
        },
      },
      read: { ...this.#status.reads, operatingMode: () => ({ mode: this.#mode }) },
    };
  }

  #expect(size: Size): void {
    const { device } = this.board;
    // A single controller's largest source is unknown.
    const isTooLarge = !this.#single && (size.width > device.width || size.height > device.height);
    if (Math.min(size.width, size.height) < 1 || isTooLarge) {
      throw new Refusal('value', `A source of ${formatSize(size)} does not suit the DMD's ${formatSize(device)}.`);
    }
    this.expectedSize = size;
  }

  #selectMode(mode: Mode): void {
    const { splash, flip } = this.#picture;
    this.#mode = mode;
    this.#status.isInStandby = mode === 'standby';
    this.#internalPatterns.isSelected = mode === 'internal-pattern';
    this.sequencer.stop();
    if (mode === 'external-video') this.display.selectExternal();
    else if (mode === 'test-pattern') this.#picture.showTestPattern();
    else if (mode === 'splash') this.display.selectStill(splash);
    else if (mode === 'standby') this.display.standby();
    else this.display.stop();
    if (mode === 'splash-pattern' && splash) this.#framePatterns.showSplash(splash, flip);
  }

  async #runBatchFile(index: number): Promise<void> {
    if (this.#isInBatch) throw new Refusal('state', 'One batch file cannot run another.');
    const file = this.store.item('batch', index);
    if (!file) throw new Refusal('value', `The flash has no batch file ${index}.`);
    this.#isInBatch = true;
    try {
      for (const command of decodeBatch(file)) if (this.#isRunning) await this.receive(command);
    } finally {
      this.#isInBatch = false;
    }
  }

  #fail(kind: FaultKind, opcode: number, message: string): void {
    this.#status.failCommand(FLAGS[kind], opcode);
    if (this.#isInBatch) this.#status.failCommand('batchFileError', opcode);
    this.board.log.violation(REFUSAL_CODES[kind], message);
  }
}
