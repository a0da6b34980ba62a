import { invalidOption } from '../../common/option-table.js';
import type { NamedCurve } from '../option-definitions.js';
import type { ResolvedOptions } from '../options.js';
import { largestOf, tablesOf, usualFullScale } from './tables.js';

/** From a code to linear light, both from 0 to 1. */
export type Curve = (code: number) => number;

/** SMPTE ST 2084, as in BT.2100. */
const PQ = { m1: 2610 / 16384, m2: 2523 / 32, c1: 3424 / 4096, c2: 2413 / 128, c3: 2392 / 128, peakNits: 10000 };

export function pqToNits(code: number): number {
  const root = code ** (1 / PQ.m2);
  return PQ.peakNits * (Math.max(root - PQ.c1, 0) / (PQ.c2 - PQ.c3 * root)) ** (1 / PQ.m1);
}

function nitsToPq(nits: number): number {
  const power = (nits / PQ.peakNits) ** PQ.m1;
  return ((PQ.c1 + PQ.c2 * power) / (1 + PQ.c3 * power)) ** PQ.m2;
}

/** BT.2390's tone curve, with the projector's white as 1: true light up to a knee, then a spline to white. */
export function pqToneCurve({ peakNits, sourcePeakNits }: ResolvedOptions): { knee: number; curve: Curve } {
  if (peakNits >= sourcePeakNits) return { knee: 1, curve: (light) => Math.min(light, 1) };
  const sourcePeak = nitsToPq(sourcePeakNits);
  const peak = nitsToPq(peakNits) / sourcePeak;
  const knee = Math.max(1.5 * peak - 0.5, 0);
  const curve = (light: number): number => {
    const t = (nitsToPq(light * peakNits) / sourcePeak - knee) / (1 - knee);
    if (t <= 0) return light;
    if (t >= 1) return 1;
    const signal = knee + (t ** 3 - 2 * t ** 2 + t) * (1 - knee) + (3 * t ** 2 - 2 * t ** 3) * (peak - knee);
    return Math.min(pqToNits(signal * sourcePeak) / peakNits, 1);
  };
  return { knee: pqToNits(knee * sourcePeak) / peakNits, curve };
}

/** BT.2100's inverse OETF. The system gamma follows in color/hdr.ts, as it needs all three channels. */
export function hlgToSceneLight(code: number): number {
  const a = 0.17883277;
  if (code <= 0.5) return (code * code) / 3;
  return Math.min((Math.exp((code - 0.5 + a * Math.log(4 * a)) / a) + 1 - 4 * a) / 12, 1);
}

function tableCurves(tables: readonly (readonly number[])[], statedFullScale: number | null): Curve[] {
  const largest = largestOf(tables);
  const fullScale = statedFullScale ?? usualFullScale(largest);
  if (largest > fullScale) {
    throw invalidOption(
      `The \`degamma\` table reaches ${largest}, above \`degammaFullScale\` ${fullScale}. Raise that.`,
    );
  }
  return tables.map((table) => (code) => {
    const position = code * (table.length - 1);
    const below = Math.min(Math.floor(position), table.length - 2);
    return (table[below] + (position - below) * (table[below + 1] - table[below])) / fullScale;
  });
}

function namedCurve(degamma: NamedCurve, options: ResolvedOptions): Curve {
  switch (degamma) {
    case 'none':
      return (code) => code;
    case 'srgb':
      return (code) => (code <= 0.04045 ? code / 12.92 : ((code + 0.055) / 1.055) ** 2.4);
    case 'bt1886':
      // With a black level of zero, which is all that a mirror can be asked for.
      return (code) => code ** 2.4;
    case 'pq': {
      // That of a grey. A colour's channels are mapped together, in color/hdr.ts.
      const { curve } = pqToneCurve(options);
      return (code) => curve(pqToNits(code) / options.peakNits);
    }
    case 'hlg':
      return hlgToSceneLight;
  }
}

/** One curve for all channels, or one each for red, green and blue. */
export function degammaCurves(options: ResolvedOptions): Curve[] {
  const { degamma } = options;
  if (typeof degamma === 'number') return [(code) => code ** degamma];
  if (typeof degamma === 'string') return [namedCurve(degamma, options)];
  return tableCurves(tablesOf(degamma), options.degammaFullScale);
}
