import { createEngineParts, type EngineParts, type FrameOptions } from '../pipeline/engine.js';
import type { Eye, Field, Frame } from '../pipeline/frame.js';
import type { ResolvedOptions } from '../pipeline/options.js';
import type { FrameReport } from '../pipeline/planes.js';
import { convertBands, type Bands } from './bands.js';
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

/** Goes to every worker on a frame whose data and `into` are in shared memory. */
export interface BandsJob extends FrameOptions {
  readonly frame: Frame;
  readonly bands: Bands;
}

/** Null asks only whether the worker has started, and is answered with null. */
export type FrameTask = FrameJob | BandsJob | null;
/** Of the workers on one frame, the last to finish answers with its report, and the others with null. */
export type FrameOutput = FramePlanes | Pick<FramePlanes, 'report'> | null;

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
  let starting: Promise<EngineParts> | undefined;
  return async (task) => {
    try {
      const { engine, prepare, reportOn } = await (starting ??= createEngineParts(options));
      if (task === null) return { value: null, transfer: [] };
      if ('bands' in task) {
        const { frame, bands, ...settings } = task;
        const { chain, job, data } = prepare(frame, settings);
        return { value: convertBands(bands, chain, job, data) ? { report: reportOn(job) } : null, transfer: [] };
      }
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
