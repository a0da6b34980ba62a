// Decodes single probes under any order of the captures, and says how well each fits. The kernels decode the pictures.
import { codeBits } from '../generate/codes.js';
import type { PatternPlan } from '../generate/plan.js';
import { AXIS_OF, directionsOf } from '../generate/recipe.js';
import { fringesOf, hasSquareWaves } from './fringes.js';

/** The probe's samples agree with one another and with the array. */
export const FITS = 0;
/** They do not, but noise or stray light could have done that. */
export const DOUBTFUL = 1;
/** No scene gives such samples. */
export const IMPOSSIBLE = 2;

export interface ProbeDecoder {
  /** For each direction: how many positions there are, and whether they start again after the last. */
  readonly axes: readonly { readonly length: number; readonly wraps: boolean }[];
  /**
   * `samples` holds the probes of each pattern in turn, and `dark` and `spread` are this probe's least sample and
   * range. Writes a position and its uncertainty for each direction to `found`, and returns the fit.
   */
  decode(samples: readonly Uint16Array[], probe: number, dark: number, spread: number, found: Float32Array): number;
}

/** Shares of a probe's range. A bit is faint below the first; a pattern and its inverse must together pass the second. */
const FAINT = 0.2;
const LEAST_LIGHT = 0.25;

function codeDecoder({ description, lattice, given }: PatternPlan): ProbeDecoder {
  const { cell = 1, inverse, references } = given;
  const isGray = description.kind === 'gray-code';
  const bits = directionsOf(given).map((direction) => codeBits(lattice, direction, cell));
  const axes = directionsOf(given).map((each) => ({
    length: Math.ceil(lattice[AXIS_OF[each]].places / cell),
    wraps: false,
  }));
  return {
    axes,
    decode(samples, probe, dark, spread, found) {
      const white = samples[0][probe];
      const black = samples[1][probe];
      if (references && white - black < LEAST_LIGHT * spread) return IMPOSSIBLE;
      let fit = FITS;
      for (let axis = 0, pattern = references ? 2 : 0; axis < axes.length; axis++) {
        let code = 0;
        let faint = 0;
        for (let bit = 0; bit < bits[axis]; bit++) {
          const light = samples[pattern++][probe];
          const against = inverse ? samples[pattern++][probe] : white + black - light;
          if (light + against - 2 * dark < LEAST_LIGHT * spread) return IMPOSSIBLE;
          code = 2 * code + (Number(light > against) ^ (isGray ? code & 1 : 0));
          faint = 2 * faint + Number(Math.abs(light - against) < FAINT * spread);
        }
        let uncertainty = 0;
        for (let bit = 1; bit <= faint; bit *= 2) {
          if (faint & bit) uncertainty = Math.max(uncertainty, Math.abs((code ^ (isGray ? 2 * bit - 1 : bit)) - code));
        }
        if (code - uncertainty >= axes[axis].length) fit = DOUBTFUL;
        found[2 * axis] = code;
        found[2 * axis + 1] = uncertainty;
      }
      return fit;
    },
  };
}

/** In turns: how far a wave may disagree with the longer one before it. */
const MAX_MISS = 0.15;
/** Of a probe's range: how far the mean light of two waves may differ. A tone curve cannot make it three times that. */
const MAX_MEAN_CHANGE = 0.1;

function phaseDecoder(plan: PatternPlan): ProbeDecoder {
  const { steps = 0, depth } = plan.given;
  const all = fringesOf(plan);
  // The mean of a square wave's steps changes with the place.
  const maxMeanChange = hasSquareWaves(plan) ? 1 : MAX_MEAN_CHANGE;
  const phases = new Float64Array(Math.max(...all.map(({ waves }) => waves.length)));
  return {
    axes: all.map(({ rungs, spansArray, low, high }) => ({
      length: spansArray ? high - low : rungs[0].period,
      wraps: !spansArray || rungs[0].period < high - low + 2,
    })),
    decode(samples, probe, _dark, spread, found) {
      let fit = FITS;
      let firstMean = NaN;
      for (let axis = 0; axis < all.length; axis++) {
        const { waves, rungs, low, high } = all[axis];
        for (let wave = 0; wave < waves.length; wave++) {
          const { first, sines, cosines } = waves[wave];
          let y = 0;
          let x = 0;
          let sum = 0;
          let squares = 0;
          for (let step = 0; step < steps; step++) {
            const light = samples[first + step][probe];
            y += light * sines[step];
            x += light * cosines[step];
            sum += light;
            squares += light * light;
          }
          const mean = sum / steps;
          const variance = squares / steps - mean * mean;
          const explained = (2 * (x * x + y * y)) / steps ** 2;
          if (variance - explained > Math.max(explained, (FAINT * spread) ** 2)) return IMPOSSIBLE;
          if (Number.isNaN(firstMean)) firstMean = mean;
          const meanChange = Math.abs(mean - firstMean) / spread;
          if (meanChange > 3 * maxMeanChange) return IMPOSSIBLE;
          if (meanChange > maxMeanChange) fit = DOUBTFUL;
          phases[wave] = Math.atan2(y, x) / (2 * Math.PI);
        }
        let position = (low + high) / 2;
        for (let rung = 0; rung < rungs.length; rung++) {
          const { period, multipliers } = rungs[rung];
          let turns = -position / period;
          for (let wave = 0; wave < waves.length; wave++) turns += multipliers[wave] * phases[wave];
          const miss = turns - Math.round(turns);
          if (rung > 0 && Math.abs(miss) > MAX_MISS) fit = DOUBTFUL;
          position += miss * period;
        }
        const uncertainty = rungs[rungs.length - 1].period / (depth === 1 ? 8 : 32);
        if (position < low - 1 - uncertainty || position > high + 1 + uncertainty) fit = DOUBTFUL;
        found[2 * axis] = position;
        found[2 * axis + 1] = uncertainty;
      }
      return fit;
    },
  };
}

export function probeDecoder(plan: PatternPlan): ProbeDecoder {
  return plan.description.kind === 'phase-shift' ? phaseDecoder(plan) : codeDecoder(plan);
}
