// How much LABB boosts each brightness in each zone. Brightnesses here are codes from 0 to 255.

export const KNOTS = 16;
/** The extra gain, at full strength, of a pixel whose surroundings are black. */
const MAX_BOOST = 1.5;
/** A boost of 1 as `spreadBoosts` takes it. */
const BOOST_ONE = 2 ** 14;
/** The boost fades as brightness rises, which costs contrast. At least this share of it is kept. */
const LEAST_SLOPE = 0.5;
/** At that slope, every boost has faded by this multiple of the frame's average. */
const LAST_KNOT = 4 / 3;
/** A node counts this many more pixels with no pull, so that one stray pixel does not move it. */
const PRIOR_WEIGHT = 0.25;

/** What a frame's zones say about it, and where that puts the knots. */
export interface BoostRange {
  readonly darkest: number;
  readonly average: number;
  /** The code of the first knot. */
  readonly first: number;
  /** Knots to 256 codes. */
  readonly scale: number;
}

export function boostRange(zoneMeans: readonly number[]): BoostRange {
  const darkest = Math.min(...zoneMeans);
  const average = darkest + zoneMeans.reduce((sum, mean) => sum + mean - darkest, 0) / zoneMeans.length;
  const first = Math.ceil(darkest);
  const span = Math.max(Math.min(LAST_KNOT * average, 255) - first, 1);
  return { darkest, average, first, scale: Math.min(Math.floor(((KNOTS - 1) * 256) / span), 127) };
}

/** Fills `curves` with a boost for each node of the grid that assembly/pipeline/labb-grid.ts describes. */
export function fillCurves(nodes: Float32Array, range: BoostRange, strength: number, curves: Int16Array): void {
  const { darkest, average, first } = range;
  const step = 256 / range.scale;
  const boostPerCode = average > 0 ? (strength * MAX_BOOST) / average : 0;
  for (let zone = 0; zone < nodes.length / 2; zone += KNOTS) {
    let lift = 0;
    for (let knot = 0, node = zone; knot < KNOTS; knot++, node++) {
      const code = first + knot * step;
      const pull = nodes[2 * node] / (nodes[2 * node + 1] + PRIOR_WEIGHT);
      const surroundings = Math.max((knot === 0 ? darkest : code) + pull, darkest);
      const liftPerBoost = code * (1 - code / 255) * (1 - code / 255);
      const carried = lift - (1 - LEAST_SLOPE) * step;
      const least = carried > 0 ? Math.min(carried / liftPerBoost, strength * MAX_BOOST) : 0;
      const boost = Math.max(boostPerCode * (average - surroundings), least);
      curves[node] = boost * BOOST_ONE;
      lift = boost * liftPerBoost;
    }
  }
}
