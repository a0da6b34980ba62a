import type { Size } from '../../../common/size.js';
import type { Handlers, Written } from '../../../protocols/commands.js';
import { DLPC2607_REGISTERS, REGISTER_BYTES, RESOLUTIONS } from '../../../protocols/dlpc2607.js';
import type { Board } from '../../board.js';

export type Table = typeof DLPC2607_REGISTERS;
export type Commands = Handlers<Table>;
type KeptName = Exclude<keyof Table, 'deviceStatus' | 'reset' | 'compoundCommand'>;
/** The registers that read back as they were written. */
export type Registers = { [Name in KeptName]: Written<Table, Name> };
export type Resolution = keyof typeof RESOLUTIONS;

/** A coefficient is taken to have eight fraction bits. */
export const CCA_ONE = 256;
/** Column by column. */
export const CCA_NAMES = Object.keys(DLPC2607_REGISTERS).filter((name) => /^ccaC/.test(name)) as Extract<
  KeptName,
  `ccaC${string}`
>[];
/** The columns are taken to be red, green, blue, cyan, magenta, yellow and white, and the rows red, green and blue. */
const PLAIN_COLORS = [...'100010001011101110111'].map(Number);

/** The source size that each DMD is made for. */
export function nativeResolution({ device }: Board): Resolution {
  return device.grid === 'diamond' ? '854x480' : '640x360';
}

export function isResolution(size: string): size is Resolution {
  return Object.hasOwn(RESOLUTIONS, size);
}

export function isInterlaced(resolution: Resolution): boolean {
  return resolution === '720x240' || resolution === '720x288';
}

/** Of a whole frame, with both fields if it has two. */
export function frameSizeOf(resolution: Resolution): Size {
  const [width, lines] = resolution.split('x').map(Number);
  return { width, height: isInterlaced(resolution) ? 2 * lines : lines };
}

/**
 * The registers once the flash's start-up routine has run. The source, the format and the line delay are the chip's reset values, and
 * the datasheet says that the routine turns the LEDs on. The rest is assumed, and what is not named here is zero.
 */
export function powerOnRegisters(board: Board): Registers {
  const zeros = Object.entries(DLPC2607_REGISTERS).flatMap(([name, command]) =>
    'read' in command && 'write' in command ? [[name, command.read.reply.decode(new Uint8Array(REGISTER_BYTES))]] : [],
  );
  const [red, green, blue] = board.leds.codes;
  return {
    ...(Object.fromEntries(zeros) as Registers),
    source: { source: 'splash' },
    resolution: { resolution: nativeResolution(board) },
    pixelFormat: { format: 'rgb888-24' },
    redCurrent: { value: red },
    greenCurrent: { value: green },
    blueCurrent: { value: blue },
    ledEnable: { red: true, green: true, blue: true },
    automaticGain: { state: board.pictureOptions.agc ? 'on' : 'off' },
    cca: { enabled: true },
    ...Object.fromEntries(CCA_NAMES.map((name, i) => [name, { value: CCA_ONE * PLAIN_COLORS[i] }])),
    polarity: { hsyncHigh: true, vsyncHigh: true, fallingClock: false, dataEnableHigh: true },
    vsyncLineDelay: { lines: 5 },
  };
}
