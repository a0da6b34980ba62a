// Looks into the parts of a frame that never reach the mirrors: alpha, and the chroma of a mono picture.
import type { Frame } from '../frame.js';
import { dataPlanes, pixelLayout } from '../pixel-formats.js';
import type { Plan } from '../plan.js';
import { lineBytesOf, type Rows } from '../rows.js';
import { ALPHA_LINE } from '../source/packed.js';
import { rowWindow } from '../source/window.js';
import { SEEN_BYTES } from './survey.js';

/** Dropping every bit leaves one level, so that any two different values clash. */
const ALL_BITS = 16;

/** Returns a test of whether the frame's alpha varies. */
export function alphaTest({ kernels, workspace }: Plan, stored: Rows): () => boolean {
  const seen = workspace.allocate(SEEN_BYTES);
  const offset = ALPHA_LINE * lineBytesOf(stored);
  return () => {
    workspace.bytes.fill(0, seen, seen + SEEN_BYTES);
    for (let y = 0; y < stored.height; y++) {
      if (kernels.hasClash(stored.read(y) + offset, stored.width, stored.sampleBytes, ALL_BITS, seen)) return true;
    }
    return false;
  };
}

/** Returns a test of whether any chroma sample of a YCbCr frame is not neutral, or undefined for other formats. */
export function chromaTest(plan: Plan, { format, width, height, stride }: Frame): (() => boolean) | undefined {
  const { kernels, workspace } = plan;
  const layout = pixelLayout(format);
  if (layout.kind !== 'planar' && layout.kind !== 'packed422') return undefined;
  const planes = dataPlanes(format, width, height, stride).slice(layout.kind === 'planar' ? 1 : 0);
  const windows = planes.map((plane) => rowWindow(plan, plane));
  const { rows, rowBytes } = planes[0];
  const sampleBytes = layout.kind === 'planar' ? layout.sampleBytes : 1;
  const count = rowBytes / (layout.kind === 'planar' ? sampleBytes : 2);
  const neutral = workspace.put(Uint16Array.of(sampleBytes === 1 ? 128 : 512));
  const [seen, line] = [workspace.allocate(SEEN_BYTES), workspace.allocate(rowBytes)];

  return () => {
    workspace.bytes.fill(0, seen, seen + SEEN_BYTES);
    kernels.hasClash(neutral, 1, sampleBytes, ALL_BITS, seen);
    for (let y = 0; y < rows; y++) {
      for (const window of windows) {
        const row = window(y, y);
        if (layout.kind === 'packed422') kernels.pickAlternate(row + Number(layout.lumaFirst), line, count, 1);
        if (kernels.hasClash(layout.kind === 'planar' ? row : line, count, sampleBytes, ALL_BITS, seen)) return true;
      }
    }
    return false;
  };
}
