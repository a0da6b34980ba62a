import { checkInputPaths } from '../files/list-inputs.js';
import { checkOptions, invalidOption, pickOptions, required, type OptionsOf } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { toReport, withReportNotices, type CheckReport } from '../../ratings/finding.js';
import { checkOperation, OPERATION_OPTIONS } from '../../ratings/operation.js';
import { checkPacked, checkPlan, checkRuns, checkSequence, FIGURE_OPTIONS } from '../../sequences/check/sequence.js';
import { planOfSolution } from '../../sequences/families/dlpc350/solution-plan.js';
import { SOLUTION_DEVICE, takesSolution } from '../../sequences/families/dlpc350/solution.js';
import { LIMIT_OPTIONS } from '../../sequences/options.js';
import { checkInputs } from '../../sequences/pack/pack.js';
import { overDefaults } from '../../sequences/sequence.js';
import { takeProgress, type ProgressHook } from '../progress.js';
import { openPatterns, PATTERN_FILE_OPTIONS } from './pack-files.js';
import { isPackedFolder, openPackedFolder } from './packed-folder.js';
import { findSequence, readSequence, readSolution } from './pattern-files.js';

const SEQUENCE_CHECK_OPTIONS = { ...PATTERN_FILE_OPTIONS, count: FIGURE_OPTIONS.count };
const SOLUTION_OPTIONS = { ...LIMIT_OPTIONS, fps: FIGURE_OPTIONS.fps };
export const CHECK_FILES_OPTIONS = { ...SEQUENCE_CHECK_OPTIONS, ...OPERATION_OPTIONS };

/** The flags of `check`. */
export type CheckFilesOptions = OptionsOf<typeof CHECK_FILES_OPTIONS> & ProgressHook;

function refuseOthers(options: object, allowed: object, reason: string): void {
  const other = Object.keys(options).find((name) => !(name in allowed));
  if (other) throw invalidOption(`\`${other}\` has no effect here: ${reason}.`);
}

/** Checks a packed folder, patterns as `packFiles` takes them, or figures: a sequence's, a video source's or thermal. */
export async function checkFiles(inputs: readonly string[], options: CheckFilesOptions = {}): Promise<CheckReport> {
  checkInputPaths(inputs);
  const [onRead, flags] = takeProgress(options);
  const checked = checkOptions(CHECK_FILES_OPTIONS, flags);
  if (Object.keys(checked).some((name) => name in OPERATION_OPTIONS)) return checkOperation(checked, inputs);
  const { sequence: givenSequence, ...given } = checked;
  if (inputs.length === 1 && givenSequence === undefined && (await isPackedFolder(inputs[0]))) {
    const packed = await openPackedFolder(inputs[0], onRead);
    const { device = packed.manifest.device, ...rest } = given;
    if (device !== packed.manifest.device) {
      throw invalidOption(`${inputs[0]} was packed for ${packed.manifest.device}, and \`device\` is ${device}.`);
    }
    refuseOthers(rest, LIMIT_OPTIONS, 'a packed folder has its settings. Check the patterns instead');
    return checkPacked(packed, pickOptions(LIMIT_OPTIONS, rest));
  }

  const [sequencePath, patternInputs] = await findSequence(inputs, givenSequence);
  const solution =
    sequencePath === undefined || patternInputs.length > 0 ? undefined : await readSolution(sequencePath);
  if (solution) {
    const { device: id = SOLUTION_DEVICE, ...rest } = given;
    const device = getDevice(id);
    if (!takesSolution(device))
      throw invalidOption(`${sequencePath} is for ${SOLUTION_DEVICE}, and \`device\` is ${id}.`);
    refuseOthers(rest, SOLUTION_OPTIONS, 'an .ini file has its settings');
    return toReport(checkPlan(planOfSolution(solution, device, rest.fps), pickOptions(LIMIT_OPTIONS, rest)));
  }

  const sequence =
    sequencePath === undefined || patternInputs.length > 0 ? undefined : await readSequence(sequencePath);
  if (patternInputs.length === 0 && !sequence?.steps[0].file) {
    refuseOthers(given, FIGURE_OPTIONS, 'it is about patterns, and none are given');
    const figures = overDefaults(sequence?.defaults ?? {}, pickOptions(FIGURE_OPTIONS, given));
    const device = required(figures.device, 'device', 'dlp4500 or dlp4710');
    if (!sequence) return checkSequence({ ...figures, device });
    if (figures.count !== undefined)
      throw invalidOption(`${sequencePath} counts the patterns, so leave \`count\` out.`);
    return checkRuns({ ...figures, device }, sequence.steps);
  }

  refuseOthers(given, PATTERN_FILE_OPTIONS, 'the patterns are counted');
  const [found, packOptions] = await openPatterns(patternInputs, { ...given, sequence: sequencePath });
  return withReportNotices(await checkInputs(found.patterns, packOptions, onRead), found.notices);
}
