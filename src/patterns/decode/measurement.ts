import type { Pointer } from '../../wasm/workspace.js';

/**
 * Pixels that go through several kernels in a row, while they are in cache. A multiple of 32. Copying captures in takes
 * twice as long in bands of 8192.
 */
export const BAND_PIXELS = 65536;

/** Writes a float for each of `count` pixels from `first` on, which is NaN where there is no answer. */
export type CoordinateWriter = (target: Pointer, first: number, count: number) => void;

/** What a method makes of the captures. */
export interface Measurement {
  /** Along the axes that the set was drawn on. */
  readonly coordinates: { columns?: CoordinateWriter; rows?: CoordinateWriter };
  /** Comes before a band's coordinates. Gives a byte per pixel: all ones where lit and unlit differ enough, else 0. */
  startBand(first: number, count: number): Pointer;
}
