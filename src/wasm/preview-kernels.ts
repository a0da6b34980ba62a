import type { Float32, Pointer } from './workspace.js';

/** The exports of assembly/preview. */
export interface PreviewKernels {
  previewLightRow(
    red: Pointer,
    green: Pointer,
    blue: Pointer,
    stepBytes: number,
    isFloat: boolean,
    colors: Pointer,
    light: Pointer,
    count: number,
  ): void;
  previewFillRow(light: Pointer, gray: Float32, count: number): void;
  previewStampRow(
    mirrors: Pointer,
    count: number,
    coverage: Pointer,
    span: number,
    weight: Float32,
    pixels: Pointer,
  ): void;
  previewShrinkRow(light: Pointer, count: number, newCount: number): void;
  previewEncodeRow(
    light: Pointer,
    count: number,
    codes: Pointer,
    lastCode: Float32,
    pixels: Pointer,
    pixelBytes: number,
  ): void;
}

/** A mirror or a pixel in a row of light. */
export const LIGHT_BYTES = 16;
