// The short way from binary patterns with a byte per mirror to an image. It gives the pixels that the engine's planes
// would, but reads each byte once and makes no planes.
import { SEEN_BYTES } from '../../pipeline/loss/survey.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';
import type { Pointer } from '../../wasm/workspace.js';

export interface BytePattern {
  readonly bytes: Uint8Array;
  /** Gets the OR of the bytes, or of enough of them to show that a mirror is on, and whether greys were cut. */
  readonly report: (seenBits: number, hasGreys: boolean) => void;
}

/** Eight of these stay in the second-level cache between the copy and the kernel. */
const CHUNK_PIXELS = 65536;
/** Not a power of two, so that the eight do not compete for the same cache lines. */
const CHUNK_STRIDE = CHUNK_PIXELS + 192;
/** A large array tends to start this far into a cache line, and a copy is a fifth faster between like offsets. */
const LINE_OFFSET = 16;
/** The gathering kernels read whole steps of this many bytes. */
const GATHER_BYTES = 64;
const ON_BIT = 0x80;

/** `patterns` are by plane, with gaps for the spare ones. */
export function mergeBytes(
  workspace: BoardWorkspace,
  patterns: readonly (BytePattern | undefined)[],
  pixelCount: number,
): Pointer {
  const { kernels } = workspace;
  const staging = workspace.allocate(8 * CHUNK_STRIDE) + LINE_OFFSET;
  const channels = workspace.allocate(3 * CHUNK_STRIDE);
  const pixels = workspace.allocate(3 * pixelCount);
  const seenBits = patterns.map(() => 0);
  const seenValues = patterns.map(() => workspace.allocateZeroed(SEEN_BYTES));
  const hasGreys = patterns.map(() => false);
  // Bytes of 0 and 255 lose nothing. The first other value starts the work again, with a search for lost greys.
  let seeksGreys = false;

  /** A pattern counts as a mask of 0s and 1s until a larger value comes. False if that makes earlier chunks wrong. */
  const stage = (plane: number, start: number, count: number): boolean => {
    const target = staging + (plane % 8) * CHUNK_STRIDE;
    const bytes = patterns[plane]?.bytes;
    if (bytes) workspace.bytes.set(bytes.subarray(start, start + count), target);
    if (!bytes || count % GATHER_BYTES > 0)
      workspace.bytes.fill(0, target + (bytes ? count : 0), target + count + GATHER_BYTES);
    // Values 0 and 1 clash as well, so a mask of them is not searched to its end.
    if (bytes && seeksGreys) hasGreys[plane] ||= kernels.hasClash(target, count, 1, 7, seenValues[plane]) !== 0;
    if (!bytes || seenBits[plane] & ON_BIT) return true;
    const wasMask = seenBits[plane] === 1;
    seenBits[plane] |= kernels.orSamples(target, count, 1);
    if (seenBits[plane] === 1) kernels.expandMask(target, target, count, 1);
    return !wasMask || seenBits[plane] === 1;
  };

  for (let start = 0; start < pixelCount;) {
    const count = Math.min(CHUNK_PIXELS, pixelCount - start);
    let isSound = true;
    let hasOtherValues = false;
    for (let byte = 0; byte < 3; byte++) {
      for (let bit = 0; bit < 8; bit++) isSound = stage(8 * (2 - byte) + bit, start, count) && isSound;
      const channel = channels + byte * CHUNK_STRIDE;
      if (seeksGreys) kernels.boardGatherTopBits(staging, CHUNK_STRIDE, count, channel);
      else if (!kernels.boardGatherBinary(staging, CHUNK_STRIDE, count, channel)) hasOtherValues = true;
    }
    if (hasOtherValues) {
      seeksGreys = true;
      isSound = false;
    }
    kernels.boardInterleave(channels, CHUNK_STRIDE, count, pixels + 3 * start);
    start = isSound ? start + count : 0;
  }
  patterns.forEach((pattern, plane) => pattern?.report(seenBits[plane], hasGreys[plane]));
  return pixels;
}
