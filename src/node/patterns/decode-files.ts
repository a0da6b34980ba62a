import { inFile, MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, required, text, type OptionsOf } from '../../common/option-table.js';
import type { Size } from '../../common/size.js';
import { encodeNpy } from '../../formats/images/npy.js';
import { encodePng } from '../../formats/images/png-encode.js';
import { wrongCount, type Capture } from '../../patterns/decode/capture-reader.js';
import { decodablePlan, decodeCaptures, type Correspondence } from '../../patterns/decode/decode-captures.js';
import { DECODE_DEFAULTS, DECODE_OPTIONS, type DecodeSettings } from '../../patterns/decode/options.js';
import { correspondencePicture } from '../../patterns/decode/picture.js';
import type { PatternSetDescription } from '../../patterns/generate/plan.js';
import { isPlanesFolder, readPlanesFolder } from '../files/planes-folder.js';
import { listInputs } from '../files/list-inputs.js';
import { openOutputFolder, OUTPUT_FOLDER_OPTIONS } from '../files/output-folder.js';
import { readImageInfo, readImagePages } from '../images/read-image.js';

export const DECODE_FILES_OPTIONS = {
  patterns: text('DIR', 'the folder that generate wrote, or its manifest (default: the manifest among the captures)'),
  ...OUTPUT_FOLDER_OPTIONS,
  ...DECODE_OPTIONS,
};

/** The options of `decodeFiles`. */
export type DecodeFilesOptions = OptionsOf<typeof DECODE_FILES_OPTIONS> & { out: string };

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

/** From the headers alone, so that a missing capture is reported before any is decoded. */
async function pageCounts(paths: readonly string[], description: PatternSetDescription): Promise<number[]> {
  const counts: number[] = [];
  for (const path of paths) counts.push((await readImageInfo(path)).pageCount);
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (total === description.length) return counts;
  throw wrongCount(description, `${total} (${paths.length > 1 ? `${paths[0]} to ${paths.at(-1)}` : paths[0]})`);
}

async function* readCaptures(paths: readonly string[], counts: readonly number[]): AsyncGenerator<Capture> {
  for (const [i, path] of paths.entries()) {
    let page = 0;
    for await (const frame of readImagePages(path, { mode: 'pattern' })) {
      yield { ...frame, name: counts[i] > 1 ? `${path}, page ${page++}` : path };
    }
  }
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

/** Decodes captures (files, folders, globs or stacks) into a folder of NPY arrays, a picture and a report. */
export async function decodeFiles(
  inputs: string | readonly string[],
  options: DecodeFilesOptions,
): Promise<DecodeReport> {
  const { patterns, out, force, ...given } = checkOptions(DECODE_FILES_OPTIONS, options);
  const names = typeof inputs === 'string' ? [inputs] : inputs;
  if (!Array.isArray(names) || names.length === 0 || names.includes('-')) {
    throw invalidOption('Name the captures: image files, a folder, a glob, or one TIFF or NPY stack.');
  }
  const target = required(out, 'out', 'a new folder named decoded');
  const setFolder = patterns ?? ((await isPlanesFolder(names[0])) ? names[0] : undefined);
  const { description, paths } = await readDescription(
    required(setFolder, 'patterns', 'the folder that generate wrote'),
  );
  const captures = await listInputs(names);
  const decoded = await decodeCaptures(
    description,
    readCaptures(captures, await pageCounts(captures, description)),
    given,
  );

  const files = await encodeResults(decoded);
  const folder = await openOutputFolder(target, {
    force,
    inputs: [...captures, ...paths],
    willWrite: [...files.keys()],
  });
  for (const [name, bytes] of files) await folder.write(name, bytes);
  const { width, height, validCount, projector, notices } = decoded;
  const report: DecodeReport = {
    format: 'micromirror-correspondence',
    version: 1,
    ...{ width, height, validCount, projector },
    patternSet: description,
    options: { ...DECODE_DEFAULTS, ...given },
    captures,
    files: [...files.keys()],
    notices,
  };
  await folder.finish('report.json', report);
  return report;
}
