import type { Pointer } from '../../wasm/workspace.js';
import { axisLength, type Axis } from '../generate/lattice.js';
import { unwrappingLadder } from '../generate/phase-ladder.js';
import type { PatternPlan } from '../generate/plan.js';
import { AXIS_OF, directionsOf } from '../generate/recipe.js';
import { phasePeriods } from '../generate/waves.js';
import type { CaptureReader } from './capture-reader.js';
import type { Measurement } from './measurement.js';

/** How far off the array noise may put a position that is still kept. */
const EDGE_SLACK_MIRRORS = 0.5;

/** Writes columns or rows to `target`. `phases` holds the phase of each period. */
function unwrap(
  reader: CaptureReader,
  target: Pointer,
  phases: Pointer[],
  periods: readonly number[],
  axis: Axis,
  tolerance: number,
): void {
  const length = axisLength(axis);
  const { rungs, spansArray } = unwrappingLadder(periods, length);
  // Every wave's phase is about as noisy, so its position is worth the inverse square of its period.
  const totalWeight = periods.reduce((sum, period) => sum + period ** -2, 0);
  // A column of an upright diamond array is two places wide.
  const mirrorsPerUnit = axis.unit * Math.max(axis.placeStep, 1);
  const ladder = rungs.flatMap(({ period, isMeasured, multipliers }) => [
    period / mirrorsPerUnit,
    isMeasured ? period ** -2 / totalWeight : 0,
    ...multipliers,
  ]);
  const span = spansArray ? length : rungs[0].period;
  // Where the longest wave only just spans the array, what lies past one edge belongs to the other.
  const slack = Math.min(Math.max((rungs[0].period - span) / 2, 1e-3), EDGE_SLACK_MIRRORS);
  const [low, high] = [-slack, span + slack].map((edge) => (edge - axis.margin) / mirrorsPerUnit);
  const { workspace, bytes } = reader;
  const [wavesAt, ladderAt] = [workspace.put(Uint32Array.from(phases)), workspace.put(Float32Array.from(ladder))];
  workspace.kernels.phaseUnwrap(target, wavesAt, phases.length, bytes, ladderAt, rungs.length, low, high, tolerance);
}

/** Step k of N shows cos(phase - 2 pi k / N), so the sums of light times sine and cosine of the shifts give the phase. */
export async function measurePhase(plan: PatternPlan, reader: CaptureReader, tolerance: number): Promise<Measurement> {
  const { steps = 0, references } = plan.given;
  const { kernels } = reader.workspace;
  const { bytes } = reader;
  const [light, cosines, contrast] = [0, 0, Infinity].map((value) => reader.allocate(value));
  // The references are for the user's texture; the fringes give their own contrast.
  for (let left = references ? 2 : 0; left > 0; left--) await reader.readInto(light);

  const coordinates: Measurement['coordinates'] = {};
  const phases: Pointer[] = [];
  for (const direction of directionsOf(plan.given)) {
    const periods = phasePeriods(plan, direction);
    for (let wave = 0; wave < periods.length; wave++) {
      const sines = reader.fill((phases[wave] ??= reader.allocate(0)), 0);
      reader.fill(cosines, 0);
      for (let step = 0; step < steps; step++) {
        const shift = (2 * Math.PI * step) / steps;
        kernels.phaseAddStep(sines, cosines, await reader.readInto(light), bytes, Math.sin(shift), Math.cos(shift));
      }
      kernels.phaseFinishWave(sines, cosines, contrast, bytes, steps);
    }
    const target = (coordinates[direction] = reader.allocate(0));
    unwrap(reader, target, phases, periods, plan.lattice[AXIS_OF[direction]], tolerance);
  }
  return { coordinates, contrast };
}
