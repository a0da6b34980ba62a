// The calls `pack`, `check` and `upload`.
import { invalidOption, required, type CheckedOptions } from '../../common/option-table.js';
import { imageUseOf, type ImageUse } from '../../formats/images/image-use.js';
import { MANIFEST_FILE } from '../../formats/planes/manifest.js';
import { readCalibration } from '../../node/files/calibration-file.js';
import { withFolderLock } from '../../node/files/folder-lock.js';
import { openOutputFolder } from '../../node/files/output-folder.js';
import { naming, readBytes } from '../../node/files/read.js';
import { loadIllumination } from '../../node/images/illumination-file.js';
import { CHECK_FILES_OPTIONS, checkFiles } from '../../node/sequences/check-files.js';
import { openPatterns, PACK_FILES_OPTIONS, packFiles, PATTERN_FILE_OPTIONS } from '../../node/sequences/pack-files.js';
import { UPLOAD_FOLDER_OPTIONS } from '../../node/upload/options.js';
import { uploadFolder } from '../../node/upload/upload-folder.js';
import { describeFinding, type CheckReport } from '../../ratings/finding.js';
import { parsePackManifest } from '../../sequences/manifest-reader.js';
import { PATTERN_OPTIONS, PICTURE_OPTIONS, type PackOptions } from '../../sequences/options.js';
import { MemoryStore } from '../../sequences/pack/file-store.js';
import type { PatternInput } from '../../sequences/pack/inputs.js';
import { checkPatterns, packInto, packPatterns, type PackResult } from '../../sequences/pack/pack.js';
import { hasMember, isPath, onlyInput, optionsOf, wrongInput, type Call, type Request } from './call.js';
import { planesOf } from './frames.js';
import { MAX_DATA_BYTES } from './messages.js';
import { withTemporaryFiles } from './temporary-files.js';
import { WireArray } from './wire-array.js';

type Given = CheckedOptions<typeof PATTERN_FILE_OPTIONS>;

const OWN_OPTIONS = { ...PATTERN_OPTIONS, invert: PICTURE_OPTIONS.invert };

/** The patterns of an array, of a frame, or of either as the `picture` among settings of its own. */
async function patternsOf(input: unknown, use: ImageUse, request: Request): Promise<PatternInput[]> {
  const { picture, name: given, ...own } = hasMember(input, 'picture') ? input : { picture: input, name: undefined };
  const settings = await optionsOf(OWN_OPTIONS, own);
  const name = (given ?? (hasMember(picture, 'name') ? picture.name : undefined)) as string | undefined;
  if (picture instanceof WireArray) {
    return (await picture.frames(use)).map((frame) => ({ ...settings, name, picture: frame }));
  }
  if (!hasMember(picture, 'planes'))
    throw wrongInput(picture, 'the patterns all as paths, or all as arrays and frames');
  if (Array.isArray(picture.ledDrive) && picture.ledDrive.some((drive) => drive !== 1)) {
    request.notice(['The frames were made for a changing LED drive, which pattern files do not hold.']);
  }
  return [{ ...settings, name, picture: planesOf(picture) }];
}

/** What `openPatterns` does for files. */
async function openHeld(request: Request, { sequence, ...given }: Given): Promise<[PatternInput[], PackOptions]> {
  if (sequence) throw invalidOption('`sequence` is for files. Give each array its own settings, beside its `picture`.');
  const calibration = isPath(given.calibration) ? await readCalibration(given.calibration) : given.calibration;
  const illumination = await loadIllumination(given.illumination);
  const firmware = given.firmware === undefined ? undefined : await readBytes(given.firmware);
  const pictures = request.inputs.map((input) => (hasMember(input, 'picture') ? input.picture : input));
  const madeFor = pictures.find((picture) => hasMember(picture, 'device'))?.device as string | undefined;
  const device = required(given.device ?? madeFor ?? calibration?.device, 'device', 'dlp4500 or dlp4710');
  const use = imageUseOf({ ...given, device });
  const patterns: PatternInput[][] = [];
  for (const [i, input] of request.inputs.entries()) {
    patterns.push(await naming(`input ${i}`, () => patternsOf(input, use, request)));
  }
  return [patterns.flat(), { ...given, device, calibration, illumination, firmware }];
}

async function packRequested(request: Request): Promise<PackResult> {
  const { inputs } = request;
  const { out, force, ignoreLimits, ...given } = await optionsOf(PACK_FILES_OPTIONS, request.options);
  if (inputs.every(isPath)) {
    if (out !== undefined) return packFiles(inputs, { ...given, out, force, ignoreLimits });
    const [found, options] = await openPatterns(inputs, given);
    request.notice(found.notices);
    const store = new MemoryStore();
    return { ...(await packInto(store, found.patterns, { ...options, ignoreLimits })), files: store.files };
  }
  const [patterns, options] = await openHeld(request, given);
  const packed = await packPatterns(patterns, { ...options, ignoreLimits });
  if (out === undefined) return packed;
  return withFolderLock(out, async () => {
    const read = [given.calibration, given.illumination, given.firmware].filter(isPath);
    const folder = await openOutputFolder(out, {
      force,
      inputs: read,
      willWrite: [...packed.files.keys(), MANIFEST_FILE],
    });
    for (const [name, bytes] of packed.files) await folder.stage(name, bytes);
    await folder.finish(MANIFEST_FILE, packed.manifest);
    return packed;
  });
}

export const pack: Call = async (request) => {
  const { manifest, files, report, notices } = await packRequested(request);
  const missed = report.findings.filter(({ status }) => status === 'broken' || status === 'warning');
  request.notice([...notices, ...missed.map(describeFinding)]);
  const contents: [string, WireArray][] = [];
  let totalBytes = 0;
  for (const [name, bytes] of files) {
    totalBytes += bytes.length;
    if (totalBytes > MAX_DATA_BYTES && request.options.out) {
      request.notice(['The files are over 2 GiB, so they are in `out` and are not returned.']);
      return { manifest, files: {}, report };
    }
    contents.push([name, new WireArray('uint8', [bytes.length], bytes)]);
  }
  return { manifest, files: Object.fromEntries(contents), report };
};

/** Runs a step on a packed folder, or on a folder that holds what `pack` returned, so that both get the same checks. */
function withPackedFolder<Result>(input: unknown, step: (folder: string) => Promise<Result>): Promise<Result> {
  if (isPath(input)) return step(input);
  if (!hasMember(input, 'manifest')) throw wrongInput(input, 'what pack returned, or the folder that it wrote');
  // The manifest's reader refuses any name that would lead out of the folder.
  const files = parsePackManifest(input.manifest).files.map((name) => {
    const content = hasMember(input.files, name) ? input.files[name] : undefined;
    if (content instanceof WireArray) return [name, content.bytes] as const;
    throw invalidOption(`The packed sequence lacks the bytes of ${name}. Pass it as pack returned it.`);
  });
  return withTemporaryFiles([...files, [MANIFEST_FILE, JSON.stringify(input.manifest)]], step);
}

async function checkRequested(request: Request): Promise<CheckReport> {
  const { inputs, options } = request;
  if (inputs.every(isPath)) return checkFiles(inputs, await optionsOf(CHECK_FILES_OPTIONS, options));
  if (inputs.length === 1 && hasMember(inputs[0], 'manifest')) {
    const given = await optionsOf(CHECK_FILES_OPTIONS, options);
    return withPackedFolder(inputs[0], (folder) => checkFiles([folder], given));
  }
  return checkPatterns(...(await openHeld(request, await optionsOf(PATTERN_FILE_OPTIONS, options))));
}

export const check: Call = async (request) => {
  const { notices = [], ...report } = await checkRequested(request);
  request.notice(notices);
  return report;
};

export const upload: Call = async (request) => {
  const options = await optionsOf(UPLOAD_FOLDER_OPTIONS, request.options);
  const onNotice = (message: string): void => request.notice([message]);
  const report = await withPackedFolder(onlyInput(request, 'the packed sequence'), (folder) =>
    uploadFolder(folder, { ...options, onNotice }),
  );
  request.notice(report.violations.map(({ code, message }) => `${code}: ${message}`));
  return report;
};
