import { createEngine } from '../pipeline/engine.js';
import type { Eye, Field } from '../pipeline/frame.js';
import type { ResolvedOptions } from '../pipeline/options.js';
import type { FrameReport } from '../pipeline/planes.js';
import type { OwnedFrame } from './frame-transfer.js';
import { errorReply, type Handler } from './threads.js';

export interface FrameJob {
  readonly frame: OwnedFrame;
  readonly index?: number;
  readonly field?: Field;
  readonly eye?: Eye;
  readonly into?: Uint8Array<ArrayBuffer>;
}

export interface FramePlanes {
  readonly data: Uint8Array<ArrayBuffer>;
  readonly report: FrameReport;
  /** The frame's buffer, sent back to carry another. */
  readonly spent: ArrayBuffer;
}

/** Null asks only whether the worker has started, and is answered with null. */
export type FrameTask = FrameJob | null;
export type FrameOutput = FramePlanes | null;

/** Leaves out the planes, whose many views are cheaper to make again than to clone. */
export function reportOf({ index, ledDrive, notices, field, eye, scene, clippedShare }: FrameReport): FrameReport {
  return {
    index,
    ledDrive,
    notices,
    ...(field && { field }),
    ...(eye && { eye }),
    ...(clippedShare !== undefined && { clippedShare }),
    ...(scene && { scene }),
  };
}

/** The worker's side of a pool. */
export function createFrameHandler(options: ResolvedOptions): Handler<FrameTask, FrameOutput> {
  let starting: ReturnType<typeof createEngine> | undefined;
  return async (task) => {
    try {
      const engine = await (starting ??= createEngine(options));
      if (task === null) return { value: null, transfer: [] };
      const { frame, ...settings } = task;
      const result = engine.convert(frame, settings);
      const data = result.data as Uint8Array<ArrayBuffer>;
      const spent = frame.data.buffer;
      return { value: { data, report: reportOf(result), spent }, transfer: [data.buffer, spent] };
    } catch (error) {
      return errorReply(error);
    }
  };
}
