import { CONTROLLERS } from '../../devices/controllers/index.js';
import type { ScriptStep } from '../../formats/text/batch-script.js';
import { formatOpcode } from '../../protocols/commands.js';
import { REPORT_BYTES } from '../../protocols/hid.js';
import type { Board } from '../board.js';
import { controllerModelOf } from '../controllers/index.js';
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

function busOf(board: Board): Bus {
  const { link } = CONTROLLERS[board.chipset.controller];
  const { opcodeOf } = controllerModelOf(board);
  // Over USB, the HID report ID stands in the address's place.
  if (link.bus === 'usb') return { addresses: [0], opcodeOf, reportBytes: REPORT_BYTES };
  return { addresses: link.addresses.map((address) => address << 1), opcodeOf };
}

/** Runs a batch file's steps. A transfer that fails is a violation, and the script goes on as a bus master would. */
export class ScriptRunner {
  readonly reads: ScriptRead[] = [];
  readonly #projector: ModelledProjector;
  readonly #bus: Bus;
  #opcode: number | null = null;

  constructor(projector: ModelledProjector) {
    this.#projector = projector;
    this.#bus = busOf(projector.board);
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
