import type { Pointer } from './workspace.js';

/** The exports of assembly/model. */
export interface ModelKernels {
  addWeightedPlanes(sums: Pointer, planes: Pointer, planeBytes: number, planeCount: number, table: Pointer): void;
}
