import { determinant, diagonal, inverse, multiply, type Matrix3 } from '../../common/matrix3.js';
import { invalidOption } from '../../common/option-table.js';
import { LUMA_WEIGHTS } from '../frame.js';
import { isChannelTables } from '../light/tables.js';
import type { ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import { computedRows, LIGHT_WHITE, lineBytesOf, viewRows, type Rows } from '../rows.js';
import { PRIMARIES, rgbToXyz } from './colorimetry.js';
import { whiteGains } from './screen.js';
import { sevenColorTable } from './seven-colors.js';

/** A kernel of assembly/pipeline/color.ts, and a way to make its table. */
export interface ColorStep {
  readonly kernel: 'applyColorMatrix' | 'adjustSevenColors' | 'scaleByLuminance';
  readonly table: () => ArrayLike<number>;
}

function matrixStep(matrix: Matrix3): ColorStep {
  return { kernel: 'applyColorMatrix', table: () => matrix };
}

/** BT.2100's formula, and outside its range of 400 to 2000 cd/m2 the extended one. */
function hlgSystemGamma(peakNits: number): number {
  if (peakNits >= 400 && peakNits <= 2000) return 1.2 + 0.42 * Math.log10(peakNits / 1000);
  return 1.2 * 1.111 ** Math.log2(peakNits / 1000);
}

function hlgGainTable({ gamut, peakNits }: ResolvedOptions): Float32Array {
  const exponent = hlgSystemGamma(peakNits) - 1;
  const table = new Float32Array(3 + 65536);
  table.set(LUMA_WEIGHTS[gamut]);
  for (let luminance = 0; luminance < 65536; luminance++) {
    table[3 + luminance] = (Math.max(luminance, 0.5) / LIGHT_WHITE) ** exponent;
  }
  return table;
}

/** What the options ask for between degamma and CAIC, in order. Throws on values that cannot work. */
export function colorSteps(options: ResolvedOptions): ColorStep[] {
  const steps: ColorStep[] = [];
  if (options.degamma === 'hlg') steps.push({ kernel: 'scaleByLuminance', table: () => hlgGainTable(options) });
  if (options.gamut === 'bt2020') {
    steps.push(matrixStep(multiply(inverse(rgbToXyz(PRIMARIES.bt709)), rgbToXyz(PRIMARIES.bt2020))));
  }
  const sevenColors = sevenColorTable(options);
  if (sevenColors) steps.push({ kernel: 'adjustSevenColors', table: () => sevenColors });
  if (options.colorMatrix) {
    if (Math.abs(determinant(options.colorMatrix)) < 1e-6) {
      throw invalidOption(
        '`colorMatrix` is singular: it would make different colours the same. Check its nine values; ' +
          'the identity is 1,0,0,0,1,0,0,0,1. For a grey picture, set `color` to mono.',
      );
    }
    steps.push(matrixStep(options.colorMatrix));
  }
  const gains = whiteGains(options);
  if (options.color === 'rgb' && gains) steps.push(matrixStep(diagonal(gains)));
  const needsChannels = steps.length > 0 || isChannelTables(options.degamma);
  if (options.color === 'mono' && needsChannels) steps.push(matrixStep([0, 1, 2].flatMap(() => LUMA_WEIGHTS.bt709)));
  return steps;
}

export function withColorSteps(plan: Plan, pictures: Rows[], steps: ColorStep[]): Rows[] {
  for (const step of steps) {
    const kernel = plan.kernels[step.kernel];
    const table = plan.workspace.put(Float32Array.from(step.table()));
    pictures = pictures.map((light) => {
      const [lineBytes, width] = [lineBytesOf(light), light.width];
      const sourceLine = light.channels === 1 ? 0 : lineBytes;
      return computedRows(plan, { ...light, channels: 3 }, (y, target) =>
        kernel(light.read(y), sourceLine, table, target, lineBytes, width),
      );
    });
  }
  return plan.options.color === 'mono' ? pictures.map((rgb) => viewRows({ ...rgb, channels: 1 }, rgb.read)) : pictures;
}
