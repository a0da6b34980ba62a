// Finds a USB board again after it has restarted, which may give it another path.
import { boardError } from '../../drivers/transport.js';

export interface ListedBoard {
  readonly path: string;
  readonly serialNumber?: string;
}

/** Tells one board from the others of its kind. It refuses rather than guess, since the next step may be an erase. */
export class BoardTracker {
  #own: ListedBoard;
  #others: ListedBoard[] = [];
  /** Whether the user chose among boards, or might have had to. */
  #isOneOfSeveral: boolean;

  constructor(own: ListedBoard, listed: readonly ListedBoard[], wasNamed: boolean) {
    this.#own = own;
    this.#isOneOfSeveral = wasNamed;
    this.remember(listed);
  }

  /** Takes note of the other boards. A list that lacks ours is no use, since ours may be in it under a new path. */
  remember(listed: readonly ListedBoard[]): void {
    if (!listed.some(({ path }) => path === this.#own.path)) return;
    this.#others = listed.filter(({ path }) => path !== this.#own.path);
    this.#isOneOfSeveral ||= this.#others.length > 0;
  }

  /** Ours is the one with its serial number, if no other had that. Otherwise it is the only one that is not another. */
  findAgain(listed: readonly ListedBoard[]): ListedBoard {
    const { serialNumber } = this.#own;
    const isSerialUnique = serialNumber && this.#others.every((other) => other.serialNumber !== serialNumber);
    const bySerial = isSerialUnique ? listed.filter((each) => each.serialNumber === serialNumber) : [];
    const found = bySerial.length === 1 ? bySerial[0] : this.#onlyNewcomer(listed);
    // A bootloader may have no serial number, and the firmware's is needed again afterwards.
    this.#own = { path: found.path, serialNumber: serialNumber || found.serialNumber };
    this.remember(listed);
    return found;
  }

  #onlyNewcomer(listed: readonly ListedBoard[]): ListedBoard {
    const { serialNumber } = this.#own;
    const isStranger = (each: ListedBoard): boolean =>
      this.#isOneOfSeveral && Boolean(serialNumber && each.serialNumber) && each.serialNumber !== serialNumber;
    const newcomers = listed.filter(
      (each) => !isStranger(each) && !this.#others.some(({ path }) => path === each.path),
    );
    if (newcomers.length === 0) throw boardError('The board has not come back. Check its power and cable.');
    // If another board has left its path, the newcomer may be that one.
    const areOthersInPlace = this.#others.every((other) => listed.some(({ path }) => path === other.path));
    if (newcomers.length === 1 && areOthersInPlace) return newcomers[0];
    throw boardError(
      'Other boards came or went while this one restarted, so it cannot be told from them. Start again, with ' +
        `\`usbPath\` set to its path among ${listed.map(({ path }) => path).join(', ')}.`,
    );
  }
}
