import { describeValue, invalidOption, type OptionSpec } from '../common/option-table.js';
import { MAX_FRAME_PIXELS, MAX_SIDE_PIXELS } from '../common/size.js';
import type { ControllerId } from './controllers/controller.js';
import type { DmdRecord } from './dmds/dmd.js';
import { DMDS } from './dmds/index.js';
import type { PmicId } from './pmics.js';

export type { ControllerId, PmicId };

/** A DMD, and the controller and PMICs that go with it. */
export interface Device {
  readonly id: string;
  readonly aliases: readonly string[];
  /** Columns and rows of mirrors. */
  readonly width: number;
  readonly height: number;
  readonly grid: 'square' | 'diamond';
  /** The distance between mirrors that share an edge; null where we have no source. */
  readonly pitchUm: number | null;
  /** Whether the array is shown four times a frame, shifted by half a mirror. */
  readonly pixelShift: boolean;
  readonly controller: ControllerId | null;
  readonly controllerCount: number;
  readonly pmics: readonly PmicId[];
  /** Where the size and the pitch come from. */
  readonly source: string;
}

/** What a custom size has unless its name says otherwise. */
const PLAIN = {
  aliases: [],
  grid: 'square',
  pitchUm: null,
  pixelShift: false,
  controllerCount: 1,
  pmics: [],
} as const;

/** The public part of a DMD's record. */
function toDevice(dmd: DmdRecord): Device {
  const { aliases, grid, pitchUm, pixelShift, controllerCount, pmics, id, width, height, controller, source } = dmd;
  return { aliases, grid, pitchUm, pixelShift, controllerCount, pmics, id, width, height, controller, source };
}

/** Every named DMD. */
export const devices: readonly Device[] = Object.freeze(DMDS.map((dmd) => Object.freeze(toDevice(dmd))));

function findDevice(id: unknown): Device | undefined {
  if (typeof id !== 'string') return undefined;
  const name = id.toLowerCase();
  const custom = /^(\d+)x(\d+)(-diamond)?$/.exec(name);
  if (!custom) return devices.find((device) => device.id === name || device.aliases.includes(name));

  const [width, height] = [Number(custom[1]), Number(custom[2])];
  if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_SIDE_PIXELS) return undefined;
  if (width * height > MAX_FRAME_PIXELS) return undefined;
  return {
    ...PLAIN,
    id: `${width}x${height}${custom[3] ?? ''}`,
    width,
    height,
    grid: custom[3] ? 'diamond' : 'square',
    controller: null,
    controllerCount: 0,
    source: 'as named',
  };
}

const KNOWN_DEVICES =
  `one of ${devices.map((device) => device.id).join(', ')}, or a size such as 1024x768 or 608x684-diamond ` +
  `(at most ${MAX_SIDE_PIXELS} a side and 128 million mirrors)`;

/** Takes an id in any letter case, `WxH` or `WxH-diamond`. */
export function getDevice(id: string): Device {
  const device = findDevice(id);
  if (!device) throw invalidOption(`Unknown device ${describeValue(id)}. Use ${KNOWN_DEVICES}.`);
  return device;
}

export const deviceOption: OptionSpec<string> = {
  help: 'the DMD, such as dlp4710, dlp4500 or 1024x768; "micromirror devices" lists them',
  placeholder: 'D',
  expected: KNOWN_DEVICES,
  accept: (value) => findDevice(value)?.id,
};
