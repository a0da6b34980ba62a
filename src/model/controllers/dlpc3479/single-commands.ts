import { formatSize } from '../../../common/size.js';
import {
  formatOpcode,
  parseCommand,
  runCommand,
  type CommandFault,
  type Handlers,
  type ParsedCommand,
  type Written,
} from '../../../protocols/commands.js';
import { DLPC3479_COMMANDS, SINGLE_CONTROLLER_COMMANDS } from '../../../protocols/dlpc347x.js';
import { keptSettings, mergeHandlers, Refusal } from '../picture-commands.js';
import type { Chip } from './chip.js';
import type { PictureControl } from './picture.js';

type Table = typeof SINGLE_CONTROLLER_COMMANDS;
type Settings = { crop: Written<Table, 'crop'> };
type Window = Written<Table, 'displayWindow'>;

/** The commands that a DLPC3470 or DLPC3478 has and a pair of DLPC3479s lacks. */
export class SingleCommands {
  readonly #chip: Chip;
  readonly #picture: PictureControl;
  readonly #settings: Settings;
  readonly #handlers: Handlers<Table>;
  #window: Window | null = null;
  #isRotated = false;

  constructor(chip: Chip, picture: PictureControl) {
    const { width, height } = chip.board.device;
    this.#chip = chip;
    this.#picture = picture;
    this.#settings = {
      crop: { x: 0, y: 0, width, height },
    };
    this.#handlers = this.#commands();
  }

  /** Null for any other command, and for the older form of the display size, which is the pair's. */
  parse(opcode: number, parameters: Uint8Array): ParsedCommand<Table> | CommandFault | null {
    const command = parseCommand(SINGLE_CONTROLLER_COMMANDS, opcode, parameters);
    if (!('fault' in command)) return command;
    const isPairs = !('fault' in parseCommand(DLPC3479_COMMANDS, opcode, parameters));
    return command.fault === 'opcode' || isPairs ? null : command;
  }

  /** Returns the reply, if there is one. */
  run(command: ParsedCommand<Table>, opcode: number): Uint8Array | undefined {
    const { modelled, reply } = runCommand(SINGLE_CONTROLLER_COMMANDS, this.#handlers, command);
    const label = `The ${command.direction} command ${command.name} (${formatOpcode(opcode)})`;
    if (!modelled) this.#chip.board.log.notModelled(label);
    return reply;
  }

  #commands(): Handlers<Table> {
    const { display } = this.#chip;
    const { settings } = this.#picture;
    const kept = keptSettings(this.#settings, {
      crop: (crop) => {
        if (crop.width * crop.height === 0) throw new Refusal('value', `A crop of ${formatSize(crop)} is empty.`);
        display.configure({ crop });
      },
    });
    const own: Handlers<Table> = {
      write: {
        displayWindow: (window) => this.#setWindow(window),
        rotatedOrientation: ({ rotate, ...flips }) => {
          this.#isRotated = rotate;
          settings.orientation = flips;
          display.configure({ rotate: rotate ? 270 : null, flip: this.#picture.flip });
        },
      },
      read: {
        // The older form, which gives no place, may have been written since.
        displayWindow: () =>
          settings.displaySize === this.#window ? this.#window : { x: 0, y: 0, ...settings.displaySize },
        rotatedOrientation: () => ({ ...settings.orientation, rotate: this.#isRotated }),
      },
    };
    return mergeHandlers([kept, own]);
  }

  #setWindow(window: Window): void {
    const { device } = this.#chip.board;
    const { x, y, width, height } = window;
    if (width * height === 0 || x + width > device.width || y + height > device.height) {
      const place = `${formatSize(window)} at ${x},${y}`;
      throw new Refusal('value', `A display of ${place} does not suit the DMD's ${formatSize(device)}.`);
    }
    this.#picture.place({ displaySize: window });
    this.#picture.settings.displaySize = this.#window = window;
  }
}
