import { addLoss } from './loss/notices.js';
import { colorSteps } from './color/steps.js';
import type { Frame } from './frame.js';
import { aimed, ALL_OFF_ARRAY } from './geometry/aim.js';
import { pixelAspectOf } from './geometry/fit.js';
import { keystoneQuad } from './geometry/keystone.js';
import { oriented } from './geometry/orient.js';
import { scalableYcbcr, shrinksYcbcr } from './geometry/scale-ycbcr.js';
import { resamples, scalesInLight, toMirrors } from './geometry/to-mirrors.js';
import { curveNotices } from './light/curve-sense.js';
import { degammaCurves } from './light/curves.js';
import { mirrorLightOf } from './light/even-light.js';
import { boosted } from './light/labb.js';
import { deepLightToLevels, keepsCodes, toDeepLight, toLevels } from './light/to-levels.js';
import { lostContent } from './loss/lost-content.js';
import type { Survey } from './loss/survey.js';
import { resolveOptions, type ConvertOptions, type ResolvedOptions } from './options.js';
import type { StageJob, Plan } from './plan.js';
import type { PlaneLayout } from './planes.js';
import type { Rows } from './rows.js';
import { planeWriter, type PlaneWriter } from './slice.js';
import { scaledField } from './source/deinterlace.js';
import { unpack } from './source/unpack.js';

/** A frame is started, its rows are written in one band or several, and it is finished. */
export interface Chain {
  readonly survey?: Survey;
  start(job: StageJob): void;
  readonly writeRows: PlaneWriter;
  /** Adds the notices that depend on the whole frame. `isLit` is whether any mirror of it is on. */
  finish(job: StageJob, isLit: boolean): void;
}

/** Resolves options, and also refuses values that only the stages can tell are impossible. */
export function resolveChainOptions(given: ConvertOptions): ResolvedOptions {
  const options = resolveOptions(given);
  keystoneQuad(options);
  degammaCurves(options);
  colorSteps(options);
  mirrorLightOf(options);
  return options;
}

/** The stages from a frame's unpacked codes to each mirror's level. */
function levelsOf(plan: Plan, frame: Frame, codes: Rows, showsField: boolean): Rows[] {
  const { options } = plan;
  const pixelAspect = pixelAspectOf(options, frame);
  // YCbCr can be shrunk before it is unpacked, unless a stage needs it unpacked at its own size.
  const needsCodes = showsField || codes.channels === 1 || options.labb > 0 || options.threshold !== null;
  if (!needsCodes && !options.calibration && !scalesInLight(options) && shrinksYcbcr(plan, frame, pixelAspect)) {
    return toLevels(plan, toMirrors(plan, scalableYcbcr(plan, frame), pixelAspect));
  }

  let picture = oriented(plan, showsField ? scaledField(plan, codes) : codes);
  if (options.labb > 0) picture = boosted(plan, picture);
  if (options.calibration) return toLevels(plan, aimed(plan, picture));
  if (scalesInLight(options) && resamples(options, picture, pixelAspect)) {
    return deepLightToLevels(plan, toMirrors(plan, toDeepLight(plan, picture), pixelAspect));
  }
  return toLevels(plan, toMirrors(plan, picture, pixelAspect));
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
  const levels = levelsOf(plan, frame, unpacked.codes, showsField);
  const writeRows = planeWriter(plan, levels, layout);
  const findLoss = isPattern ? lostContent(plan, frame, unpacked) : undefined;
  const tableNotices = curveNotices(options);

  return {
    survey: unpacked.survey,
    start: (job) => plan.start(job),
    writeRows,
    finish(job, isLit) {
      const loss = findLoss?.(isLit || job.notices.includes(ALL_OFF_ARRAY));
      job.notices.push(...tableNotices);
      if (loss) addLoss(job.notices, loss);
    },
  };
}
