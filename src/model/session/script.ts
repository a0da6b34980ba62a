import type { ControllerId } from '../../devices/devices.js';
import type { ScriptStep } from '../../formats/text/batch-script.js';
import { formatOpcode } from '../../protocols/commands.js';
import type { ModelledProjector } from '../projector.js';
import { faultOf } from './host.js';

/** What a script read, and the command that asked for it. */
export interface ScriptRead {
  /** Null if no write came first. */
  readonly opcode: number | null;
  readonly bytes: readonly number[];
  readonly line: number;
  readonly timeUs: number;
}

interface Bus {
  /** Eight-bit write addresses: the usual one, and the one that a strap or the firmware can select. */
  readonly addresses: readonly number[];
  readonly opcodeOf: (bytes: Uint8Array) => number | undefined;
  /** The length of every write, if it is fixed. */
  readonly reportBytes?: number;
}

const DLPC2607_READ = 0x15;

const BUSES: Partial<Record<ControllerId, Bus>> = {
  dlpc3479: { addresses: [0x36, 0x3a], opcodeOf: (bytes) => bytes[0] },
  dlpc2607: { addresses: [0x36, 0x3a], opcodeOf: (bytes) => bytes[bytes[0] === DLPC2607_READ ? 1 : 0] },
  dlpc8445: { addresses: [0x36, 0x34], opcodeOf: (bytes) => bytes[1] },
  // The HID report ID stands in the address's place.
  dlpc350: { addresses: [0], opcodeOf: (bytes) => bytes[4] + 256 * bytes[5], reportBytes: 64 },
};

/** Runs a batch file's steps. A transfer that fails is a violation, and the script goes on as a bus master would. */
export class ScriptRunner {
  readonly reads: ScriptRead[] = [];
  readonly #projector: ModelledProjector;
  readonly #bus: Bus;
  #opcode: number | null = null;

  constructor(projector: ModelledProjector) {
    this.#projector = projector;
    this.#bus = BUSES[projector.board.chipset.controller] as Bus;
  }

  async run(steps: readonly ScriptStep[], onEcho?: (text: string) => void): Promise<void> {
    const { log } = this.#projector.board;
    for (const step of steps) {
      log.line = step.line;
      if (step.kind === 'echo') onEcho?.(step.text);
      else if (step.kind === 'delay') await this.#projector.wait(step.durationUs);
      else if (!this.#isAddressed(step.address, step.kind)) continue;
      else await (step.kind === 'write' ? this.#write(step.bytes) : this.#read(step)).catch(faultOf);
    }
    log.line = undefined;
  }

  #isAddressed(address: number, kind: 'write' | 'read'): boolean {
    const { addresses, reportBytes } = this.#bus;
    if (addresses.includes(kind === 'read' ? address & ~1 : address)) return true;
    const cure = reportBytes
      ? 'The model of this controller takes USB reports: write 00 in place of the address, and then the report.'
      : `The controller's is ${addresses.map(formatOpcode).join(' or ')}, in eight bits.`;
    this.#projector.board.log.violation(
      'WRONG_ADDRESS',
      `Nothing answers at address ${formatOpcode(address)}. ${cure}`,
    );
    return false;
  }

  async #write(bytes: Uint8Array): Promise<void> {
    const padded = new Uint8Array(Math.max(bytes.length, this.#bus.reportBytes ?? 0));
    padded.set(bytes);
    this.#opcode = this.#bus.opcodeOf(padded) ?? null;
    await this.#projector.write(padded);
  }

  async #read({ length, line }: { length: number; line: number }): Promise<void> {
    const bytes = [...(await this.#projector.read(length))].slice(0, length);
    this.reads.push({ opcode: this.#opcode, bytes, line, timeUs: this.#projector.nowUs });
  }
}
