import type { Size } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { Plan } from '../plan.js';
import type { RowShape } from '../rows.js';

/** The first pixel of a zone, and the one after its last. In a tiny picture, zones share pixels. */
function zoneSpan(zone: number, zones: number, length: number): [start: number, end: number] {
  const start = Math.min(Math.round((zone * length) / zones), length - 1);
  return [start, Math.max(Math.round(((zone + 1) * length) / zones), start + 1)];
}

/**
 * Returns a function that gives each zone's mean sample, in reading order, from at most `mostRows` of its rows. It
 * measures the largest of three lines `lineBytes` apart, so with 0 it measures one line.
 */
export function zoneMeans(
  { workspace, kernels }: Plan,
  picture: RowShape,
  zones: Size,
  mostRows: number,
): (read: (y: number) => Pointer, lineBytes: number) => number[] {
  const spans = Array.from({ length: zones.width }, (_, x) => zoneSpan(x, zones.width, picture.width));
  const columns = workspace.put(Uint32Array.from(spans.flat()));
  const sums = workspace.allocate(8 * zones.width);
  return (read, lineBytes) => {
    const totals = new Float64Array(workspace.bytes.buffer, sums, zones.width);
    const means: number[] = [];
    for (let zoneY = 0; zoneY < zones.height; zoneY++) {
      const [top, bottom] = zoneSpan(zoneY, zones.height, picture.height);
      const rows = Math.min(bottom - top, mostRows);
      totals.fill(0);
      for (let i = 0; i < rows; i++) {
        const y = top + Math.floor(((i + 0.5) * (bottom - top)) / rows);
        kernels.addZoneBrightness(read(y), lineBytes, picture.sampleBytes, columns, zones.width, sums);
      }
      spans.forEach(([left, right], x) => means.push(totals[x] / rows / (right - left)));
    }
    return means;
  };
}
