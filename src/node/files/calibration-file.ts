import type { OptionSpec } from '../../common/option-table.js';
import { calibrationOption, checkCalibration, type Calibration } from '../../pipeline/geometry/calibration.js';
import { naming, readJson } from './read.js';

/** The `calibration` option where there are files: it also takes a path. */
export const calibrationOrFileOption: OptionSpec<Calibration | string> = {
  ...calibrationOption,
  expected: 'the path of a file that "micromirror calibrate" wrote, or its parsed JSON',
  accept: (value) => (typeof value === 'string' && value !== '' ? value : calibrationOption.accept(value)),
};

/** Loads a file that `calibrate` wrote, for the `calibration` option. */
export async function readCalibration(path: string): Promise<Calibration> {
  const json = await readJson(path);
  return naming(path, () => checkCalibration(json));
}
