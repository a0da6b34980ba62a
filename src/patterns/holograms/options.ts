import { choice, list, real, type OptionsOf } from '../../common/option-table.js';
import { GEOMETRY_OPTIONS, OUTPUT_OPTIONS } from '../../pipeline/option-definitions.js';

export const METHOD_OPTIONS = {
  method: choice(['lee', 'superpixel'], "Lee's fringes, or blocks of 4 x 4 mirrors (default: lee)"),
  carrier: list(real(-0.5, 0.5, ''), 2, 'CX,CY', 'lee: cycles per mirror pitch, across and down (default: 0.19,0.117)'),
};

export const MODE_OPTIONS = {
  waist: real(1, 1e6, "a mode's waist radius in mirror pitches (default: a sixth of the array's shorter side)"),
  center: list(real(0, 32768, ''), 2, 'COLUMN,ROW', "where a mode's axis meets the array (default: its middle)"),
};

export const HOLOGRAM_OPTIONS = {
  device: OUTPUT_OPTIONS.device,
  diamondShift: GEOMETRY_OPTIONS.diamondShift,
  bitOrder: OUTPUT_OPTIONS.bitOrder,
  rowAlign: OUTPUT_OPTIONS.rowAlign,
  ...METHOD_OPTIONS,
  ...MODE_OPTIONS,
};

/** The options of `createHologramEngine`. Only `device` is required. */
export type HologramOptions = OptionsOf<typeof HOLOGRAM_OPTIONS> & { device: string };

/** How a hologram was made. A manifest has it as `hologram`. */
export interface HologramDescription {
  readonly method: 'lee' | 'superpixel';
  /** Cycles per mirror pitch, across and down. The field lies at minus this in the mirrors' Fourier transform. */
  readonly carrier: readonly [number, number];
}
