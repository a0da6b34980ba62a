import { choice, flag, real, type OptionsOf } from '../../common/option-table.js';
import { deviceOption } from '../../devices/devices.js';

export const DECODE_DEFAULTS = {
  channel: 'mean',
  minContrast: 0.04,
  minBitContrast: 0.02,
  maxPhaseError: 0.25,
  keepEdges: false,
  checkOrder: true,
} as const;

export const DECODE_OPTIONS = {
  channel: choice(['mean', 'red', 'green', 'blue'], 'what to read of a colour capture (default: mean)'),
  minContrast: real(0, 1, "the least difference between lit and unlit, of the camera's range (default: 0.04)"),
  minBitContrast: real(0, 1, 'codes: the same for the faintest bit (default: 0.02)'),
  keepEdges: flag('codes: keep a pixel whose faint bit would move it by only one cell (default: off)'),
  maxPhaseError: real(0.01, 0.5, 'phase: how far two waves may disagree, in periods of the finer (default: 0.25)'),
  checkOrder: flag('refuse captures that seem to be in another order than the patterns (default: on)'),
};

/** What a set of another tool's images cannot say of itself. */
export const IMAGE_SET_OPTIONS = {
  device: { ...deviceOption, help: "another tool's patterns: the DMD that showed them (default: a square array)" },
};

/** The options of `decodeCaptures`. */
export type DecodeOptions = OptionsOf<typeof DECODE_OPTIONS & typeof IMAGE_SET_OPTIONS>;
export type DecodeSettings = { readonly [Name in keyof typeof DECODE_OPTIONS]-?: NonNullable<DecodeOptions[Name]> };
