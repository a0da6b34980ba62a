import { roundUp } from '../common/size.js';
import { getDevice } from '../devices/devices.js';
import type { Eye, Field } from './frame.js';
import type { ResolvedOptions } from './options.js';

export type Channel = 'r' | 'g' | 'b' | 'mono';
/** Each LED's light relative to nominal: red, green, blue. */
export type LedDrive = [number, number, number];

/** Which of a frame's planes this is. */
export interface PlaneId {
  readonly subframe: number;
  readonly channel: Channel;
  /** 0 is the least significant. */
  readonly bit: number;
}

/** One bit of one channel, for every mirror. */
export interface Plane extends PlaneId {
  /** A view of the result's `data`. */
  readonly data: Uint8Array;
}

/** Rows run top to bottom, spare bits are zero, and 1 is a mirror that is on. A manifest has these fields too. */
export interface PlaneLayout {
  readonly width: number;
  readonly height: number;
  readonly rowBytes: number;
  readonly bitOrder: 'msb' | 'lsb';
  /** By subframe, then channel, then from bit 0 up. */
  readonly planes: readonly PlaneId[];
}

/** One frame's planes, end to end. */
export interface PlaneData extends PlaneLayout {
  readonly data: Uint8Array;
}

/** What a sequence needs of a frame to steady the drives of `caic: 'brightness'`. */
export interface Scene {
  /** The drives that `caic: 'power'` gives the same planes. */
  readonly powerDrive: LedDrive;
  /** A tiny picture in base64, by which cuts are found. */
  readonly thumbnail: string;
}

/** What is known of a converted frame apart from its planes. It survives structured cloning. */
export interface FrameReport {
  readonly index: number;
  readonly ledDrive: LedDrive;
  /** What the user should know, such as that a 0/1 picture was taken as a mask. */
  readonly notices: readonly string[];
  readonly field?: Field;
  readonly eye?: Eye;
  /** Only with `illumination`: the share of the mirrors that get less light than is wanted of them. */
  readonly clippedShare?: number;
  /** Only with `caic: 'brightness'`, and not for a black frame. */
  readonly scene?: Scene;
}

/** A frame's planes, and the LED drive to show them with. */
export interface ConvertResult extends PlaneData, FrameReport {
  readonly planes: readonly Plane[];
}

export function planeLayout(options: ResolvedOptions): PlaneLayout {
  const { width, height } = getDevice(options.device);
  const channels: Channel[] = options.color === 'rgb' ? ['r', 'g', 'b'] : ['mono'];
  const subframes = options.pixelShift === 'four-way' ? [0, 1, 2, 3] : [0];
  const planes = subframes.flatMap((subframe) =>
    channels.flatMap((channel) => Array.from({ length: options.depth }, (_, bit) => ({ subframe, channel, bit }))),
  );
  const rowBytes = roundUp(Math.ceil(width / 8), options.rowAlign);
  return { width, height, rowBytes, bitOrder: options.bitOrder, planes };
}

/** Whether a caller's value lists planes, as a layout does. */
export function listsPlanes(layout: PlaneLayout): boolean {
  return Array.isArray(layout?.planes) && layout.planes.every((plane: PlaneId) => typeof plane === 'object' && !!plane);
}

export function planesByteLength({ rowBytes, height, planes }: PlaneLayout): number {
  return rowBytes * height * planes.length;
}

export function splitPlanes(layout: PlaneLayout, data: Uint8Array): Plane[] {
  const planeBytes = layout.rowBytes * layout.height;
  return layout.planes.map(({ subframe, channel, bit }, i) => ({
    subframe,
    channel,
    bit,
    data: data.subarray(i * planeBytes, (i + 1) * planeBytes),
  }));
}

export function toResult(layout: PlaneLayout, data: Uint8Array, report: FrameReport): ConvertResult {
  return { ...layout, ...report, data, planes: splitPlanes(layout, data) };
}
