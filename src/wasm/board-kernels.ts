import type { PipelineKernels } from './pipeline-kernels.js';
import type { Pointer, Workspace } from './workspace.js';

/** The exports of assembly/boards. */
export interface BoardKernels {
  boardGatherBinary(rows: Pointer, step: number, count: number, target: Pointer): number;
  boardGatherTopBits(rows: Pointer, step: number, count: number, target: Pointer): void;
  boardInterleave(first: Pointer, step: number, width: number, target: Pointer): void;
  boardCopyPlane(
    source: Pointer,
    sourceStride: number,
    target: Pointer,
    targetStride: number,
    width: number,
    height: number,
    isLsbFirst: boolean,
    mirror: boolean,
    invert: boolean,
  ): void;
  boardFirstUnlikeRow(rows: Pointer, rowBytes: number, height: number, period: number): number;
  boardFirstMixedRow(plane: Pointer, width: number, height: number): number;
  boardMergePlanes(planes: Pointer, width: number, height: number, scratch: Pointer, image: Pointer): void;
  boardReorderChannels(source: Pointer, target: Pointer, pixels: number, toStored: boolean): void;
  boardExtractLevels(source: Pointer, step: number, pixels: number, tables: Pointer, target: Pointer): void;
  boardEncodeRle(
    image: Pointer,
    stride: number,
    width: number,
    height: number,
    target: Pointer,
    markLastRow: boolean,
  ): number;
  boardEncodeErle(image: Pointer, stride: number, width: number, height: number, target: Pointer): number;
  boardDecodeRuns(
    data: Pointer,
    length: number,
    isEnhanced: boolean,
    image: Pointer,
    width: number,
    height: number,
    report: Pointer,
  ): number;
}

export type BoardWorkspace = Workspace<BoardKernels & Pick<PipelineKernels, 'orSamples' | 'hasClash' | 'expandMask'>>;
