import type { Size } from '../../common/size.js';
import type { FileWorkspace } from '../../wasm/file-kernels.js';
import type { HologramKernels } from '../../wasm/hologram-kernels.js';
import type { Pointer, Workspace } from '../../wasm/workspace.js';
import type { Lattice } from '../generate/lattice.js';

export type HologramWorkspace = Workspace<HologramKernels & FileWorkspace['kernels']>;

/** The array that a hologram is drawn on, with its mirrors at their true positions. */
export interface Surface extends Size {
  readonly workspace: HologramWorkspace;
  readonly lattice: Lattice;
}

/** A field in a workspace: pairs of f64, or of f32. */
export interface PlacedField {
  readonly at: Pointer;
  readonly isDouble: boolean;
}

/** Allocates a field with room for the zero after it that `peakOf` needs. */
export function allocateField(workspace: HologramWorkspace, count: number, isDouble: boolean): PlacedField {
  return { at: workspace.allocate((count + 1) * elementBytes(isDouble)), isDouble };
}

export function elementBytes(isDouble: boolean): number {
  return isDouble ? 16 : 8;
}

/** The largest magnitude of a field. NaN if an element, or its square, is not finite. */
export function peakOf(workspace: HologramWorkspace, { at, isDouble }: PlacedField, count: number): number {
  const size = elementBytes(isDouble);
  workspace.bytes.fill(0, at + count * size, at + (count + 1) * size);
  return Math.sqrt(workspace.kernels.fieldPeakPower(at, count, isDouble));
}
