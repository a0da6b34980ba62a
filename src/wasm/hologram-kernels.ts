import type { Float64, Pointer } from './workspace.js';

/** The exports of assembly/holograms. */
export interface HologramKernels {
  fieldPeakPower(field: Pointer, count: number, isDouble: boolean): Float64;
  fieldFromPolar(amplitudes: Pointer, phases: Pointer, field: Pointer, count: number): void;
  fieldFromMode(
    row: Pointer,
    width: number,
    xs: Pointer,
    gains: Pointer,
    y: Float64,
    gain: Float64,
    rings: number,
    charge: number,
  ): void;
  leeRow(
    row: Pointer,
    isDouble: boolean,
    target: Pointer,
    width: number,
    cosines: Pointer,
    sines: Pointer,
    rowCosine: Float64,
    rowSine: Float64,
  ): void;
  averageSuperpixels(field: Pointer, isDouble: boolean, width: number, height: number, target: Pointer): void;
  drawSuperpixels(
    blocks: Pointer,
    scale: Float64,
    groups: Pointer,
    groupCount: number,
    target: Pointer,
    width: number,
    height: number,
  ): void;
}
