import { invalidOption } from '../../common/option-table.js';
import { axisLength, placeOf, type Axis } from './lattice.js';
import type { PatternSettings } from './options.js';
import { unwrappingLadder } from './phase-ladder.js';
import {
  AXIS_OF,
  directionsOf,
  givenPeriods,
  shortNumber,
  TURN,
  type Direction,
  type Drawing,
  type Kind,
  type Recipe,
  type RecipeContext,
  type SumTerms,
  type WavePhase,
} from './recipe.js';

const DEFAULT_PERIOD = 16;
/** Six steps cancel the harmonics up to the fourth, which a camera's curve or a coarse depth brings. */
const DEFAULT_PHASE_STEPS = 6;
/** A wave must place a pixel within a period of the next, so noise limits the ratio of their periods. */
const MAX_PERIOD_RATIO = 12;
/** The longest default wave overhangs the array, so that noise does not carry one edge round to the other. */
const OVERHANG = 1.125;
const MAX_WAVES = 16;
/** Far above the terms' rounding: a mirror that lies on a stripe's edge always falls on the same side of it. */
const EDGE_BIAS = 64;

/** The phase is 0 at the centre of the first mirror, and the wave moves `shift` periods along its direction. */
function waveTerms({ lattice }: RecipeContext, period: number, degrees: number, shift: number): SumTerms {
  const radians = (degrees * Math.PI) / 180;
  const term =
    ({ unit }: Axis, share: number, offset: number) =>
    (place: number): number =>
      Math.round((((place * unit * share) / period) % 1) * TURN) + offset;
  return {
    x: term(lattice.x, Math.cos(radians), EDGE_BIAS - Math.round(shift * TURN)),
    y: term(lattice.y, Math.sin(radians), 0),
  };
}

function sinusoid(context: RecipeContext, period: number, degrees: number, shift: number): Drawing {
  const { x, y } = context.lattice;
  const radians = (degrees * Math.PI) / 180;
  const [across, down] = [x.unit * Math.cos(radians), y.unit * Math.sin(radians)];
  const turnsAt: WavePhase = (column, row) =>
    (placeOf(x, column, row) * across + placeOf(y, column, row) * down) / period - shift;
  return { ...waveTerms(context, period, degrees, shift), shape: 'cosine', turnsAt };
}

export function greySettings({ depth = 8, dither }: PatternSettings): PatternSettings {
  return { depth, dither: dither ?? (depth === 1 ? 'blue-noise' : 'none') };
}

/** Every period at every angle, each in all its steps. */
function angledWaves(context: RecipeContext, settings: PatternSettings, draw: typeof sinusoid): Recipe {
  const { angle: angles = [0], steps = 1 } = context.given;
  const given = givenPeriods(context);
  const periods = given ?? [DEFAULT_PERIOD];
  return {
    settings: { ...(given ? {} : { period: periods }), angle: angles, steps, ...settings },
    length: periods.length * angles.length * steps,
    at(index) {
      const [wave, step] = [Math.floor(index / steps), index % steps];
      const [period, angle] = [periods[Math.floor(wave / angles.length)], angles[wave % angles.length]];
      return {
        name: `period-${shortNumber(period)}-angle-${shortNumber(angle)}-step-${step}`,
        drawing: draw(context, period, angle, step / steps),
      };
    },
  };
}

const WAVE_SETTINGS = ['period', 'periodUm', 'steps', 'references', 'grid'] as const;

export const stripes: Kind = {
  summary: 'binary stripes at any angle',
  takes: [...WAVE_SETTINGS, 'angle', 'duty', 'inverse'],
  grid: 'upright',
  recipe(context) {
    const { duty = 0.5 } = context.given;
    return angledWaves(context, { duty }, (...wave) => ({
      ...waveTerms(...wave),
      shape: 'below',
      limit: Math.round(duty * TURN),
    }));
  },
};

export const grating: Kind = {
  summary: 'a sinusoid at any angle',
  takes: [...WAVE_SETTINGS, 'angle', 'depth', 'dither'],
  grid: 'upright',
  recipe: (context) => angledWaves(context, greySettings(context.given), sinusoid),
};

/** A geometric series of whole periods, the longest first. */
function defaultPeriods({ lattice, given }: RecipeContext): number[] {
  const longest = OVERHANG * Math.max(...directionsOf(given).map((each) => axisLength(lattice[AXIS_OF[each]])));
  if (longest <= DEFAULT_PERIOD) return [DEFAULT_PERIOD];
  const range = longest / DEFAULT_PERIOD;
  const gaps = Math.ceil(Math.log(range) / Math.log(MAX_PERIOD_RATIO));
  const periods = Array.from({ length: gaps + 1 }, (_, i) => Math.round(DEFAULT_PERIOD * range ** (1 - i / gaps)));
  return [...new Set(periods)];
}

/** A phase-shift set's periods along one direction, in mirrors and in the order shown. */
export function phasePeriods(context: RecipeContext, direction: Direction): readonly number[] {
  const length = axisLength(context.lattice[AXIS_OF[direction]]);
  return givenPeriods(context) ?? context.given.frequency?.map((each) => length / each) ?? defaultPeriods(context);
}

/** Throws for periods that cannot be decoded, and returns a notice for those that leave positions ambiguous. */
function checkPeriods(context: RecipeContext, direction: Direction): string[] {
  const periods = phasePeriods(context, direction);
  const length = axisLength(context.lattice[AXIS_OF[direction]]);
  if (periods.length > MAX_WAVES || new Set(periods).size < periods.length) {
    throw invalidOption(`A phase-shift set takes at most ${MAX_WAVES} periods, all different.`);
  }
  if (Math.min(...periods) < 2) {
    throw invalidOption(
      `\`frequency\` must be at most ${Math.floor(length / 2)} for ${direction}: 2 mirrors a period.`,
    );
  }
  const { rungs, spansArray } = unwrappingLadder(periods, length);
  if (spansArray) return [];
  return [
    `These periods fix ${direction} only within ${shortNumber(rungs[0].period)} mirrors, and the array spans ` +
      `${shortNumber(length)}. For absolute positions, add a period at least that long.`,
  ];
}

export const phaseShift: Kind = {
  summary: 'N-step sinusoids at several periods, across columns and rows',
  takes: [...WAVE_SETTINGS, 'frequency', 'direction', 'depth', 'dither'],
  grid: 'upright',
  recipe(context) {
    const { given } = context;
    const { steps = DEFAULT_PHASE_STEPS, direction = 'both' } = given;
    if (steps < 3) throw invalidOption(`A phase needs at least 3 \`steps\`, not ${steps}. For fewer, use a grating.`);
    const waves = directionsOf(given).flatMap((each) =>
      phasePeriods(context, each).map((period) => ({ direction: each, period })),
    );
    const hasPeriods = given.period ?? given.periodUm ?? given.frequency;
    return {
      settings: {
        direction,
        steps,
        ...(hasPeriods ? {} : { period: defaultPeriods(context) }),
        ...greySettings(given),
      },
      notices: directionsOf(given).flatMap((each) => checkPeriods(context, each)),
      length: waves.length * steps,
      at(index) {
        const [wave, step] = [waves[Math.floor(index / steps)], index % steps];
        return {
          name: `${wave.direction}-period-${shortNumber(wave.period)}-step-${step}`,
          drawing: sinusoid(context, wave.period, wave.direction === 'columns' ? 0 : 90, step / steps),
        };
      },
    };
  },
};
