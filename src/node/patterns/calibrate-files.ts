import { dirname, join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { isJsonObject } from '../../common/json-shape.js';
import {
  checkOptions,
  describeValue,
  flag,
  invalidOption,
  required,
  text,
  type OptionsOf,
} from '../../common/option-table.js';
import { decodeNpy, formatShape } from '../../formats/images/npy.js';
import { encodePng } from '../../formats/images/png-encode.js';
import {
  calibrate,
  CALIBRATE_OPTIONS,
  type CalibrateResult,
  type DecodedMap,
} from '../../patterns/calibrate/calibrate.js';
import { refuseInterrupted } from '../files/interrupted.js';
import { checkPath, naming, readBytes, readJson } from '../files/read.js';
import { checkOutputFile, writeOutputFile } from '../files/write.js';
import type { DecodeReport } from './decode-files.js';

export const CALIBRATE_FILES_OPTIONS = {
  out: text('FILE', 'the calibration to write, such as cal.json; the picture goes beside it, as cal-residual.png'),
  force: flag('replace those two files if they exist'),
  ...CALIBRATE_OPTIONS,
};

/** The options of `calibrateFiles`. */
export type CalibrateFilesOptions = OptionsOf<typeof CALIBRATE_FILES_OPTIONS> & { out: string };

/** What `calibrateFiles` returns. */
export interface CalibrateFilesResult extends CalibrateResult {
  /** Where the picture of the residual was written. */
  readonly picturePath: string;
}

async function readReport(path: string): Promise<DecodeReport> {
  const refuse = (cause: string): MicromirrorError => new MicromirrorError('UNSUPPORTED_FORMAT', `${path} ${cause}`);
  const cure = 'Give the folder that "micromirror decode" wrote.';
  const json = await readJson(path).catch((error: MicromirrorError) => {
    throw error.code === 'FILE_NOT_FOUND' ? new MicromirrorError(error.code, `${path} does not exist. ${cure}`) : error;
  });
  if (!isJsonObject(json) || json.format !== 'micromirror-correspondence')
    throw refuse(`is not a decoding's report. ${cure}`);
  if (json.version === 1) return json as unknown as DecodeReport;
  throw refuse(`is of version ${describeValue(json.version)}, and this release reads version 1. Update micromirror.`);
}

export async function readDecoded(given: string): Promise<{ decoded: DecodedMap; paths: string[] }> {
  await refuseInterrupted(given);
  const reportPath = given.endsWith('report.json') ? given : join(given, 'report.json');
  const { width, height, patternSet, files } = await readReport(reportPath);
  const paths = [reportPath];
  const readMap = async (name: string): Promise<ArrayLike<number> | null> => {
    if (Array.isArray(files) && !files.includes(name)) return null;
    const path = join(dirname(reportPath), name);
    paths.push(path);
    const bytes = await readBytes(path);
    const { shape, data } = await naming(path, () => decodeNpy(bytes));
    if (formatShape(shape) === formatShape([height, width])) return data;
    throw new MicromirrorError(
      'SIZE_MISMATCH',
      `${path} has the shape ${formatShape(shape)}, but its report says ${formatShape([height, width])}. Decode again.`,
    );
  };
  const [columns, rows] = [await readMap('columns.npy'), await readMap('rows.npy')];
  return {
    decoded: { width, height, columns, rows, valid: (await readMap('valid.npy')) ?? undefined, patternSet },
    paths,
  };
}

/** Checks that both files may be written, and only then fits. */
export async function writeCalibration(
  path: string,
  guard: { force?: boolean; inputs: string[] },
  fit: () => Promise<CalibrateResult>,
): Promise<CalibrateFilesResult> {
  if (path === '-') throw invalidOption("`out` must be a file's name, such as cal.json.");
  const picturePath = `${path.replace(/\.json$/i, '')}-residual.png`;
  for (const each of [path, picturePath]) await checkOutputFile(each, guard);
  const result = await fit();
  await writeOutputFile(picturePath, await encodePng(result.picture), guard);
  await writeOutputFile(path, `${JSON.stringify(result.calibration, null, 2)}\n`, guard);
  return { ...result, picturePath };
}

/** Fits a calibration to the folder that `decodeFiles` wrote, and writes it as JSON beside a picture of its residual. */
export async function calibrateFiles(folder: string, options: CalibrateFilesOptions): Promise<CalibrateFilesResult> {
  const { out, force, ...given } = checkOptions(CALIBRATE_FILES_OPTIONS, options);
  checkPath(folder);
  const path = required(out, 'out', 'cal.json');
  const { decoded, paths } = await readDecoded(folder);
  return writeCalibration(path, { force, inputs: paths }, () => naming(folder, () => calibrate(decoded, given)));
}
