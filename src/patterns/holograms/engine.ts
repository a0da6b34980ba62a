import { checkOptions, integer, invalidOption } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { resolveOptions, type ConvertOptions, type ResolvedOptions } from '../../pipeline/options.js';
import {
  planeLayout,
  planesByteLength,
  toResult,
  type ConvertResult,
  type PlaneLayout,
} from '../../pipeline/planes.js';
import { createFullWorkspace } from '../../wasm/full-workspace.js';
import { latticeOf } from '../generate/lattice.js';
import { checkedPeak, placeField, type ComplexField, type PolarField } from './fields.js';
import { drawLee, leeCarrier } from './lee.js';
import { beamOf, placeMode } from './modes.js';
import { HOLOGRAM_OPTIONS, type HologramDescription, type HologramOptions } from './options.js';
import { drawSuperpixels, superpixelCarrier, superpixelTable } from './superpixel.js';
import type { HologramWorkspace } from './surface.js';

/** The light that a hologram is to make: values for each mirror, or a mode's name, such as `lg:0,2` or `hg:2,1`. */
export type HologramField = ComplexField | PolarField | string;

/** Turns fields into holograms on the calling thread. */
export interface HologramEngine {
  /** The conversion that the planes count as the result of: pattern mode, one plane. */
  readonly options: ResolvedOptions;
  /** The layout of every result. */
  readonly layout: PlaneLayout;
  readonly hologram: HologramDescription;
  /** Each field is scaled to its own peak. */
  convert(
    field: HologramField,
    options?: {
      /** The result's place in the output. The default is 0. */
      readonly index?: number;
    },
  ): ConvertResult;
}

const FIELD_OPTIONS = { index: integer(0, Number.MAX_SAFE_INTEGER, '') };

/** Checks the options and starts an engine for binary holograms. It holds nothing that needs closing. */
export async function createHologramEngine(options: HologramOptions): Promise<HologramEngine> {
  const { method = 'lee', carrier: givenCarrier, waist, center, ...array } = checkOptions(HOLOGRAM_OPTIONS, options);
  if (method === 'superpixel' && givenCarrier) {
    throw invalidOption('The superpixel method has a fixed carrier. Leave `carrier` out, or use `method` lee.');
  }
  const resolved = resolveOptions({ ...array, mode: 'pattern', pixelShift: 'off' } as ConvertOptions);
  const layout = planeLayout(resolved);
  const { width, height, rowBytes, bitOrder } = layout;
  const lattice = latticeOf(getDevice(resolved.device), 'upright', resolved.diamondShift);
  const beam = beamOf({ width, height, lattice }, { waist, center });
  const carrier = method === 'lee' ? leeCarrier(givenCarrier) : superpixelCarrier(lattice);
  const table = method === 'superpixel' && superpixelTable(lattice);
  const workspace = await createFullWorkspace<HologramWorkspace['kernels']>();
  const surface = { workspace, width, height, lattice };

  return {
    options: resolved,
    layout,
    hologram: { method, carrier: [...carrier] },
    convert(given, fieldOptions = {}): ConvertResult {
      const { index = 0 } = checkOptions(FIELD_OPTIONS, fieldOptions);
      const notices: string[] = [];
      workspace.reset();
      const field = typeof given === 'string' ? placeMode(surface, beam, given, notices) : placeField(surface, given);
      const peak = checkedPeak(surface, field);
      const mirrors = workspace.allocate(width * height);
      if (table) drawSuperpixels(surface, field, table, mirrors);
      else drawLee(surface, field, peak, carrier, mirrors);
      const plane = workspace.allocate(planesByteLength(layout));
      workspace.kernels.packFileBits(mirrors, plane, rowBytes, width, height, bitOrder === 'msb');
      const data = workspace.take(plane, planesByteLength(layout));
      return toResult(layout, data, { index, ledDrive: [1, 1, 1], notices });
    },
  };
}
