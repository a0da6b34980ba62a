import { createEngine } from '../../pipeline/engine.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import type { ConvertResult, PlaneData, PlaneLayout } from '../../pipeline/planes.js';
import { unslice } from '../../pipeline/unslice.js';
import type { DrawKernels } from '../../wasm/pattern-kernels.js';
import { withFullWorkspace } from '../../wasm/full-workspace.js';
import { createFringeDiffuser } from './diffusion.js';
import type { PatternKind } from './kinds.js';
import type { GenerateOptions } from './options.js';
import { createPainter } from './painter.js';
import { planPatterns, type PatternSetDescription } from './plan.js';

/** A sequence of patterns, each drawn when it is asked for. Iterating gives the planes of each in turn. */
export interface PatternSet extends Iterable<ConvertResult> {
  readonly length: number;
  readonly description: PatternSetDescription;
  /** The conversion that the planes are the result of: pattern mode, one pixel per mirror. */
  readonly options: ResolvedOptions;
  readonly layout: PlaneLayout;
  /** What the user should know, such as that the periods leave positions ambiguous. */
  readonly notices: readonly string[];
  /** Such as `columns-bit-9-inverse`. */
  name(index: number): string;
  planes(index: number): ConvertResult;
  /** What the planes show, as gray or rgb24 from 0 to 255, one pixel per mirror. */
  picture(index: number): Promise<Frame>;
}

export async function pictureOf(planes: PlaneData, depth: number): Promise<Frame> {
  const [levels] = await unslice(planes);
  return withFullWorkspace<DrawKernels, Frame>((workspace) => {
    const at = workspace.put(levels.data);
    workspace.kernels.patternStretchLevels(at, levels.data.length, depth);
    return { ...levels, data: workspace.take(at, levels.data.length) };
  });
}

/** Checks the options of a set of structured-light or test patterns, and returns the set with nothing drawn yet. */
export async function generatePatterns(kind: PatternKind, options: GenerateOptions): Promise<PatternSet> {
  const plan = planPatterns(kind, options);
  const { depth = 1, dither = 'none', color, diamondShift, bitOrder, rowAlign } = plan.given;
  const engine = await createEngine({
    device: plan.device.id,
    mode: 'pattern',
    pixelShift: 'off',
    // The dither moves from step to step, so that its errors average out of a phase.
    temporal: dither !== 'none',
    ...{ depth, dither, color, diamondShift, bitOrder, rowAlign },
  });
  const paint = await createPainter(plan.device, plan.lattice, dither === 'none' ? depth : 16);
  const diffuse = plan.description.diffusionCorrected && (await createFringeDiffuser(plan));
  const draw = (index: number): Frame => {
    const { drawing } = plan.at(index);
    return diffuse && drawing.shape === 'cosine' && drawing.turnsAt ? diffuse(drawing.turnsAt) : paint(drawing);
  };
  const { length } = plan.description;
  // The engine would warn of a black reference, which is meant.
  const planes = (index: number): ConvertResult => ({
    ...engine.convert(draw(index), { index }),
    notices: [],
  });
  return {
    length,
    description: plan.description,
    options: engine.options,
    layout: engine.layout,
    notices: plan.notices,
    name: (index) => plan.at(index).name,
    planes,
    picture: async (index) => pictureOf(planes(index), depth),
    *[Symbol.iterator]() {
      for (let index = 0; index < length; index++) yield planes(index);
    },
  };
}
