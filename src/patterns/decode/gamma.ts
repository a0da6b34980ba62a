// Finds a tone curve in three-step fringes.
//
// A curve adds a second harmonic, which three steps cannot tell from the wave itself. If it is r times the wave, the
// phase is out by r sin(3 phase), and the measured amplitude ripples by r cos(3 phase). The ripple gives r away.
import type { PatternPlan } from '../generate/plan.js';
import { fringesOf, hasSquareWaves, type Wave } from './fringes.js';
import { nearPeak, type Probes } from './probes.js';

/** A gamma of 1.2 gives about 0.06, and one of 2.2 about 0.29. */
const LEAST_HARMONIC = 0.04;
/** The ripple must be this many times its own uncertainty. */
const LEAST_SIGNIFICANCE = 6;

/** The second harmonic's share, or 0 where the captures do not show one. */
function harmonicOf({ first, sines, cosines }: Wave, { captures, runs }: Probes): number {
  const [amplitudes, depths, ripples] = [0, 1, 2].map(() => new Float32Array(captures[0].length));
  const steps = captures.slice(first, first + 3);
  const weighted = (weights: readonly number[], probe: number): number =>
    weights[0] * steps[0][probe] + weights[1] * steps[1][probe] + weights[2] * steps[2][probe];
  for (let probe = 0; probe < amplitudes.length; probe++) {
    const [y, x] = [weighted(sines, probe), weighted(cosines, probe)];
    amplitudes[probe] = Math.hypot(x, y);
    depths[probe] = Math.log(amplitudes[probe] / weighted([1, 1, 1], probe));
    ripples[probe] = Math.cos(3 * Math.atan2(y, x));
  }
  // Changes from one probe to the next are compared, since the scene's own brightness mostly cancels in them.
  const least = Math.max(nearPeak(amplitudes) / 4, 1);
  let [count, products, rippleSquares, depthSquares] = [0, 0, 0, 0];
  for (const run of runs) {
    for (let probe = run.first + 1; probe < run.end; probe++) {
      if (Math.min(amplitudes[probe - 1], amplitudes[probe]) < least) continue;
      const [ripple, depth] = [ripples[probe] - ripples[probe - 1], depths[probe] - depths[probe - 1]];
      count++;
      products += ripple * depth;
      rippleSquares += ripple ** 2;
      depthSquares += depth ** 2;
    }
  }
  const slope = Math.abs(products / rippleSquares);
  const uncertainty = Math.sqrt(Math.max(depthSquares / rippleSquares - slope ** 2, 0) / count);
  return rippleSquares > 4 && slope > LEAST_SIGNIFICANCE * uncertainty ? slope : 0;
}

export function gammaNotices(plan: PatternPlan, probes: Probes): string[] {
  if (plan.description.kind !== 'phase-shift' || plan.given.steps !== 3 || hasSquareWaves(plan)) return [];
  const errors = fringesOf(plan).map(({ waves }) => {
    const finest = waves.reduce((a, b) => (b.period < a.period ? b : a));
    const harmonic = harmonicOf(finest, probes);
    return harmonic < LEAST_HARMONIC ? 0 : (harmonic * finest.period) / (2 * Math.PI * Math.SQRT2);
  });
  const worst = Math.max(...errors);
  if (worst === 0) return [];
  return [
    'The fringes are not sinusoids: the projector or the camera has a gamma curve, or the camera saturates. With 3 ' +
      `steps, that puts positions out by about ${worst.toPrecision(1)} mirror RMS. Generate the set with 4 or more ` +
      'steps (--steps 6), or turn the gamma off.',
  ];
}
