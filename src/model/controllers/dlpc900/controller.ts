import { latin1Bytes } from '../../../common/bytes.js';
import { MicromirrorError } from '../../../common/errors.js';
import type { Dlpc900Dmd } from '../../../devices/dmds/dmd.js';
import { dmdOf } from '../../../devices/records.js';
import type { Frame } from '../../../pipeline/frame.js';
import { formatOpcode, parseCommand, runCommand, type CommandFault } from '../../../protocols/commands.js';
import { DLPC900_COMMANDS } from '../../../protocols/dlpc900.js';
import {
  HidAssembler,
  MAX_BODY_BYTES,
  OPCODE_BYTES,
  REPORT_BYTES,
  splitRequest,
  toReports,
  type HidMessage,
} from '../../../protocols/hid.js';
import { Controller, type FrameTiming } from '../../controller.js';
import { mergeHandlers } from '../picture-commands.js';
import { Application } from './application.js';
import { Failure, FAILURES, type Chip, type Commands } from './chip.js';

const NO_DATA = new Uint8Array();
const NO_ERROR = { code: 0, text: '' };
const MAX_ERROR_TEXT = 127;
/** From the reset command to the reset, in which the host can fetch its reply. Assumed. */
const RESET_DELAY_US = 10_000;
/** The red, green and blue enable delays, whose layout depends on the firmware. */
const LED_DELAY_OPCODES = [0x1a1f, 0x1a20, 0x1a21];
const CHUNK_OPCODES = [DLPC900_COMMANDS.primaryImageChunk, DLPC900_COMMANDS.secondaryImageChunk].map(
  ({ write }) => write.opcode,
);

/** Some values that are out of range have an error code of their own. */
function kindOf({ fault, name = '' }: CommandFault): Failure['kind'] {
  if (fault !== 'value') return fault;
  if (name.startsWith('trigger')) return 'delay';
  return name.startsWith('begin') ? 'imageIndex' : fault;
}

/** A DLPC900, or a pair that the host sees as one USB device. A command that fails sets the last error. */
export class Dlpc900 extends Controller {
  #application: Application | null = null;
  #commands!: Commands;
  #assembler = new HidAssembler();
  #reply: Uint8Array[] = [];
  #lastError = NO_ERROR;

  override get usesVideoPort(): boolean {
    return this.#application?.usesVideoPort === true;
  }

  override connectSource(): void {
    if (this.#application) this.#application.port.hasUnseenSource = true;
  }

  override async vsync(frame: Frame, timing: FrameTiming): Promise<void> {
    const application = this.state === 'ready' ? this.#application : null;
    application?.port.sync(frame, timing.fps);
    // A source must run while the host sets video-pattern mode up, so its frames draw no warning then.
    const isSettingUp = application?.mode.startsWith('video') && !this.usesVideoPort;
    if (!isSettingUp) return super.vsync(frame, timing);
    if (!application?.port.isReceiving) {
      this.board.log.warning(
        'VIDEO_IGNORED',
        'A frame was not shown: the receiver is off. Command 0x1A01 turns it on.',
      );
    }
  }

  protected initialize(): void {
    const { board, display, sequencer, store } = this;
    const facts = dmdOf(board.device) as Dlpc900Dmd;
    const after: Chip['after'] = (delayUs, action) => this.after(delayUs, action);
    this.#application = new Application({ board, facts, display, sequencer, store, after });
    const errors: Commands['read'] = {
      lastError: () => ({ code: this.#lastError.code }),
      lastErrorText: () => ({ text: latin1Bytes(`${this.#lastError.text.slice(0, MAX_ERROR_TEXT)}\0`) }),
    };
    const commands = this.#application.commands(() => void after(RESET_DELAY_US, () => this.restart()));
    this.#commands = mergeHandlers([commands, { write: {}, read: errors }]);
    this.#assembler = new HidAssembler();
    this.#reply = [];
    this.#lastError = NO_ERROR;
  }

  protected async receive(report: Uint8Array): Promise<void> {
    if (report.length === 0 || report.length > REPORT_BYTES) {
      const message = `A report is ${REPORT_BYTES} bytes without its report ID, not ${report.length}.`;
      return void this.#fail(new Failure('length', message));
    }
    // One buffer serves both directions, so a command overwrites a reply that was not fetched.
    this.#reply = [];
    const message = this.#assembler.add(report);
    if (!message) return;
    const body = await this.#run(message).catch((error: unknown) => this.#fail(error));
    if (message.wantsReply || message.read)
      this.#reply = toReports({ ...message, error: !body, body: body ?? NO_DATA });
  }

  protected answer(): Uint8Array {
    const report = this.#reply.shift();
    if (report) return report;
    const message = 'The host read a report, but the last command had not asked for a reply.';
    this.board.log.violation('READ_LENGTH', message);
    throw new MicromirrorError('TIMEOUT', message);
  }

  protected override onInput(name: string, level: boolean): void {
    try {
      this.#application?.onTrigger(name, level);
    } catch (error) {
      this.#fail(error, name);
    }
  }

  protected override onHalt(): void {
    const { signals, log } = this.board;
    if (signals.get('PARKZ') || this.#application?.power.hasFinishedStandby) return;
    log.violation('NO_STANDBY', 'Power was removed before the controller had been in standby for two minutes.');
  }

  protected override async showFrame(frame: Frame | null, timing: FrameTiming): Promise<void> {
    if (!this.#application?.port.isLocked) return this.board.player.stop();
    if (this.display.isExternal) await super.showFrame(frame, timing);
    else if (frame) await this.#application.showPatterns(frame, timing.fps);
  }

  /** The reply's data, or null for a read that is not modelled. */
  async #run({ body, read }: HidMessage): Promise<Uint8Array | null> {
    if (body.length < OPCODE_BYTES) {
      throw new Failure('length', `A message's length must be from ${OPCODE_BYTES} to ${MAX_BODY_BYTES} bytes.`);
    }
    const { opcode, parameters } = splitRequest(body);
    if (LED_DELAY_OPCODES.includes(opcode)) {
      this.board.log.notModelled(`The LED enable delay (${formatOpcode(opcode)})`);
      return read ? null : NO_DATA;
    }
    // Pycrafter6500 ends an image with an empty chunk when the last one was full.
    if (!read && CHUNK_OPCODES.includes(opcode) && parameters.join() === '0,0') return NO_DATA;
    const command = parseCommand(DLPC900_COMMANDS, opcode, parameters, read ? 'read' : 'write');
    if ('fault' in command) throw new Failure(kindOf(command), command.message);
    if (!command.name.startsWith('lastError')) this.#lastError = NO_ERROR;
    // A table of no entries cannot be written, so the command's layout cannot encode it.
    if (command.name === 'sequence' && read && !this.#commands.read.sequence?.({}).entryCount) {
      return new Uint8Array(DLPC900_COMMANDS.sequence.read.reply.length);
    }
    try {
      this.#application?.admit(command);
      const { reply = NO_DATA } = runCommand(DLPC900_COMMANDS, this.#commands, command);
      await this.#application?.memory.finishTransfer();
      return reply;
    } catch (error) {
      return this.#fail(error, `${command.name} (${formatOpcode(opcode)})`);
    }
  }

  #fail(error: unknown, label?: string): null {
    if (!(error instanceof Failure)) throw error;
    const [code, violation] = FAILURES[error.kind];
    this.#lastError = { code, text: error.message };
    this.board.log.violation(violation, label ? `${label}: ${error.message}` : error.message);
    return null;
  }
}
