import { withWorkspace, type Float64, type Pointer, type Workspace } from './workspace.js';

/** WASM takes a boolean as it is, and returns one as 0 or 1. */
type Flag = 0 | 1;

/** The exports of assembly/files, where each is described. */
export interface FileKernels {
  fileCrc32(source: Pointer, byteLength: number, tables: Pointer, earlier: number): number;
  copyFileBitRows(
    source: Pointer,
    sourceStride: number,
    target: Pointer,
    targetStride: number,
    usedBytes: number,
    height: number,
    reverse: boolean,
  ): void;
  expandFileSamples(
    source: Pointer,
    sourceStride: number,
    target: Pointer,
    width: number,
    height: number,
    depth: number,
    scale: number,
  ): void;
  packFileBits(
    source: Pointer,
    target: Pointer,
    targetStride: number,
    width: number,
    height: number,
    msbFirst: boolean,
  ): void;
  unfilterPngRows(
    source: Pointer,
    target: Pointer,
    zeroRow: Pointer,
    rowBytes: number,
    height: number,
    pixelBytes: number,
  ): Flag;
  filterPngRows(
    source: Pointer,
    target: Pointer,
    zeroRow: Pointer,
    rowBytes: number,
    height: number,
    pixelBytes: number,
  ): void;
  filterPngBitRows(source: Pointer, target: Pointer, rowBytes: number, height: number): void;
  copyFilePixels(
    source: Pointer,
    sourceStepX: number,
    sourceStepY: number,
    target: Pointer,
    targetStepX: number,
    targetStepY: number,
    width: number,
    height: number,
    pixelBytes: number,
  ): void;
  applyFilePalette(indices: Pointer, target: Pointer, count: number, palette: Pointer, pixelBytes: number): number;
  applyFileColorKey(
    source: Pointer,
    target: Pointer,
    count: number,
    key: Pointer,
    pixelBytes: number,
    sampleBytes: number,
  ): void;
  blendFileRectangle(source: Pointer, target: Pointer, targetStride: number, width: number, height: number): void;
  unpackBmpFields(
    source: Pointer,
    sourceStride: number,
    sourceStep: number,
    target: Pointer,
    targetStep: number,
    width: number,
    height: number,
    mask: number,
  ): number;
  removeFileInks(source: Pointer, target: Pointer, count: number, samples: number): void;
  fileAdler32(source: Pointer, end: Pointer): number;
  findDeflateRuns(source: Pointer, end: Pointer, runs: Pointer, counts: Pointer): number;
  writeDeflateBlock(source: Pointer, runs: Pointer, lengths: Pointer, codes: Pointer, target: Pointer): number;
  decodeBmpRuns(source: Pointer, end: Pointer, target: Pointer, width: number, height: number, depth: number): Flag;
  swapFileBytes(data: Pointer, byteLength: number, sampleBytes: number): void;
  scalePnmSamples(data: Pointer, count: number, sampleBytes: number, maxValue: number): number;
  parsePnmSamples(
    source: Pointer,
    byteLength: number,
    target: Pointer,
    count: number,
    maxValue: number,
    singleDigits: boolean,
    stoppedAt: Pointer,
  ): number;
  quantizeFileFloats(source: Pointer, target: Pointer, count: number, sampleBytes: number): Float64;
  measureFileNumbers(source: Pointer, count: number, sampleBytes: number, kind: number, range: Pointer): Flag;
  expandFileTruths(bytes: Pointer, count: number): void;
  narrowFileNumbers(
    source: Pointer,
    count: number,
    sampleBytes: number,
    kind: number,
    target: Pointer,
    targetBytes: number,
  ): void;
  invertFileSamples(data: Pointer, count: number, pixelBytes: number, sampleBytes: number): void;
  applyFileProfile(
    pixels: Pointer,
    count: number,
    pixelBytes: number,
    sampleBytes: number,
    channels: number,
    curves: Pointer,
    matrix: Pointer,
    codes: Pointer,
  ): void;
  decodeTiffLzw(source: Pointer, byteLength: number, target: Pointer, capacity: number, starts: Pointer): number;
  decodeTiffPackBits(source: Pointer, byteLength: number, target: Pointer, capacity: number): number;
  undoTiffPredictor(data: Pointer, rowBytes: number, height: number, stepBytes: number, sampleBytes: number): void;
  unpackTiffSamples(source: Pointer, target: Pointer, rowSamples: number, height: number, depth: number): void;
  convertTiffYcbcr(
    source: Pointer,
    target: Pointer,
    width: number,
    height: number,
    unitWidth: number,
    unitHeight: number,
    matrix: Pointer,
  ): void;
}

export type FileWorkspace = Workspace<FileKernels>;

export function withFileKernels<Result>(job: (workspace: FileWorkspace) => Result): Promise<Result> {
  return withWorkspace(job);
}
