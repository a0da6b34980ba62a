// What decoding needs to know of a phase-shift set's waves.
import { isDiffusedToOneBit, SHIFT_LEFT, SHIFT_UP } from '../generate/diffusion.js';
import { axisLength } from '../generate/lattice.js';
import { unwrappingLadder, type Rung } from '../generate/phase-ladder.js';
import type { PatternPlan } from '../generate/plan.js';
import { AXIS_OF, directionsOf, TURN, type Direction, type SumTerms } from '../generate/recipe.js';
import { phasePeriods } from '../generate/waves.js';

/** How far off the array noise may put a position that is still kept. */
const EDGE_SLACK_MIRRORS = 0.5;

/** Step k of N shows cos(phase - 2 pi k / N), so the sums of light times these weights give the phase. */
export interface Wave {
  /** In mirror pitches. */
  readonly period: number;
  /** The place of its first step in the set. */
  readonly first: number;
  readonly sines: readonly number[];
  readonly cosines: readonly number[];
}

/** The waves of one direction. Lengths are in columns or rows. */
export interface Fringes {
  readonly direction: Direction;
  readonly waves: readonly Wave[];
  /** From the longest period to the shortest, each with its share in the result. */
  readonly rungs: readonly (Rung & { readonly share: number })[];
  readonly spansArray: boolean;
  /** The range of the positions that are kept. */
  readonly low: number;
  readonly high: number;
}

export function hasSquareWaves({ given }: PatternPlan): boolean {
  return given.depth === 1 && given.dither === 'none';
}

/** How far a square wave's edges lie past the sinusoid's on average, in turns. An edge can only fall between mirrors. */
function squareWaveLag(plan: PatternPlan, direction: Direction, first: number, steps: number): number {
  const { places } = plan.lattice[AXIS_OF[direction]];
  let [lag, edges] = [0, 0];
  for (let step = 0; step < steps; step++) {
    const { x, y } = plan.at(first + step).drawing as SumTerms;
    const turnsAt = (place: number): number =>
      ((direction === 'columns' ? x(place) + y(0) : x(0) + y(place)) | 0) / TURN;
    for (let place = 1, before = turnsAt(0); place < places; place++) {
      const after = turnsAt(place);
      if (Math.abs(before) <= 0.25 !== Math.abs(after) <= 0.25) {
        const pastCrossing = before + ((after - before + 1) % 1) / 2 - 0.25;
        lag += pastCrossing - Math.round(2 * pastCrossing) / 2;
        edges++;
      }
      before = after;
    }
  }
  return edges > 0 ? lag / edges : 0;
}

/** The same for fringes that were diffused with no allowance for the shift, in mirror pitches. */
function diffusionLag({ description, given, lattice }: PatternPlan, direction: Direction): number {
  if (!isDiffusedToOneBit(given) || description.diffusionCorrected) return 0;
  const axis = lattice[AXIS_OF[direction]];
  const placesPerRow = (axis.firstPlace(2) - axis.firstPlace(0)) / 2;
  return -(SHIFT_LEFT * axis.placeStep + SHIFT_UP * placesPerRow) * axis.unit;
}

export function fringesOf(plan: PatternPlan): Fringes[] {
  const { steps = 0, references } = plan.given;
  let next = references ? 2 : 0;
  return directionsOf(plan.given).map((direction) => {
    const periods = phasePeriods(plan, direction);
    const waves = periods.map((period): Wave => {
      const first = next;
      next += steps;
      const lag = hasSquareWaves(plan)
        ? squareWaveLag(plan, direction, first, steps)
        : diffusionLag(plan, direction) / period;
      const shifts = Array.from({ length: steps }, (_, step) => 2 * Math.PI * (step / steps + lag));
      return { period, first, sines: shifts.map(Math.sin), cosines: shifts.map(Math.cos) };
    });

    const axis = plan.lattice[AXIS_OF[direction]];
    const length = axisLength(axis);
    const { rungs, spansArray } = unwrappingLadder(periods, length);
    // Every wave's phase is about as noisy, so its position is worth the inverse square of its period.
    const totalWeight = periods.reduce((sum, period) => sum + period ** -2, 0);
    // A column of an upright diamond array is two places wide.
    const mirrorsPerUnit = axis.unit * Math.max(axis.placeStep, 1);
    const span = spansArray ? length : rungs[0].period;
    // Where the longest wave only just spans the array, what lies past one edge belongs to the other.
    const slack = Math.min(Math.max((rungs[0].period - span) / 2, 1e-3), EDGE_SLACK_MIRRORS);
    const [low, high] = [-slack, span + slack].map((edge) => (edge - axis.margin) / mirrorsPerUnit);
    const scaled = rungs.map((rung) => ({
      ...rung,
      period: rung.period / mirrorsPerUnit,
      share: rung.isMeasured ? rung.period ** -2 / totalWeight : 0,
    }));
    return { direction, waves, rungs: scaled, spansArray, low, high };
  });
}
