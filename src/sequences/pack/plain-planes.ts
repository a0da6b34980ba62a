// Binary planes end to end with no header, for ViALUX ALP and Mightex Polygon.
import { roundUp, type Size } from '../../common/size.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';
import { withFullWorkspace } from '../../wasm/full-workspace.js';
import type { PackFormat, PackManifest } from '../manifest.js';
import type { FileParts } from './file-store.js';
import { planeRowBytes } from './planes-loader.js';
import type { SourcePattern } from './source-pattern.js';

export type RowLayout = NonNullable<PackManifest['rows']>;

/** The widths for which ViALUX's header asks for more than whole bytes. */
const ALP_ROWS: Readonly<Record<number, RowLayout>> = {
  1400: { rowBytes: 176, firstByte: 1 },
  1920: { rowBytes: 256, firstByte: 0 },
};

export function rowLayout(size: Size, format: PackFormat, rowAlign?: number): RowLayout {
  const vendors = format === 'alp' && rowAlign === undefined ? ALP_ROWS[size.width] : undefined;
  return vendors ?? { rowBytes: roundUp(planeRowBytes(size), rowAlign ?? 1), firstByte: 0 };
}

async function* paddedPlanes(
  size: Size,
  rows: RowLayout,
  sources: readonly SourcePattern[],
): AsyncGenerator<Uint8Array> {
  const { width, height } = size;
  const planeBytes = rows.rowBytes * height;
  for (const source of sources) {
    const load = await source.planes();
    yield await withFullWorkspace((workspace: BoardWorkspace) => {
      const plane = workspace.allocate(planeRowBytes(size) * height);
      const padded = workspace.allocateZeroed(planeBytes);
      load(workspace, [plane]);
      const start = padded + rows.firstByte;
      workspace.kernels.boardCopyPlane(
        plane,
        planeRowBytes(size),
        start,
        rows.rowBytes,
        width,
        height,
        false,
        false,
        false,
      );
      return workspace.take(padded, planeBytes);
    });
  }
}

export function encodePlainPlanes(size: Size, rows: RowLayout, sources: readonly SourcePattern[]): FileParts {
  return { length: rows.rowBytes * size.height * sources.length, parts: paddedPlanes(size, rows, sources) };
}
