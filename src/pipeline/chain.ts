import { colorSteps } from './color/steps.js';
import type { Frame } from './frame.js';
import { pixelAspectOf } from './geometry/fit.js';
import { keystoneQuad } from './geometry/keystone.js';
import { oriented } from './geometry/orient.js';
import { toMirrors } from './geometry/to-mirrors.js';
import { curveNotices } from './light/curve-sense.js';
import { degammaCurves } from './light/curves.js';
import { boosted } from './light/labb.js';
import { keepsCodes, toLevels } from './light/to-levels.js';
import { lostContent } from './loss/lost-content.js';
import { resolveOptions, type ConvertOptions, type ResolvedOptions } from './options.js';
import type { StageJob, Plan } from './plan.js';
import type { PlaneLayout } from './planes.js';
import { planeWriter } from './slice.js';
import { scaledField } from './source/deinterlace.js';
import { unpack } from './source/unpack.js';

export type Chain = (job: StageJob, data: Uint8Array) => void;

/** Resolves options, and also refuses values that only the stages can tell are impossible. */
export function resolveChainOptions(given: ConvertOptions): ResolvedOptions {
  const options = resolveOptions(given);
  keystoneQuad(options);
  degammaCurves(options);
  colorSteps(options);
  return options;
}

/** Builds the stages that the options ask for, for frames of the same size and format as this one. */
export function buildChain(plan: Plan, layout: PlaneLayout, frame: Frame, showsField: boolean): Chain {
  const { options } = plan;
  const isPattern = options.mode === 'pattern';
  const keepsTopBits = isPattern && options.dither === 'none' && keepsCodes(options);
  const unpacked = unpack(plan, frame, {
    keepsTopBits,
    isMono: options.color === 'mono' && colorSteps(options).length === 0,
  });
  const { codes } = unpacked;
  let picture = oriented(plan, showsField ? scaledField(plan, codes) : codes);
  if (options.labb > 0) picture = boosted(plan, picture);
  const levels = toLevels(plan, toMirrors(plan, picture, pixelAspectOf(options, frame)));
  const writePlanes = planeWriter(plan, levels, layout);
  const findLoss = isPattern ? lostContent(plan, frame, unpacked) : undefined;
  const tableNotices = curveNotices(options);

  return (job, data) => {
    plan.start(job);
    const isLit = writePlanes(data);
    const loss = findLoss?.(isLit);
    job.notices.push(...tableNotices, ...(loss ? [loss] : []));
  };
}
