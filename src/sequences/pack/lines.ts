// The one-dimensional patterns that a DLPC347x plays from flash.
import { MicromirrorError } from '../../common/errors.js';
import type { Size } from '../../common/size.js';
import type { Direction } from '../../formats/boards/pattern-lines.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';
import { withFullWorkspace } from '../../wasm/full-workspace.js';
import { firstOfEachKey } from '../plan.js';
import { planeRowBytes } from './planes-loader.js';
import type { SourcePattern } from './source-pattern.js';

/** A pattern's levels along its first column (horizontal) and its first row (vertical). */
export interface Line extends Record<Direction, Uint8Array> {
  /** Null for a flat pattern, which is both. */
  readonly direction: Direction | null;
}

function earliest(rows: number[]): number {
  return Math.min(...rows.filter((row) => row >= 0));
}

async function readLine(size: Size, pattern: SourcePattern): Promise<Line> {
  const { source, settings } = pattern;
  const load = await pattern.planes();
  const { width, height } = size;
  const rowBytes = planeRowBytes(size);
  return withFullWorkspace((workspace: BoardWorkspace) => {
    const planes = Array.from({ length: settings.depth }, () => workspace.allocate(rowBytes * height));
    load(workspace, planes);
    const { kernels, bytes } = workspace;
    const unlikeRow = earliest(planes.map((plane) => kernels.boardFirstUnlikeRow(plane, rowBytes, height, 1)));
    const mixedRow = earliest(planes.map((plane) => kernels.boardFirstMixedRow(plane, width, height)));
    if (unlikeRow < height && mixedRow < height) {
      throw new MicromirrorError(
        'INVALID_FRAME',
        `${source}: A pattern block holds only 1D patterns, and this one is 2D: row ${unlikeRow} differs from row 0, ` +
          `and row ${mixedRow} is not all one level. External pattern mode takes it (\`format\` bmp or png), and so ` +
          'does splash pattern mode (`format` splash-pattern).',
      );
    }
    const levelAt = (x: number, y: number): number =>
      planes.reduce(
        (level, plane, bit) => level | (((bytes[plane + y * rowBytes + (x >> 3)] >> (~x & 7)) & 1) << bit),
        0,
      );
    return {
      direction: unlikeRow < height ? 'horizontal' : mixedRow < height ? 'vertical' : null,
      horizontal: Uint8Array.from({ length: height }, (_, y) => levelAt(0, y)),
      vertical: Uint8Array.from({ length: width }, (_, x) => levelAt(x, 0)),
    };
  });
}

/** A pattern that is shown again is read once. */
export async function readLines(size: Size, patterns: readonly SourcePattern[]): Promise<Line[]> {
  const lines: Line[] = [];
  for (const [i, first] of firstOfEachKey(patterns.map(({ identity }) => identity)).entries())
    lines.push(first < i ? lines[first] : await readLine(size, patterns[i]));
  return lines;
}
