/** What the picture commands of several controllers have in common. */
import type { Size } from '../../common/size.js';
import type { TestColor } from '../../patterns/generate/test-patterns.js';
import type { Handlers } from '../../protocols/commands.js';
import type { PictureOptions } from '../board.js';
import { choiceOfMask, maskOfChoice, type LedChoice, type Leds } from '../parts/leds.js';

/** The model's own, not that of any firmware of TI's. */
export const MODEL_VERSION = { major: 1, minor: 0, patch: 0 };

const MASK_ORDER: readonly TestColor[] = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

export function rgbOf(color: TestColor): number[] {
  return [1, 2, 4].map((led) => (MASK_ORDER.indexOf(color) & led ? 255 : 0));
}

export function mergeHandlers<Table>(groups: readonly Handlers<Table>[]): Handlers<Table> {
  const merge = (direction: 'write' | 'read'): never =>
    Object.assign({}, ...groups.map((group) => group[direction])) as never;
  return { write: merge('write'), read: merge('read') };
}

type Keepers<Settings> = { [Name in keyof Settings]: (values: Settings[Name]) => unknown };

/** Handlers for settings that read back as written. An effect sees its new value, which a refusal takes back. */
export function keptSettings<Settings extends object>(
  settings: Settings,
  effects: Partial<Keepers<Settings>>,
): { write: Keepers<Settings>; read: { [Name in keyof Settings]: () => Settings[Name] } } {
  const forEach = (handler: (name: keyof Settings) => unknown): never =>
    Object.fromEntries(Object.keys(settings).map((name) => [name, handler(name as keyof Settings)])) as never;
  const keep = (name: keyof Settings) => (values: Settings[keyof Settings]) => {
    const old = settings[name];
    settings[name] = values;
    try {
      effects[name]?.(values);
    } catch (error) {
      settings[name] = old;
      throw error;
    }
  };
  return { write: forEach(keep), read: forEach((name) => () => settings[name]) };
}

/** "G0" is plane 8 of a sliced frame. */
export function planeOfName(name: string): number {
  return 8 * 'RGB'.indexOf(name[0]) + Number(name[1]);
}

type Currents = Record<keyof LedChoice, number>;
type LedValues = { ledEnable: LedChoice; ledCurrent: Currents; ledMaxCurrent: Currents };

export function currentsOf([red, green, blue]: readonly number[]): Currents {
  return { red, green, blue };
}

export function ledCommands(leds: Leds): {
  write: { [Name in keyof LedValues]: (values: LedValues[Name]) => void };
  read: { [Name in keyof LedValues]: () => LedValues[Name] };
} {
  return {
    write: {
      ledEnable: (choice) => (leds.enabled = maskOfChoice(choice)),
      ledCurrent: ({ red, green, blue }) => leds.setCodes([red, green, blue]),
      ledMaxCurrent: ({ red, green, blue }) => leds.setMaxCodes([red, green, blue]),
    },
    read: {
      ledEnable: () => choiceOfMask(leds.enabled),
      ledCurrent: () => currentsOf(leds.codes),
      ledMaxCurrent: () => currentsOf(leds.maxCodes),
    },
  };
}

/** A flip about the long axis turns the picture upside down. */
export function flipOf(longAxisFlip: boolean, shortAxisFlip: boolean): PictureOptions['flip'] {
  if (longAxisFlip) return shortAxisFlip ? 'both' : 'vertical';
  return shortAxisFlip ? 'horizontal' : null;
}

/** The engine's corners for a picture that fills only a window of the array; null for the whole of it. */
export function windowCorners(array: Size, window: Size & { x?: number; y?: number }): number[] | null {
  const { width, height, x = (array.width - width) / 2, y = (array.height - height) / 2 } = window;
  if (width === array.width && height === array.height) return null;
  return [x, y, x + width, y, x + width, y + height, x, y + height];
}

/** Thrown by a command's handler for the controller to report, as its chip would. */
export class Refusal extends Error {
  readonly kind: 'value' | 'length' | 'state';

  constructor(kind: Refusal['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}

export const REFUSAL_CODES = {
  opcode: 'UNKNOWN_COMMAND',
  length: 'COMMAND_LENGTH',
  value: 'COMMAND_VALUE',
  state: 'COMMAND_REFUSED',
} as const;
