import type { Float32, Pointer, Workspace } from './workspace.js';

/** The exports of assembly/patterns that draw patterns. */
export interface DrawKernels {
  patternBelow(
    target: Pointer,
    width: number,
    height: number,
    x: Pointer,
    y: Pointer,
    limit: number,
    invert: boolean,
  ): void;
  patternRandom(
    target: Pointer,
    width: number,
    height: number,
    x: Pointer,
    y: Pointer,
    limit: number,
    invert: boolean,
    seed: number,
    mask: number,
  ): void;
  patternCosine(target: Pointer, width: number, height: number, x: Pointer, y: Pointer, bits: number): void;
  patternStretchLevels(levels: Pointer, count: number, depth: number): void;
}

/** The exports of assembly/patterns that decode captures. */
export interface DecodeKernels {
  captureToLight(
    target: Pointer,
    source: Pointer,
    width: number,
    height: number,
    stride: number,
    pixelBytes: number,
    sampleBytes: number,
    first: number,
    second: number,
    third: number,
  ): number;
  capture565ToLight(
    target: Pointer,
    source: Pointer,
    width: number,
    height: number,
    stride: number,
    red: Float32,
    green: Float32,
    blue: Float32,
  ): void;
  codeReferences(white: Pointer, black: Pointer, bytes: number): void;
  codeAddBit(
    codes: Pointer,
    weakest: Pointer,
    strongest: Pointer,
    light: Pointer,
    against: Pointer,
    bytes: number,
    gain: Float32,
    isGray: boolean,
  ): void;
  codeFinish(codes: Pointer, bytes: number, cell: number, length: number): void;
  phaseAddStep(sines: Pointer, cosines: Pointer, light: Pointer, bytes: number, sine: Float32, cosine: Float32): void;
  phaseFinishWave(sines: Pointer, cosines: Pointer, weakest: Pointer, bytes: number, steps: number): void;
  phaseUnwrap(
    target: Pointer,
    waves: Pointer,
    waveCount: number,
    bytes: number,
    ladder: Pointer,
    rungs: number,
    low: Float32,
    high: Float32,
    tolerance: Float32,
  ): void;
  decodedFromRotated(
    xs: Pointer,
    ys: Pointer,
    bytes: number,
    columns: Float32,
    rows: Float32,
    evenRowsShifted: boolean,
    whole: boolean,
    margin: Float32,
  ): void;
  decodedMask(
    valid: Pointer,
    xs: Pointer,
    ys: Pointer,
    pixels: number,
    contrasts: Pointer,
    minContrast: Float32,
    bitContrasts: Pointer,
    minBitContrast: Float32,
    counts: Pointer,
  ): void;
  decodedToPicture(target: Pointer, xs: Pointer, ys: Pointer, bytes: number, xScale: Float32, yScale: Float32): void;
}

export type DecodeWorkspace = Workspace<DecodeKernels>;
