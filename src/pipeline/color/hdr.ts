import { diagonal, type Matrix3 } from '../../common/matrix3.js';
import { LUMA_WEIGHTS } from '../frame.js';
import { hlgToSceneLight, pqToneCurve, pqToNits } from '../light/curves.js';
import type { ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import { computedRows, DEEP_WHITE, LIGHT_WHITE, lineBytesOf, type Rows } from '../rows.js';
import { BT2020_TO_BT709 } from './colorimetry.js';

const GAINS_PER_OCTAVE = 1024;
/** Light below this, with white as 1, takes the same gain as this. */
const DARKEST = 2 ** -20;

/** How light, with white as 1, is brought to the screen. */
interface ToneMapping {
  readonly lightOf: (code: number) => number;
  /** Of the largest channel for PQ, and of luminance for HLG. */
  readonly gainAt: (light: number) => number;
  /** The gain is constant below this. */
  readonly knee: number;
}

/** BT.2100's formula, and outside its range of 400 to 2000 cd/m2 the extended one. */
function hlgSystemGamma(peakNits: number): number {
  if (peakNits >= 400 && peakNits <= 2000) return 1.2 + 0.42 * Math.log10(peakNits / 1000);
  return 1.2 * 1.111 ** Math.log2(peakNits / 1000);
}

function toneMappingOf(options: ResolvedOptions): ToneMapping {
  if (options.degamma === 'hlg') {
    const exponent = hlgSystemGamma(options.peakNits) - 1;
    return { lightOf: hlgToSceneLight, gainAt: (luminance) => luminance ** exponent, knee: 0 };
  }
  const { knee, curve } = pqToneCurve(options);
  return { lightOf: (code) => pqToNits(code) / options.peakNits, gainAt: (light) => curve(light) / light, knee };
}

/** Each entry is the gain at the bottom of its range, so that light which should reach white does. */
function gainTable({ gainAt }: ToneMapping, lowest: number, highest: number): number[] {
  const gains: number[] = [];
  for (let octave = lowest; octave <= highest; octave *= 2) {
    for (let i = 0; i < GAINS_PER_OCTAVE; i++) gains.push(LIGHT_WHITE * gainAt(octave * (1 + i / GAINS_PER_OCTAVE)));
  }
  return gains;
}

/** PQ or HLG codes to light in BT.709, with their hue kept. */
export function toneMapped(plan: Plan, pictures: Rows[]): Rows[] {
  const { options, workspace } = plan;
  const { sampleBytes } = pictures[0];
  const mapping = toneMappingOf(options);
  const topCode = sampleBytes === 1 ? 255 : DEEP_WHITE;
  const table = workspace.allocateZeroed(4 * 256 ** sampleBytes);
  workspace.write(
    table,
    Float32Array.from({ length: topCode + 1 }, (_, code) => mapping.lightOf(code / topCode)),
  );

  const gamut: Matrix3 = options.gamut === 'bt2020' ? BT2020_TO_BT709 : diagonal([1, 1, 1]);
  const weights = [...gamut, ...LUMA_WEIGHTS[options.gamut]].filter((_, i) => i % 3 !== 1);
  const lowest = Math.max(2 ** Math.floor(Math.log2(mapping.knee)), DARKEST);
  // The change of gamut raises a channel by at most 1.67.
  const gains = gainTable(mapping, lowest, 2 * mapping.lightOf(1));
  const settings = workspace.put(Float32Array.from([...weights, ...gains]));

  const { toneMapRow } = plan.kernels;
  const isHlg = Number(options.degamma === 'hlg');
  return pictures.map((codes) => {
    const { width, lineSamples } = codes;
    const sourceLine = codes.channels === 1 ? 0 : lineBytesOf(codes);
    return computedRows(plan, { ...codes, channels: 3, sampleBytes: 2 }, (y, target) =>
      toneMapRow(
        codes.read(y),
        sourceLine,
        sampleBytes,
        table,
        settings,
        lowest,
        isHlg,
        target,
        2 * lineSamples,
        width,
      ),
    );
  });
}
