import type { Float32, Float64, Pointer } from './workspace.js';

/** The exports of assembly/pipeline, where each is described. */
// prettier-ignore
export interface PipelineKernels {
  widenToDeep(source: Pointer, target: Pointer, count: number): void;
  narrowToBytes(source: Pointer, target: Pointer, count: number, bias: number, shift: number): void;
  scaleSamples(source: Pointer, target: Pointer, count: number, multiplier: number, shift: number, limit: number): void;
  invertCodes(source: Pointer, target: Pointer, count: number, sampleBytes: number): void;
  stretchCodes(source: Pointer, target: Pointer, count: number, sampleBytes: number,
    black: number, extraGain: number): void;
  averageCodes(first: Pointer, second: Pointer, target: Pointer, count: number, sampleBytes: number): void;
  expandMask(source: Pointer, target: Pointer, count: number, sampleBytes: number): void;
  orSamples(source: Pointer, count: number, sampleBytes: number): number;

  markAbove(source: Pointer, target: Pointer, count: number, sampleBytes: number, limit: number, white: number): void;
  orLines(source: Pointer, lineBytes: number, target: Pointer, byteCount: number): void;
  hasColor(source: Pointer, lineBytes: number, byteCount: number): number;
  gatherBits(source: Pointer, byteCount: number, sampleBytes: number, depth: number, sums: Pointer): void;
  gatherPlaneBits(planes: Pointer, planeBytes: number, byteCount: number, depth: number, sums: Pointer): void;
  hasClash(source: Pointer, count: number, sampleBytes: number, droppedBits: number, seen: Pointer): number;

  deinterleave(source: Pointer, stepBytes: number, mask: Pointer,
    target: Pointer, lineBytes: number, byteCount: number): void;
  interleaveRgb(source: Pointer, lineBytes: number, target: Pointer, width: number): void;
  layOverBlack(line: Pointer, alpha: Pointer, width: number, sampleBytes: number): void;
  unpackRgb565(source: Pointer, target: Pointer, lineBytes: number, width: number): void;
  mixLuma(source: Pointer, lineBytes: number, target: Pointer, width: number, sampleBytes: number): void;
  blendChroma(upper: Pointer, lower: Pointer, crOffset: number, lowerEighths: number,
    target: Pointer, count: number, sampleBytes: number): void;
  ycbcrToRgb(luma: Pointer, lumaBytes: number, pairs: Pointer, siting: number, coefficients: Pointer,
    target: Pointer, lineBytes: number, width: number, sampleBytes: number): void;
  unpack422(source: Pointer, lumaFirst: number, coefficients: Pointer,
    target: Pointer, lineBytes: number, width: number): void;
  unpack422Luma(luma: Pointer, coefficients: Pointer, target: Pointer, width: number): void;
  deepenTenBits(source: Pointer, target: Pointer, count: number): void;
  mixYcbcrLines(luma: Pointer, cb: Pointer, cr: Pointer, weights: Pointer,
    target: Pointer, lineBytes: number, width: number, sampleBytes: number): void;

  reverseLine(source: Pointer, target: Pointer, width: number, sampleBytes: number): void;
  transposeColumns(source: Pointer, sourceStride: number, target: Pointer, targetStride: number, height: number): void;
  pickAlternate(source: Pointer, target: Pointer, count: number, sampleBytes: number): void;
  resampleAcrossWindows: AcrossKernel;
  resampleAcrossRuns: AcrossKernel;
  resampleDown(taps: Pointer, pairs: number, sums: Pointer, target: Pointer, count: number, sampleBytes: number): void;
  zipLines(first: Pointer, second: Pointer, target: Pointer, count: number, sampleBytes: number): void;
  weighPairs(source: Pointer, taps: Pointer, pairs: number, target: Pointer, count: number, sampleBytes: number): void;
  turnEightLines(source: Pointer, stride: number, target: Pointer, count: number): void;
  resampleEightLines(turned: Pointer, table: Pointer, pairs: number,
    target: Pointer, stride: number, count: number): void;
  clampCodes(source: Pointer, target: Pointer, count: number, sampleBytes: number): void;
  locateAimRow(model: Pointer, degree: number, x: Float64, y: Float64, width: number, height: number,
    sampleBytes: number, rowBytes: number, offsets: Pointer, count: number): void;
  gatherSamples(source: Pointer, offsets: Pointer, target: Pointer, count: number, sampleBytes: number): void;
  interleaveForWarp(source: Pointer, lineBytes: number, target: Pointer, width: number, sampleBytes: number): void;
  locateWarpRow(u: Float32, v: Float32, w: Float32, du: Float32, dv: Float32, dw: Float32, width: number, height: number,
    pixelBytes: number, rowBytes: number, isNearest: number, points: Pointer, count: number): void;
  gatherWarpRow(source: Pointer, below: Pointer, sampleBytes: number, points: Pointer,
    target: Pointer, lineBytes: number, count: number): void;

  addZoneBrightness(row: Pointer, lineBytes: number, sampleBytes: number,
    spans: Pointer, zones: number, sums: Pointer): void;
  addPulls(row: Pointer, lineBytes: number, sampleBytes: number, rowsApart: number, reach: number,
    columns: Pointer, count: number, first: number, scale: number, nodes: Pointer): void;
  blurZones(source: Pointer, target: Pointer, zones: number, length: number, step: number): void;
  spreadBoosts(upper: Pointer, lower: Pointer, down_q15: number, places: Pointer, cells: number, curves: Pointer): void;
  boostRow(source: Pointer, lineBytes: number, sampleBytes: number, curves: Pointer, first: number, scale: number,
    target: Pointer, width: number): void;
  buildPairTable(table: Pointer, pairs: Pointer): void;
  lookUpBytes(source: Pointer, pairs: Pointer, target: Pointer, count: number): void;
  lookUpDeep(source: Pointer, table: Pointer, target: Pointer, count: number): void;
  applyColorMatrix: ColorKernel;
  adjustSevenColors: ColorKernel;
  mixLuminance: ColorKernel;
  toneMapRow(source: Pointer, sourceLine: number, sampleBytes: number, table: Pointer, settings: Pointer,
    lowest: Float32, isHlg: number, target: Pointer, targetLine: number, width: number): void;
  findRowMaxima(row: Pointer, lineBytes: number, channels: number, width: number, sampleBytes: number,
    maxima: Pointer, channelBytes: number): void;
  findPeak(source: Pointer, rowBytes: number, width: number, height: number, sampleBytes: number,
    allowed: number, maxima: Pointer, histogram: Pointer): number;

  buildBlueNoise(falloff: Pointer, energy: Pointer, mask: Pointer): void;
  evenLightRow(light: Pointer, intensities: Pointer, target: Pointer, width: number, lineBytes: number, channels: number, white: Float32, isCoherent: boolean): number;
  moveThresholds(mask: Pointer, flip: number, offset: number, target: Pointer, count: number): void;
  thresholdLine(source: Pointer, thresholds: Pointer, target: Pointer, width: number): void;
  lookUpAndThreshold(source: Pointer, pairs: Pointer, thresholds: Pointer, target: Pointer, width: number): void;
  jitterLine(source: Pointer, shares_q15: Pointer, target: Pointer, width: number): void;
  diffuseEightRows(rows: Pointer, rowBytes: number, weights: Pointer, errors: Pointer, width: number): void;
  sliceRow(source: Pointer, lineBytes: number, channels: number, width: number, isMsbFirst: number,
    tailMask: Pointer, target: Pointer, planeBytes: number): void;
  sliceTopBits(source: Pointer, lineBytes: number, channels: number, width: number, isMsbFirst: number,
    tailMask: Pointer, target: Pointer, planeBytes: number): void;
  sliceRgbRow(source: Pointer, width: number, isMsbFirst: number,
    tailMask: Pointer, target: Pointer, planeBytes: number): void;
  unsliceLine(source: Pointer, planeBytes: number, width: number, isMsbFirst: number, target: Pointer): void;
}

// prettier-ignore
export type AcrossKernel = (source: Pointer, sourceLine: number, sampleBytes: number, channels: number,
  table: Pointer, weightVectors: number, target: Pointer, targetLine: number, count: number) => void;

// prettier-ignore
export type ColorKernel = (source: Pointer, sourceLine: number, table: Pointer,
  target: Pointer, targetLine: number, width: number) => void;
