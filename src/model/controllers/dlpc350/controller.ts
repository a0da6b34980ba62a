import { MicromirrorError } from '../../../common/errors.js';
import type { Frame } from '../../../pipeline/frame.js';
import { formatOpcode, parseCommand, runCommand, type ParsedCommand } from '../../../protocols/commands.js';
import { DLPC350_BOOTLOADER_COMMANDS, DLPC350_COMMANDS } from '../../../protocols/dlpc350.js';
import {
  HidAssembler,
  MAX_BODY_BYTES,
  OPCODE_BYTES,
  REPORT_BYTES,
  splitRequest,
  toReports,
  type HidMessage,
} from '../../../protocols/hid.js';
import type { Board } from '../../board.js';
import { Controller, type FrameTiming } from '../../controller.js';
import { mergeHandlers, Refusal, REFUSAL_CODES } from '../picture-commands.js';
import { Application } from './application.js';
import { bootloaderCommands } from './bootloader.js';
import type { Chip, Commands, Table } from './chip.js';
import { FlashImages } from './firmware.js';

/** The host keeps replies that nobody has read, as Linux does up to this many reports. */
const KEPT_REPORTS = 64;
const NO_DATA = new Uint8Array();

/** The DLPC350 of a DLP4500, over USB. A command that fails sets the error bit of its reply. */
export class Dlpc350 extends Controller {
  /** Null while the bootloader runs. */
  #application: Application | null = null;
  #commands!: Commands;
  #assembler = new HidAssembler();
  #replies: Uint8Array[] = [];
  #wantsBootloader = false;

  constructor(board: Board) {
    super(board);
    board.signals.listen(({ name }) => {
      if (name === 'RESETZ') this.#wantsBootloader = false;
    });
  }

  override get usesVideoPort(): boolean {
    return this.display.isExternal || this.#application?.patterns.usesVideoPort === true;
  }

  protected initialize(): void {
    const { board, display, sequencer, store } = this;
    const chip: Chip = { board, display, sequencer, store, after: (delayUs, action) => this.after(delayUs, action) };
    const images = this.#wantsBootloader ? null : FlashImages.mount(board, store);
    if (typeof images === 'string') {
      board.log.violation('BOOT_FAILED', `The controller cannot boot from its flash: ${images}. Its bootloader runs.`);
    }
    this.#application = images instanceof FlashImages ? new Application(chip, images) : null;
    if (!this.#application) board.dmd.park();
    const restart = (wantsBootloader: boolean) => (): void => {
      this.#wantsBootloader = wantsBootloader;
      this.restart();
    };
    const restarts = { reset: restart(false), leaveBootloader: restart(false), enterBootloader: restart(true) };
    const commands = this.#application?.commands() ?? bootloaderCommands(chip);
    this.#commands = mergeHandlers([commands, { write: restarts, read: {} }]);
    this.#assembler = new HidAssembler();
    this.#replies = [];
  }

  protected async receive(report: Uint8Array): Promise<void> {
    if (report.length === 0 || report.length > REPORT_BYTES) {
      return void this.#fail(
        'length',
        `A report is ${REPORT_BYTES} bytes without its report ID, not ${report.length}.`,
      );
    }
    const message = this.#assembler.add(report);
    if (!message) return;
    const body = await this.#run(message);
    if (!message.wantsReply && !message.read) return;
    this.#replies.push(...toReports({ ...message, error: !body, body: body ?? NO_DATA }));
    this.#replies.length = Math.min(this.#replies.length, KEPT_REPORTS);
  }

  protected answer(): Uint8Array {
    const report = this.#replies.shift();
    if (report) return report;
    const message = 'The host read a report, but no command had asked for a reply.';
    this.board.log.violation('READ_LENGTH', message);
    throw new MicromirrorError('TIMEOUT', message);
  }

  protected override onInput(name: string, level: boolean): void {
    this.#application?.patterns.onInput(name, level);
  }

  protected override async showFrame(sent: Frame | null, timing: FrameTiming): Promise<void> {
    const frame = sent && this.#application && (await this.#application.video.receive(sent));
    if (this.display.isExternal) await super.showFrame(frame, timing);
    else await this.#application?.patterns.showFrame(frame, timing.fps);
  }

  /** The reply's data, or null for an error. */
  async #run({ body, read }: HidMessage): Promise<Uint8Array | null> {
    if (body.length < OPCODE_BYTES) {
      return this.#fail('length', `A message's length must be from ${OPCODE_BYTES} to ${MAX_BODY_BYTES} bytes.`);
    }
    const { opcode, parameters } = splitRequest(body);
    const command = parseCommand(DLPC350_COMMANDS, opcode, parameters, read ? 'read' : 'write');
    if ('fault' in command) return this.#fail(command.fault, command.message);
    const label = `${command.name} (${formatOpcode(opcode)})`;
    const needsBootloader = command.name in DLPC350_BOOTLOADER_COMMANDS;
    if (command.name !== 'enterBootloader' && needsBootloader === (this.#application !== null)) {
      return this.#fail('state', `${label} ${needsBootloader ? 'works only' : 'does not work'} in the bootloader.`);
    }
    // Only the status can be asked for while the flash is busy; other commands wait for it.
    if (this.store.isBusy && command.name !== 'flashInfo') await this.store.settle();
    return this.state === 'ready' ? this.#execute(command, label) : null;
  }

  #execute(command: ParsedCommand<Table>, label: string): Uint8Array | null {
    try {
      const { modelled, reply } = runCommand(DLPC350_COMMANDS, this.#commands, command);
      if (modelled) return reply ?? NO_DATA;
      this.board.log.notModelled(`The ${command.direction} command ${label}`);
      return command.direction === 'read' ? null : NO_DATA;
    } catch (error) {
      // The codecs refuse to read back a table entry that is invalid.
      if (!(error instanceof Refusal || error instanceof MicromirrorError)) throw error;
      return this.#fail(error instanceof Refusal ? error.kind : 'value', `${label}: ${error.message}`);
    }
  }

  #fail(kind: keyof typeof REFUSAL_CODES, message: string): null {
    this.board.log.violation(REFUSAL_CODES[kind], message);
    return null;
  }
}
