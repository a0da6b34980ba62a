import { COPY_WORD_BYTES, isInSharedMemory } from '../../common/shared-memory.js';
import { clamp } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { DataPlane } from '../pixel-formats.js';
import type { Plan } from '../plan.js';

/** Small enough to be still in cache when it is unpacked. */
const WINDOW_BYTES = 64 * 1024;

/** Gives the address of row `first`, with the rows up to `last`, at their stride behind it. */
export type RowWindow = (first: number, last: number) => Pointer;

/** Copies the caller's data into WASM memory a band at a time, as rows are asked for. A band has at least four. */
export function rowWindow(
  plan: Plan,
  { offset, rows, rowBytes, stride }: DataPlane,
  bandRows = Math.max(Math.floor(WINDOW_BYTES / stride), 4),
): RowWindow {
  const { workspace } = plan;
  const capacity = Math.min(bandRows, rows);
  const byteCount = (capacity - 1) * stride + rowBytes;
  const room = workspace.allocate(byteCount + COPY_WORD_BYTES);
  let band = room;
  let bytes: Uint8Array;
  let isShared = false;
  let top = -Infinity;
  plan.onStart((job) => {
    bytes = job.bytes;
    isShared = isInSharedMemory(bytes);
    top = -Infinity;
  });
  return (first, last) => {
    if (first < top || last >= top + capacity) {
      top = clamp(first < top ? last + 1 - capacity : first, 0, rows - capacity);
      const start = offset + top * stride;
      if (isShared) band = room + ((bytes.byteOffset + start) % COPY_WORD_BYTES);
      workspace.bytes.set(bytes.subarray(start, start + byteCount), band);
    }
    return band + (first - top) * stride;
  };
}
