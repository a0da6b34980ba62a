import { colorSteps } from './color/steps.js';
import type { Frame } from './frame.js';
import { pixelAspectOf } from './geometry/fit.js';
import { keystoneQuad } from './geometry/keystone.js';
import { oriented } from './geometry/orient.js';
import { toMirrors } from './geometry/to-mirrors.js';
import { degammaCurve } from './light/curves.js';
import { boosted } from './light/labb.js';
import { keepsCodes, toLevels } from './light/to-levels.js';
import { resolveOptions, type ConvertOptions, type ResolvedOptions } from './options.js';
import type { StageJob, Plan } from './plan.js';
import type { PlaneLayout } from './planes.js';
import type { Rows } from './rows.js';
import { planeWriter } from './slice.js';
import { scaledField } from './source/deinterlace.js';
import { usedBits } from './source/packed.js';
import { unpack } from './source/unpack.js';

export type Chain = (job: StageJob, data: Uint8Array) => void;

/** Resolves options, and also refuses values that only the stages can tell are impossible. */
export function resolveChainOptions(given: ConvertOptions): ResolvedOptions {
  const options = resolveOptions(given);
  keystoneQuad(options);
  degammaCurve(options);
  colorSteps(options);
  return options;
}

export function blankWarning(depth: number, bits: number, isInverted = false): string {
  const cure =
    bits === 1
      ? 'It holds only 0 and 1: set `depth` to 1 to take it as a mask, or scale it to the full range.'
      : `Pattern mode keeps the top ${depth === 1 ? 'bit' : `${depth} bits`} of each value (of its luma, for mono ` +
        'from colour). Scale the values to the full range, raise `depth`, or choose a `dither`.';
  return `Every mirror is ${isInverted ? 'on once inverted' : 'off'}, though the picture is not black. ${cure}`;
}

/** The bits that a picture uses if all lie below the top `depth`, and it is no mask; else 0. */
function droppedBits(plan: Plan, stored: Rows): number {
  const { depth } = plan.options;
  const dropped = 2 ** (8 * stored.sampleBytes - depth) - 1;
  const bits = usedBits(plan, stored, dropped);
  return bits > dropped || (bits === 1 && depth === 1) ? 0 : bits;
}

/** Builds the stages that the options ask for, for frames of the same size and format as this one. */
export function buildChain(plan: Plan, layout: PlaneLayout, frame: Frame, showsField: boolean): Chain {
  const { options } = plan;
  const isPattern = options.mode === 'pattern';
  const keepsTopBits = isPattern && options.dither === 'none' && keepsCodes(options);
  const { codes, stored } = unpack(plan, frame, {
    keepsTopBits,
    isMono: options.color === 'mono' && colorSteps(options).length === 0,
  });
  let picture = oriented(plan, showsField ? scaledField(plan, codes) : codes);
  if (options.labb > 0) picture = boosted(plan, picture);
  const levels = toLevels(plan, toMirrors(plan, picture, pixelAspectOf(options, frame)));
  const writePlanes = planeWriter(plan, levels, layout);

  return (job, data) => {
    plan.start(job);
    const isLit = writePlanes(data);
    let bits = 0;
    if (options.invert) bits = keepsTopBits ? droppedBits(plan, stored) : 0;
    else if (isPattern && !isLit) bits = usedBits(plan, stored, 1);
    if (bits !== 0) job.notices.push(blankWarning(options.depth, bits, options.invert));
  };
}
