// Gets a pattern's planes into a workspace, in the one form that the packing kernels take.
import type { Size } from '../../common/size.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';
import type { PlaneLayout } from '../../pipeline/planes.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { PackManifest } from '../manifest.js';

/** Writes each plane to its target, least significant first: unpadded rows, the leftmost mirror in a byte's top bit. */
export type PlanesLoader = (workspace: BoardWorkspace, targets: readonly Pointer[]) => void;

export interface PlaneChanges {
  readonly flip?: PackManifest['flip'];
  readonly invert?: boolean;
}

export function planeRowBytes({ width }: Size): number {
  return Math.ceil(width / 8);
}

export function flipsOf(flip: PlaneChanges['flip']): [across: boolean, down: boolean] {
  return [flip === 'horizontal' || flip === 'both', flip === 'vertical' || flip === 'both'];
}

/**
 * `planes` are one channel's, from bit 0 up. Fewer targets take the top planes; more repeat them, so that white stays
 * white.
 */
export function loaderOfPlanes(
  layout: PlaneLayout,
  planes: readonly Uint8Array[],
  changes: PlaneChanges,
): PlanesLoader {
  const { width, height, rowBytes, bitOrder } = layout;
  const [across, down] = flipsOf(changes.flip);
  const invert = changes.invert ?? false;
  const isReady = rowBytes * 8 === width && bitOrder === 'msb' && !across && !down && !invert;
  return (workspace, targets) => {
    const staging = isReady ? 0 : workspace.allocate(rowBytes * height);
    targets.forEach((target, bit) => {
      const plane = planes[planes.length - 1 - ((targets.length - 1 - bit) % planes.length)];
      workspace.write(isReady ? target : staging, plane);
      if (isReady) return;
      const [firstRow, step] = down ? [staging + (height - 1) * rowBytes, -rowBytes] : [staging, rowBytes];
      const isLsbFirst = bitOrder === 'lsb';
      const targetStep = planeRowBytes(layout);
      workspace.kernels.boardCopyPlane(firstRow, step, target, targetStep, width, height, isLsbFirst, across, invert);
    });
  };
}
