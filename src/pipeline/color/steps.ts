import { determinant, diagonal, type Matrix3 } from '../../common/matrix3.js';
import { invalidOption } from '../../common/option-table.js';
import { LUMA_WEIGHTS } from '../frame.js';
import { isChannelTables } from '../light/tables.js';
import { isHdr, type ResolvedOptions } from '../options.js';
import type { Plan } from '../plan.js';
import { computedRows, lineBytesOf, type Rows } from '../rows.js';
import { BT2020_TO_BT709 } from './colorimetry.js';
import { whiteGains } from './screen.js';
import { sevenColorTable } from './seven-colors.js';

/** A kernel of assembly/pipeline/color.ts, and a way to make its table. */
export interface ColorStep {
  readonly kernel: 'applyColorMatrix' | 'adjustSevenColors' | 'mixLuminance';
  readonly table: () => ArrayLike<number>;
}

function matrixStep(matrix: Matrix3): ColorStep {
  return { kernel: 'applyColorMatrix', table: () => matrix };
}

/** What the options ask for between degamma, or HDR's tone mapping, and CAIC. Throws on values that cannot work. */
export function colorSteps(options: ResolvedOptions, isGrey = false): ColorStep[] {
  const steps: ColorStep[] = [];
  if (options.gamut === 'bt2020' && !isHdr(options)) steps.push(matrixStep(BT2020_TO_BT709));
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
  const emitsLuminance = options.mode === 'video' && options.threshold === null && !isGrey;
  const needsChannels = steps.length > 0 || isChannelTables(options.degamma) || isHdr(options) || emitsLuminance;
  if (options.color === 'mono' && needsChannels)
    steps.push({ kernel: 'mixLuminance', table: () => LUMA_WEIGHTS.bt709 });
  return steps;
}

export function withColorSteps(plan: Plan, pictures: Rows[], steps: ColorStep[]): Rows[] {
  for (const step of steps) {
    const kernel = plan.kernels[step.kernel];
    const table = plan.workspace.put(Float32Array.from(step.table()));
    pictures = pictures.map((light) => {
      const [lineBytes, width] = [lineBytesOf(light), light.width];
      const sourceLine = light.channels === 1 ? 0 : lineBytes;
      return computedRows(plan, { ...light, channels: step.kernel === 'mixLuminance' ? 1 : 3 }, (y, target) =>
        kernel(light.read(y), sourceLine, table, target, lineBytes, width),
      );
    });
  }
  return pictures;
}
