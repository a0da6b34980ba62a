import type { Frame } from '../../../pipeline/frame.js';
import {
  formatOpcode,
  parseCommand,
  runCommand,
  type CommandTable,
  type Direction,
  type Handlers,
} from '../../../protocols/commands.js';
import {
  DLPC2607_COMPOUND_COMMANDS,
  DLPC2607_ID,
  DLPC2607_REGISTERS,
  PARK_US,
  READ_REQUEST,
  REGISTER_BYTES,
} from '../../../protocols/dlpc2607.js';
import type { Action, Timer } from '../../clock.js';
import { Controller, type FrameTiming } from '../../controller.js';
import { decodeBatch } from '../../flash/layout.js';
import { mergeHandlers, MODEL_VERSION, Refusal, REFUSAL_CODES } from '../picture-commands.js';
import { PictureControl } from './picture.js';
import { frameSizeOf, powerOnRegisters, type Commands, type Registers } from './registers.js';

const BOOT_BATCH_FILE = 0;
const NO_DATA = new Uint8Array();
const COMPOUND_DATA = DLPC2607_REGISTERS.compoundData.write.parameters;

/** The DLPC2607 of a DLP2000 or DLP3000, over I2C. No status bit is known for a bad register write. */
export class Dlpc2607 extends Controller {
  #registers!: Registers;
  #picture!: PictureControl;
  #commands!: Commands;
  /** The register that a read request has latched. */
  #reply: Uint8Array | null = null;
  #parkedAtUs: number | null = null;
  /** Reading the compound status clears it, which is assumed. */
  #hadInvalidCommand = false;

  override get usesVideoPort(): boolean {
    return this.display.isExternal && !this.board.signals.get('INTERFACE_SLEEP');
  }

  override get vsyncPolarity(): 'high' | 'low' {
    return this.state !== 'ready' || this.#registers.polarity.vsyncHigh ? 'high' : 'low';
  }

  protected initialize(): void {
    const { board, display, store } = this;
    const registers = (this.#registers = powerOnRegisters(board));
    const after = (delayUs: number, action: Action): Timer => this.after(delayUs, action);
    this.#picture = new PictureControl({ board, display, registers, after }, store.splash(0) ?? null);
    this.#picture.setAsleep(board.signals.get('INTERFACE_SLEEP'));
    this.#commands = mergeHandlers([this.#picture.commands(), this.#ownCommands()]);
    this.#reply = this.#parkedAtUs = null;
    this.#hadInvalidCommand = false;
    for (const command of decodeBatch(store.item('batch', BOOT_BATCH_FILE) ?? NO_DATA)) this.receive(command);
  }

  protected receive(bytes: Uint8Array): void {
    // A write of no bytes only probes the address.
    if (bytes.length === 0) return;
    this.#reply = null;
    if (bytes[0] === READ_REQUEST) {
      const reply = this.#run(DLPC2607_REGISTERS, this.#commands, bytes[1] ?? READ_REQUEST, bytes.subarray(2), 'read');
      this.#reply = reply ?? new Uint8Array(REGISTER_BYTES);
      return;
    }
    this.#run(DLPC2607_REGISTERS, this.#commands, bytes[0], bytes.subarray(1), 'write');
    const { park, resolution } = this.#registers;
    this.#parkedAtUs = park.enabled ? (this.#parkedAtUs ?? this.board.clock.nowUs) : null;
    this.expectedSize = this.#picture.isSizeAnnounced ? frameSizeOf(resolution.resolution) : null;
  }

  protected answer(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    bytes.set(this.#reply?.subarray(0, length) ?? []);
    if (!this.#reply || length !== REGISTER_BYTES) {
      const fault = this.#reply ? `a register has ${REGISTER_BYTES}` : 'no read request (0x15) came first';
      this.board.log.violation('READ_LENGTH', `The host read ${length} byte${length === 1 ? '' : 's'}, but ${fault}.`);
    }
    return bytes;
  }

  protected override onInput(name: string, level: boolean): void {
    if (name === 'INTERFACE_SLEEP') this.#picture.setAsleep(level);
  }

  override async vsync(frame: Frame, timing: FrameTiming): Promise<void> {
    if (this.state === 'ready' && this.usesVideoPort) {
      this.#picture.checkFrame(frame, timing);
      // The chip has these two bits; that a wrong size sets them is our reading of their names.
      const { width, height } = this.expectedSize ?? frame;
      this.#registers.interruptStatus.scalerPixelError ||= frame.width !== width;
      this.#registers.interruptStatus.scalerLineError ||= frame.height !== height;
    }
    await super.vsync(frame, timing);
  }

  protected override showFrame(frame: Frame | null, timing: FrameTiming): Promise<void> {
    return this.#picture.showFrame(frame, timing);
  }

  /** The reply, which is empty for a write and for what is not modelled; or null if the command failed. */
  #run<Table extends CommandTable>(
    table: Table,
    handlers: Handlers<Table>,
    opcode: number,
    parameters: Uint8Array,
    direction: Direction,
  ): Uint8Array | null {
    const { log } = this.board;
    const command = parseCommand(table, opcode, parameters, direction);
    try {
      if (!('fault' in command)) {
        const { modelled, reply } = runCommand(table, handlers, command);
        if (!modelled) log.notModelled(`The ${direction} command ${command.name} (${formatOpcode(opcode)})`);
        return reply ?? NO_DATA;
      }
      const isUnknownCompound = command.fault === 'opcode' && table !== (DLPC2607_REGISTERS as CommandTable);
      const message = isUnknownCompound ? `${formatOpcode(opcode)} is no known compound command.` : command.message;
      log.violation(REFUSAL_CODES[command.fault], message);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      log.violation(REFUSAL_CODES[error.kind], `${command.name} (${formatOpcode(opcode)}): ${error.message}`);
    }
    return null;
  }

  #ownCommands(): Commands {
    const { clock, log } = this.board;
    const status: Record<string, boolean> = this.#registers.interruptStatus;
    return {
      write: {
        // Writing a one clears that bit, which is assumed.
        interruptStatus: (bits) => Object.entries(bits).forEach(([name, isSet]) => (status[name] &&= !isSet)),
        compoundCommand: ({ code }) => this.#runCompound(code),
        reset: ({ enabled }) => {
          if (this.state !== 'ready') throw new Refusal('state', 'The start-up routine cannot reset the controller.');
          if (!enabled) return;
          if (clock.nowUs < (this.#parkedAtUs ?? Infinity) + PARK_US) {
            log.violation('DMD_NOT_PARKED', `The DMD must be parked for ${PARK_US} µs before a software reset.`);
          }
          this.restart();
        },
      },
      read: { deviceStatus: () => ({ id: DLPC2607_ID, initialized: true, flashBusy: this.store.backlogUs > 0 }) },
    };
  }

  /** The handshake register clears once the flash has given what the command reads. */
  #runCompound(code: number): void {
    const registers = this.#registers;
    if (registers.compoundBusy.value !== 1) throw new Refusal('state', 'The handshake (0x3A) must be set to 1 first.');
    const isRead = Object.values<CommandTable[string]>(DLPC2607_COMPOUND_COMMANDS).some(
      ({ read }) => read?.opcode === code,
    );
    const [parameters, direction] = isRead
      ? [NO_DATA, 'read' as const]
      : [COMPOUND_DATA.encode(registers.compoundData), 'write' as const];
    const reply = this.#run(DLPC2607_COMPOUND_COMMANDS, this.#compoundCommands(), code, parameters, direction);
    this.#hadInvalidCommand ||= !reply;
    if (reply && isRead) registers.compoundData = COMPOUND_DATA.decode(reply);
    this.after(this.store.backlogUs, () => void (registers.compoundBusy = { value: 0 }));
  }

  #compoundCommands(): Handlers<typeof DLPC2607_COMPOUND_COMMANDS> {
    const { leds, log } = this.board;
    const { redCurrent, greenCurrent, blueCurrent } = this.#registers;
    return {
      write: {
        showSplash: ({ index }) => {
          const splash = this.store.splash(index);
          if (!splash) throw new Refusal('value', `The flash has no splash screen ${index}.`);
          this.#picture.setSplash(splash);
        },
        selectLook: ({ index }) => index > 0 && log.notModelled('Any look but the first'),
        applyLedCurrents: ({ enabled }) =>
          enabled && leds.setCodes([redCurrent.value, greenCurrent.value, blueCurrent.value]),
      },
      read: {
        softwareVersion: () => MODEL_VERSION,
        status: () => {
          const invalidCommand = this.#hadInvalidCommand;
          this.#hadInvalidCommand = false;
          return { flags: 0, invalidCommand };
        },
      },
    };
  }
}
