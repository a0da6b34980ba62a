import { checkOptions, required, text, type CheckedOptions, type OptionsOf } from '../../common/option-table.js';
import { MANIFEST_FILE } from '../../formats/planes/manifest.js';
import { DRAFT_OPTIONS, FILE_FORMAT_OPTIONS, PACK_OPTIONS, type PackOptions } from '../../sequences/options.js';
import { packInto, type PackResult } from '../../sequences/pack/pack.js';
import { overDefaults } from '../../sequences/sequence.js';
import { findImageBlock } from '../../formats/boards/dlpc350-flash.js';
import { calibrationOrFileOption, readCalibration } from '../files/calibration-file.js';
import { withFolderLock } from '../files/folder-lock.js';
import { openOutputFolder, OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';
import { naming, readBytes } from '../files/read.js';
import { illuminationOrFileOption, loadIllumination } from '../images/illumination-file.js';
import { takeProgress, type ProgressHook } from '../progress.js';
import { findPatternFiles, sequenceOption, type PatternFiles } from './pattern-files.js';
import { discardingOnFailure, filesInFolder, stagingStore } from './stored-files.js';

/** The library's options, with paths where it takes contents. */
export const PATTERN_FILE_OPTIONS = {
  ...DRAFT_OPTIONS,
  calibration: calibrationOrFileOption,
  illumination: illuminationOrFileOption,
  sequence: sequenceOption,
  firmware: text('FILE', FILE_FORMAT_OPTIONS.firmware.help),
};
export const PACK_FILES_OPTIONS = {
  ...OUTPUT_FOLDER_OPTIONS,
  ...PATTERN_FILE_OPTIONS,
  ignoreLimits: PACK_OPTIONS.ignoreLimits,
};
/** The flags of `pack`. */
export type PackFilesOptions = OptionsOf<typeof PACK_FILES_OPTIONS> & ProgressHook & { out: string };

export async function openPatterns(
  inputs: readonly string[],
  {
    sequence,
    firmware: firmwarePath,
    illumination: map,
    calibration: aim,
    ...given
  }: CheckedOptions<typeof PATTERN_FILE_OPTIONS>,
): Promise<[PatternFiles, PackOptions]> {
  const files = await findPatternFiles(inputs, sequence, given);
  const illumination = await loadIllumination(map);
  if (illumination?.file) files.paths.push(illumination.file);
  const calibration = typeof aim === 'string' ? await readCalibration(aim) : aim;
  if (typeof aim === 'string') files.paths.push(aim);
  const options = { ...overDefaults(files.defaults, given), illumination, calibration };
  const device = required(options.device ?? calibration?.device, 'device', 'dlp4500 or dlp4710');
  if (firmwarePath === undefined) return [files, { ...options, device }];
  const firmware = await readBytes(firmwarePath);
  await naming(firmwarePath, () => findImageBlock(firmware));
  files.paths.push(firmwarePath);
  return [files, { ...options, device, firmware }];
}

/**
 * Packs image files, folders of planes or a sequence file, an image at a time, and writes a folder that `upload` takes.
 * Above 64 MB in all, the result's `files` are read from that folder when they are asked for.
 */
export async function packFiles(inputs: readonly string[], options: PackFilesOptions): Promise<PackResult> {
  const [onRead, given] = takeProgress(options);
  const { out, force, ignoreLimits, ...rest } = checkOptions(PACK_FILES_OPTIONS, given);
  const path = required(out, 'out', 'board');
  const [found, packOptions] = await openPatterns(inputs, rest);
  return withFolderLock(path, async () => {
    const folder = await openOutputFolder(path, { force, inputs: found.paths, willWrite: [MANIFEST_FILE] });
    const { manifest, report, notices } = await discardingOnFailure(folder, () =>
      packInto(stagingStore(folder), found.patterns, { ...packOptions, ignoreLimits }, onRead),
    );
    await folder.finish(MANIFEST_FILE, manifest);
    return { manifest, files: filesInFolder(path, manifest.files), report, notices: [...found.notices, ...notices] };
  });
}
