// Judges whether captures are in the order of their patterns.
//
// In the right order, three probes in a line nearly always decode to three evenly spaced places on the array. A real
// scene has some that do not, at steps and shadows, but no other order mends those. So the captures are refused if
// another order leaves far fewer faults, or if most of the map is nonsense.
import { MicromirrorError } from '../../common/errors.js';
import type { PatternPlan } from '../generate/plan.js';
import type { CaptureReader } from './capture-reader.js';
import { rareOrders, usualOrders, type Order } from './orders.js';
import { FITS, IMPOSSIBLE, probeDecoder, type ProbeDecoder } from './probe-decoders.js';
import { nearPeak, type Probes } from './probes.js';

/** Fewer faults than this prove nothing. */
const LEAST_FAULTS = 4;
const LEAST_NONSENSE = 24;
/** Another order must leave at most this share of the faults. */
const MENDED_SHARE = 1 / 3;
/** An order is tried on this many faults first, and on every probe only if it mends half of them. */
const SCREENED_FAULTS = 12;
/** With more than this share of faults, the rare orders are tried too. */
const MANY_FAULTS = 0.15;
/** Probes that vary less than this share of the strongest are mostly noise. */
const STRONG_SHARE = 0.4;
/** How far from evenly spaced three positions may be through rounding alone, in cells or mirrors. */
const ROUNDING = 2;

/** Three lit probes in a line, named by the middle one. */
interface Triple {
  readonly probe: number;
  readonly isDense: boolean;
}

interface Score {
  readonly faults: Triple[];
  /** Whether most probes are impossible, or neighbouring pixels commonly lie far apart. */
  readonly isNonsense: boolean;
}

/** For each probe: its least sample, its range, and twice its standard deviation. */
function rangesOf(captures: readonly Uint16Array[]): Record<'dark' | 'spread' | 'swing', Float32Array> {
  const { length } = captures[0];
  const [dark, spread, swing] = [new Float32Array(length), new Float32Array(length), new Float32Array(length)];
  for (let probe = 0; probe < length; probe++) {
    let least = 65535;
    let most = 0;
    let sum = 0;
    let squares = 0;
    for (let capture = 0; capture < captures.length; capture++) {
      const light = captures[capture][probe];
      // These have no branches, which a code's bits would make unpredictable.
      least += (light - least) & ((light - least) >> 31);
      most -= (most - light) & ((most - light) >> 31);
      sum += light;
      squares += light * light;
    }
    dark[probe] = least;
    spread[probe] = most - least;
    swing[probe] = 2 * Math.sqrt(Math.max(squares / captures.length - (sum / captures.length) ** 2, 0));
  }
  return { dark, spread, swing };
}

class Judge {
  readonly triples: Triple[] = [];
  readonly #decoder: ProbeDecoder;
  readonly #dark: Float32Array;
  readonly #spread: Float32Array;
  /** For the last three probes decoded, by probe number modulo 3. */
  readonly #fits = [0, 0, 0];
  readonly #found = [0, 1, 2].map(() => new Float32Array(4));
  /** Of the last triple: whether its positions differ, and by what share of the array they are unevenly spaced. */
  #moves = false;
  #jump = 0;

  constructor(plan: PatternPlan, { captures, runs }: Probes, leastContrast: number) {
    this.#decoder = probeDecoder(plan);
    const { dark, spread, swing } = rangesOf(captures);
    [this.#dark, this.#spread] = [dark, spread];
    const least = Math.max(0.7 * leastContrast, STRONG_SHARE * nearPeak(swing), 0.5);
    for (const { first, end, isDense } of runs) {
      for (let probe = first + 1; probe < end - 1; probe++) {
        if (Math.min(swing[probe - 1], swing[probe], swing[probe + 1]) >= least) this.triples.push({ probe, isDense });
      }
    }
  }

  /** Decodes a triple from probe `from` on, as those before it were decoded last, and says whether it is a fault. */
  #isFault(samples: readonly Uint16Array[], probe: number, from: number): boolean {
    const fits = this.#fits;
    const found = this.#found;
    for (let at = from; at <= probe + 1; at++) {
      fits[at % 3] = this.#decoder.decode(samples, at, this.#dark[at], this.#spread[at], found[at % 3]);
    }
    this.#moves = false;
    this.#jump = 0;
    if (fits[0] !== FITS || fits[1] !== FITS || fits[2] !== FITS) return true;
    const before = found[(probe + 2) % 3];
    const middle = found[probe % 3];
    const after = found[(probe + 1) % 3];
    const { axes } = this.#decoder;
    for (let axis = 0; axis < axes.length; axis++) {
      const { length, wraps } = axes[axis];
      const i = 2 * axis;
      let bend = before[i] - 2 * middle[i] + after[i];
      if (wraps) bend -= length * Math.round(bend / length);
      const excess = Math.abs(bend) - ROUNDING - before[i + 1] - 2 * middle[i + 1] - after[i + 1];
      if (excess > 0) this.#jump = Math.max(this.#jump, excess / Math.max(length, 64));
      this.#moves ||= before[i] !== middle[i] || middle[i] !== after[i];
    }
    return this.#jump > 0;
  }

  mendsHalf(samples: readonly Uint16Array[], faults: readonly Triple[]): boolean {
    let left = faults.length / 2;
    return faults.every(({ probe }) => !this.#isFault(samples, probe, probe - 1) || --left >= 0);
  }

  score(samples: readonly Uint16Array[]): Score {
    const faults: Triple[] = [];
    let [impossible, moving, jumping, decodedEnd] = [0, 0, 0, 0];
    for (const triple of this.triples) {
      const { probe, isDense } = triple;
      if (this.#isFault(samples, probe, Math.max(probe - 1, decodedEnd))) faults.push(triple);
      decodedEnd = probe + 2;
      if (this.#fits[probe % 3] === IMPOSSIBLE) impossible++;
      if (isDense && this.#moves) moving++;
      if (isDense && this.#jump > 1 / 32) jumping++;
    }
    const isMost = (part: number, whole: number): boolean => part >= LEAST_NONSENSE && part > 0.4 * whole;
    return { faults, isNonsense: isMost(impossible, this.triples.length) || isMost(jumping, moving) };
  }
}

/** Such as "3-14, 2, 1". */
function ranges(numbers: readonly number[]): string {
  const follows = (i: number): boolean => numbers[i] === numbers[i - 1] + 1;
  return numbers.map((n, i) => (follows(i) ? (follows(i + 1) ? '' : `-${n}`) : `${i > 0 ? ', ' : ''}${n}`)).join('');
}

/**
 * Throws if the captures seem to be in another order. `shownAt` is the place of each pattern's capture among those
 * that the user gave, and `leastContrast` is in the samples' levels.
 */
export function checkCaptureOrder(
  plan: PatternPlan,
  { probes, names }: CaptureReader,
  shownAt: readonly number[],
  leastContrast: number,
): void {
  const judge = new Judge(plan, probes, leastContrast);
  const { faults, isNonsense } = judge.score(probes.captures);
  if (faults.length < LEAST_FAULTS) return;

  // Captures that decoding passes over, such as a second white, have no place here.
  const given = [...shownAt].sort((a, b) => a - b);
  const expected = shownAt.map((place) => given.indexOf(place));
  const patternAt = given.map((place) => shownAt.indexOf(place));
  const stride = Math.ceil(faults.length / SCREENED_FAULTS);
  const screened = faults.filter((_, i) => i % stride === 0);
  let best: { order: Order; faultCount: number } | undefined;
  const tryOrder = (order: Order): void => {
    const samples = order.places.map((place) => probes.captures[patternAt[place]]);
    if (best?.faultCount === 0 || !judge.mendsHalf(samples, screened)) return;
    const faultCount = judge.score(samples).faults.length;
    // Orders come likeliest first, so a later one must be clearly better.
    if (faultCount <= (best ? 0.8 * best.faultCount - 1 : MENDED_SHARE * faults.length)) best = { order, faultCount };
  };
  usualOrders(plan, expected).forEach(tryOrder);
  if (faults.length > MANY_FAULTS * judge.triples.length) rareOrders(plan, expected).forEach(tryOrder);
  if (!best && !isNonsense) return;

  const refuse = (advice: string): never => {
    throw new MicromirrorError(
      'MANIFEST_MISMATCH',
      `The captures from ${names[patternAt[0]]} on do not decode to a smooth map in this order. ${advice} ` +
        'To decode them as they are, give --no-check-order (checkOrder: false).',
    );
  };
  if (!best) {
    const shown = patternAt.map((pattern) => plan.at(pattern).name);
    return refuse(
      `They must show ${shown.slice(0, 5).join(', ')} and so on to ${shown.at(-1)}, and none of the usual other ` +
        'orders fits. Check that they are of this set, with none missed or repeated, and that nothing moved.',
    );
  }
  const { places, cause } = best.order;
  const cure = Array.from({ length: given[given.length - 1] + 1 }, (_, place) => {
    const pattern = shownAt.indexOf(place);
    return 1 + (pattern < 0 ? place : given[places[pattern]]);
  });
  refuse(`They fit if ${cause}. Give them in the order ${ranges(cure)}, counting from 1.`);
}
