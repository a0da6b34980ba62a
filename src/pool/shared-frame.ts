// The caller's side of a frame that workers read, and planes that they write, in shared memory.
import { invalidOption } from '../common/option-table.js';
import { isInSharedMemory } from '../common/shared-memory.js';
import { frameBytes, type Frame } from '../pipeline/frame.js';
import { planesByteLength, type FrameReport, type PlaneLayout } from '../pipeline/planes.js';
import type { FrameOutput } from './frame-handler.js';
import { withData } from './frame-transfer.js';
import { openReply, type Reply } from './threads.js';

/** Stands for the answer of a worker that did not finish the frame's last band. */
const NO_REPORT = new Error('No worker reported the frame.');

/** A page that is not cross-origin isolated has no shared memory. */
export function hasSharedMemory(): boolean {
  return typeof SharedArrayBuffer === 'function';
}

/** The frame as it is sent to workers, and the buffer for its planes. Throws unless both are in shared memory. */
export function checkShared(
  frame: Frame,
  into: Uint8Array | undefined,
  layout: PlaneLayout,
): { frame: Frame; into: Uint8Array } {
  const cure = (byteLength: number): string =>
    `Make it once with new Uint8Array(new SharedArrayBuffer(${byteLength})), or leave out \`shared\`.`;
  if (!isInSharedMemory(frame.data)) {
    throw invalidOption(
      `With \`shared\`, the frame's data must be on a SharedArrayBuffer. ${cure(frame.data.byteLength)}`,
    );
  }
  if (!into || !isInSharedMemory(into)) {
    throw invalidOption(
      `With \`shared\`, the planes need an \`into\` on a SharedArrayBuffer. ${cure(planesByteLength(layout))}`,
    );
  }
  return { frame: withData(frame, frameBytes(frame), frame.stride), into };
}

/**
 * Resolves as soon as a worker reports the frame, since any that has yet to start will find no band left. It fails
 * only once all have answered, so that none is still writing.
 */
export async function firstReport(replies: readonly Promise<Reply<FrameOutput>>[]): Promise<FrameReport> {
  const reports = replies.map(async (reply) => openReply(await reply)?.report ?? Promise.reject(NO_REPORT));
  try {
    return await Promise.any(reports);
  } catch (failure) {
    throw (failure as AggregateError).errors.find((error) => error !== NO_REPORT) ?? NO_REPORT;
  }
}
