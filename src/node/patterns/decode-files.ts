import { join } from 'node:path';
import { inFile, MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, required, text, type OptionsOf } from '../../common/option-table.js';
import type { Size } from '../../common/size.js';
import type { ImageUse } from '../../formats/images/image-use.js';
import { encodeNpy } from '../../formats/images/npy.js';
import { encodePng } from '../../formats/images/png-encode.js';
import { MANIFEST_FILE } from '../../formats/planes/manifest.js';
import { wrongCount, type Capture } from '../../patterns/decode/capture-reader.js';
import { decodablePlan, decodeArranged, ownSet, type Correspondence } from '../../patterns/decode/decode-captures.js';
import { identifyPatterns, type ShownSet } from '../../patterns/decode/identify.js';
import {
  DECODE_DEFAULTS,
  DECODE_OPTIONS,
  IMAGE_SET_OPTIONS,
  type DecodeSettings,
} from '../../patterns/decode/options.js';
import { correspondencePicture } from '../../patterns/decode/picture.js';
import type { PatternSetDescription } from '../../patterns/generate/plan.js';
import { fileSize, isPlanesFolder, readPlanesFolder } from '../files/planes-folder.js';
import { refuseInterrupted } from '../files/interrupted.js';
import { listInputs } from '../files/list-inputs.js';
import { withFolderLock } from '../files/folder-lock.js';
import { openOutputFolder, OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';
import { imageInfoFor, imagePageFor } from '../images/read-image.js';
import { takeProgress, type ProgressHook } from '../progress.js';

export const DECODE_FILES_OPTIONS = {
  patterns: text(
    'DIR',
    "generate's folder, or another tool's Gray-code images (default: the manifest among the captures)",
  ),
  ...IMAGE_SET_OPTIONS,
  ...OUTPUT_FOLDER_OPTIONS,
  ...DECODE_OPTIONS,
};

/** The options of `decodeFiles`. */
export type DecodeFilesOptions = OptionsOf<typeof DECODE_FILES_OPTIONS> & ProgressHook & { out: string };

/** What `decodeFiles` returns, and writes as `report.json`. The size is the camera's. */
export interface DecodeReport extends Size {
  readonly format: 'micromirror-correspondence';
  readonly version: 1;
  readonly validCount: number;
  readonly projector: Size;
  readonly patternSet: PatternSetDescription;
  readonly options: DecodeSettings;
  readonly captures: readonly string[];
  readonly files: readonly string[];
  readonly notices: readonly string[];
}

async function readDescription(folder: string): Promise<{ description: PatternSetDescription; paths: string[] }> {
  const { manifest, paths } = await readPlanesFolder(folder);
  try {
    if (manifest.patternSet === undefined) {
      throw new MicromirrorError(
        'UNSUPPORTED_FORMAT',
        'These planes are not a generated set. `patterns` must be the folder that generate wrote.',
      );
    }
    return { description: decodablePlan(manifest.patternSet as PatternSetDescription).description, paths: [...paths] };
  } catch (error) {
    throw inFile(folder, error);
  }
}

interface Page {
  readonly path: string;
  readonly page: number;
  readonly use: ImageUse;
  readonly name: string;
}

/** From the headers alone, so that a missing capture is reported before any is decoded. */
export async function listPages(paths: readonly string[], expectedCount?: number): Promise<Page[]> {
  const use: ImageUse = { mode: 'pattern', pageCount: paths.length === 1 ? expectedCount : undefined };
  const pages: Page[] = [];
  for (const path of paths) {
    const { pageCount } = await imageInfoFor(path, use);
    for (let page = 0; page < pageCount; page++) {
      pages.push({ path, page, use, name: pageCount > 1 ? `${path}, page ${page}` : path });
    }
  }
  return pages;
}

export async function* readPages(
  pages: readonly Page[],
  onRead?: (done: number, total: number) => void,
): AsyncGenerator<Capture> {
  for (const [i, { path, page, use, name }] of pages.entries()) {
    yield { ...(await imagePageFor(path, page, use)), name };
    onRead?.(i + 1, pages.length);
  }
}

/** A set is known by its manifest, or without one by its images. */
export async function readSet(folder: string, device: string | undefined): Promise<{ set: ShownSet; paths: string[] }> {
  await refuseInterrupted(folder);
  const hasManifest = folder.endsWith('.json') || (await fileSize(join(folder, MANIFEST_FILE))) !== undefined;
  if (hasManifest) {
    const { description, paths } = await readDescription(folder);
    return { set: ownSet(description, device), paths };
  }
  const paths = await listInputs([folder]);
  return { set: await identifyPatterns(readPages(await listPages(paths)), device), paths };
}

async function encodeResults(decoded: Correspondence): Promise<Map<string, Uint8Array>> {
  const shape = [decoded.height, decoded.width];
  const files = new Map<string, Uint8Array>();
  for (const direction of ['columns', 'rows'] as const) {
    const data = decoded[direction];
    if (data) files.set(`${direction}.npy`, encodeNpy({ dtype: 'float32', shape, data }));
  }
  files.set('valid.npy', encodeNpy({ dtype: 'bool', shape, data: decoded.valid }));
  return files.set('coordinates.png', await encodePng(await correspondencePicture(decoded)));
}

interface DecodedFolder {
  readonly out: string;
  readonly force?: boolean;
  readonly set: ShownSet;
  readonly settings: DecodeSettings;
  /** The files of the captures, and those of the set. */
  readonly captures: readonly string[];
  readonly paths: readonly string[];
}

/** Call it within `withFolderLock`. */
export async function writeDecoded(
  decoded: Correspondence,
  { out, force, set, settings, captures, paths }: DecodedFolder,
): Promise<DecodeReport> {
  const files = await encodeResults(decoded);
  const folder = await openOutputFolder(out, {
    force,
    inputs: [...captures, ...paths],
    willWrite: [...files.keys()],
  });
  for (const [name, bytes] of files) await folder.stage(name, bytes);
  const { width, height, validCount, projector, notices } = decoded;
  const report: DecodeReport = {
    format: 'micromirror-correspondence',
    version: 1,
    ...{ width, height, validCount, projector },
    patternSet: set.description,
    options: settings,
    captures,
    files: [...files.keys()],
    notices,
  };
  await folder.finish('report.json', report);
  return report;
}

/** Decodes captures (files, folders, globs or stacks) into a folder of NPY arrays, a picture and a report. */
export async function decodeFiles(
  inputs: string | readonly string[],
  options: DecodeFilesOptions,
): Promise<DecodeReport> {
  const [onRead, rest] = takeProgress(options);
  const { patterns, device, out, force, ...given } = checkOptions(DECODE_FILES_OPTIONS, rest);
  const names = typeof inputs === 'string' ? [inputs] : inputs;
  if (!Array.isArray(names) || names.length === 0 || names.includes('-')) {
    throw invalidOption('Name the captures: image files, a folder, a glob, or one TIFF or NPY stack.');
  }
  const target = required(out, 'out', 'a new folder named decoded');
  const setFolder = patterns ?? ((await isPlanesFolder(names[0])) ? names[0] : undefined);
  const { set, paths } = await readSet(required(setFolder, 'patterns', 'the folder that generate wrote'), device);
  const captures = await listInputs(names);
  const pages = await listPages(captures, set.length);
  if (pages.length !== set.length) {
    const which = captures.length > 1 ? `${captures[0]} to ${captures.at(-1)}` : captures[0];
    throw wrongCount({ ...set.description, ...set }, `${pages.length} (${which})`);
  }
  const settings = { ...DECODE_DEFAULTS, ...given };
  return withFolderLock(target, async () => {
    const decoded = await decodeArranged(
      set,
      readPages(
        set.shownAt.map((place) => pages[place]),
        onRead,
      ),
      settings,
    );
    return writeDecoded(decoded, { out: target, force, set, settings, captures, paths });
  });
}
