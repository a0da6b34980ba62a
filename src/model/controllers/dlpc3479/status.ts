import type { Reply } from '../../../protocols/commands.js';
import type { Board } from '../../board.js';
import { choiceOfMask } from '../../parts/leds.js';
import { MODEL_VERSION } from '../picture-commands.js';
import { factsOf } from './facts.js';
import type { Commands, Table } from './command-types.js';

type Communication = Reply<Table, 'communicationStatus'>;
export type CommunicationFlag = Exclude<keyof Communication, 'opcode'>;
export type LightControlError = NonNullable<Reply<Table, 'systemStatus'>['lightControlError']>;

/** The error bits. Reading a status clears its own. */
export class Status {
  flashError = false;
  isInStandby = false;
  isErasing = (): boolean => false;
  readonly #board: Board;
  #communication: Communication = {};
  #lightControlError: LightControlError | null = null;

  constructor(board: Board) {
    this.#board = board;
  }

  readonly reads: Commands['read'] = {
    shortStatus: () => ({
      initialized: true,
      mainApplication: true,
      communicationError: this.#communication.opcode !== undefined,
      systemError: this.#lightControlError !== null,
      sequenceError: this.#lightControlError !== null,
      erasing: this.isErasing(),
      flashError: this.flashError,
    }),
    systemStatus: () => {
      const error = this.#lightControlError;
      this.#lightControlError = null;
      const leds = choiceOfMask(this.isInStandby ? 0 : this.#board.leds.enabled);
      const dual = this.#board.device.controllerCount === 2;
      return { ...leds, dual, sequenceError: error !== null, lightControlError: error ?? 'none' };
    },
    communicationStatus: () => {
      const flags = this.#communication;
      this.#communication = {};
      return flags;
    },
    controllerId: () => ({ id: factsOf(this.#board).idCode }),
    softwareVersion: () => MODEL_VERSION,
    firmwareVersion: () => MODEL_VERSION,
    sequenceVersion: () => MODEL_VERSION,
  };

  failCommand(flag: CommunicationFlag, opcode: number): void {
    this.#communication = { ...this.#communication, [flag]: true, opcode };
  }

  /** `error` is "none" where the chip has no code for the cause. */
  failSequence(error: LightControlError, code: string, message: string): void {
    this.#lightControlError = error;
    this.#board.log.violation(code, message);
  }
}
