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
// prettier-ignore
export interface DecodeKernels {
  captureToLight(target: Pointer, targetBytes: number, source: Pointer, width: number, gain: Float32,
    pixelBytes: number, sampleBytes: number, first: number, second: number, third: number): void;
  capture565ToLight(target: Pointer, targetBytes: number, source: Pointer, width: number,
    red: Float32, green: Float32, blue: Float32): void;
  captureMedianPeak(samples: Pointer, bytes: number, across: number, down: number): number;

  codeMarkLit(lit: Pointer, bright: Pointer, dark: Pointer, count: number, contrast: number, sampleBytes: number): void;
  codeMidLevel(white: Pointer, black: Pointer, count: number, sampleBytes: number): void;
  codeAddBits(blocks: Pointer, light: Pointer, lightStep: number, against: Pointer, againstStep: number,
    lowest: number, bits: number, count: number, contrast: number, flagsEach: boolean, sampleBytes: number): void;
  codeFinish(target: Pointer, low: Pointer, high: Pointer, count: number, bits: number, isGray: boolean,
    keepsEdges: boolean, cell: number, length: number): void;

  phaseAddSteps(sines: Pointer, cosines: Pointer, captures: Pointer, captureBytes: number, sampleBytes: number,
    count: number, weights: Pointer, steps: number, isFirst: boolean): void;
  phaseFinishWave(sines: Pointer, cosines: Pointer, lit: Pointer, count: number, least: Float32): void;
  phaseUnwrap(target: Pointer, waves: Pointer, waveCount: number, bytes: number, ladder: Pointer, rungs: number,
    low: Float32, high: Float32, tolerance: Float32): void;

  decodedFromRotated(xs: Pointer, ys: Pointer, bytes: number, columns: Float32, rows: Float32,
    evenRowsShifted: boolean, whole: boolean, margin: Float32): void;
  decodedMask(valid: Pointer, xs: Pointer, ys: Pointer, lit: Pointer, pixels: number, counts: Pointer): void;
  decodedToPicture(target: Pointer, xs: Pointer, ys: Pointer, bytes: number, xScale: Float32, yScale: Float32): void;
}

export type DecodeWorkspace = Workspace<DecodeKernels>;
