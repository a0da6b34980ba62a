// Finds the patterns that a command's inputs and sequence file name. No pixels are read until they are packed.
import { realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { invalidOption, text } from '../../common/option-table.js';
import { counted } from '../../common/wording.js';
import { decodeSolution, isSolution, type Solution } from '../../formats/boards/dlpc350-ini.js';
import { imageUseOf, type Destination, type ImageUse } from '../../formats/images/image-use.js';
import { JOURNAL_FILE } from '../../formats/planes/journal.js';
import { MANIFEST_FORMAT } from '../../formats/planes/manifest.js';
import { decodeText } from '../../formats/text/text.js';
import { planeLayout } from '../../pipeline/planes.js';
import { isPatternList } from '../../sequences/families/dlpc900/pattern-list.js';
import { PACK_MANIFEST_FORMAT } from '../../sequences/manifest.js';
import { DeferredPicture, type DeferredInput } from '../../sequences/pack/deferred-picture.js';
import { parseSequence, SEQUENCE_FILE_LIMIT, SEQUENCE_FORMAT } from '../../sequences/sequence-file.js';
import { checkPatternCount, type Sequence, type SequenceStep } from '../../sequences/sequence.js';
import { isBoardFile } from '../../sequences/unpack/files.js';
import { listInputs, passedOverNotice } from '../files/list-inputs.js';
import { fileSize, readPlanesFolder } from '../files/planes-folder.js';
import { naming, readBytes } from '../files/read.js';
import { imageInfoFor, imagePageFor } from '../images/read-image.js';
import { manifestFormatOf, manifestPathOf } from './packed-folder.js';

export const sequenceOption = text(
  'FILE',
  "depths, times, LEDs and triggers by pattern: JSON, or an .ini or pattern list of TI's GUIs",
);

interface PictureFile {
  readonly name: string;
  /** The same for one picture, by whatever path it is named. */
  readonly file: string;
  readonly picture: DeferredPicture;
}

export interface PatternFiles {
  /** From the sequence file, and the device of a folder of planes. Options override them. */
  readonly defaults: Sequence['defaults'];
  /** Everything that is read, so that none of it is overwritten. */
  readonly paths: string[];
  readonly notices: string[];
  readonly patterns: readonly DeferredInput[];
}

export async function readSequence(path: string): Promise<Sequence> {
  const file = await manifestPathOf(path);
  const bytes = await readBytes(file, SEQUENCE_FILE_LIMIT);
  return naming(file, () => parseSequence(bytes));
}

/** Undefined if the sequence file is not an `.ini` file. */
export async function readSolution(path: string): Promise<Solution | undefined> {
  const bytes = await readBytes(await manifestPathOf(path), SEQUENCE_FILE_LIMIT);
  return isSolution(bytes) ? naming(path, () => decodeSolution(bytes)) : undefined;
}

async function countPages(path: string, use: ImageUse): Promise<number> {
  try {
    return (await imageInfoFor(path, use)).pageCount;
  } catch (error) {
    const isUnknown = error instanceof MicromirrorError && error.code === 'UNSUPPORTED_FORMAT';
    throw isUnknown && isBoardFile(await readBytes(path)) ? alreadyPacked(path) : error;
  }
}

function alreadyPacked(path: string): MicromirrorError {
  return invalidOption(`${path} is already packed. Unpack it to get its patterns.`);
}

async function isPatternListFile(path: string): Promise<boolean> {
  if (!/\.(txt|csv)$/i.test(path)) return false;
  return readBytes(path)
    .then((bytes) => isPatternList(decodeText(bytes.subarray(0, 256))))
    .catch(() => false);
}

/** A sequence file may stand in for the inputs, and so may a folder that `unpack` wrote. */
export async function findSequence(
  inputs: readonly string[],
  given: string | undefined,
): Promise<[string | undefined, readonly string[]]> {
  if (given !== undefined || inputs.length !== 1) return [given, inputs];
  const format = await manifestFormatOf(inputs[0]);
  const isSequence =
    format === SEQUENCE_FORMAT ||
    (format === undefined && (/\.(json|ini)$/i.test(inputs[0]) || (await isPatternListFile(inputs[0]))));
  return isSequence ? [await manifestPathOf(inputs[0]), []] : [undefined, inputs];
}

class PictureFinder {
  readonly paths: string[] = [];
  readonly notices = new Set<string>();
  /** The original of each copy that differs from it. */
  readonly edited = new Map<string, string>();
  device: string | undefined;
  readonly #use: ImageUse;

  constructor(use: ImageUse) {
    this.#use = use;
  }

  async find(input: string): Promise<PictureFile[]> {
    const format = await manifestFormatOf(input);
    if (format === PACK_MANIFEST_FORMAT) throw alreadyPacked(input);
    // An unfinished conversion is refused by its reader, rather than taken for a folder of pictures.
    if (format === MANIFEST_FORMAT || (await fileSize(join(input, JOURNAL_FILE))) !== undefined)
      return this.#findPlanes(input);
    if (input === '-') throw invalidOption('Patterns cannot come from standard input. Name files or a folder.');
    const pictures: PictureFile[] = [];
    const skipped: string[] = [];
    const paths = await listInputs([input], { onSkip: (path) => skipped.push(path) });
    if (skipped.length > 0) this.notices.add(passedOverNotice(skipped));
    for (const path of paths) {
      this.paths.push(path);
      const pageCount = await countPages(path, this.#use);
      const realPath = await realpath(path);
      for (let page = 0; page < pageCount; page++) {
        const name = pageCount > 1 ? `${path}, page ${page + 1}` : path;
        pictures.push({
          name,
          file: `${realPath}#${page}`,
          picture: new DeferredPicture({ read: () => imagePageFor(path, page, this.#use) }),
        });
      }
    }
    return pictures;
  }

  /** Finds a file that is said to be a copy of another. It counts as that file unless either has been edited. */
  async findCopy(path: string, original: string): Promise<PictureFile[]> {
    const pictures = await this.find(path);
    const [own, other] = await Promise.all([path, original].map((each) => readBytes(each).catch(() => undefined)));
    if (!own || !other || Buffer.compare(own, other) !== 0) {
      this.edited.set(path, original);
      return pictures;
    }
    const realPath = await realpath(original);
    return pictures.map((picture, page) => ({ ...picture, file: `${realPath}#${page}` }));
  }

  async #findPlanes(input: string): Promise<PictureFile[]> {
    const folder = await readPlanesFolder(input);
    const { device, frames, gaps, shard } = folder.manifest;
    this.device ??= device;
    for (const path of folder.paths) this.paths.push(path);
    if (shard || gaps?.length)
      this.notices.add(`${input} holds only some frames of its sequence; the rest are left out.`);
    if (frames.some(({ ledDrive }) => ledDrive.some((drive) => drive !== 1))) {
      this.notices.add(`${input} was made for a changing LED drive, which pattern files do not hold.`);
    }
    const realPath = await realpath(input);
    const layout = planeLayout(folder.manifest.options);
    return frames.map(({ source }, position) => ({
      name: source || `${input}, frame ${position}`,
      file: `${realPath}#${position}`,
      picture: new DeferredPicture({ layout, read: () => folder.readFrame(position) }),
    }));
  }
}

function editedNotices(edited: ReadonlyMap<string, string>): string[] {
  if (edited.size === 0) return [];
  const [[path, original]] = edited;
  const others = edited.size > 1 ? ` The same holds for ${counted(edited.size - 1, 'more file')}.` : '';
  return [`${path} differs from ${original}, which its "sameAs" names, so it is stored by itself.${others}`];
}

function expandCounts(steps: readonly SequenceStep[]): SequenceStep[] {
  return steps.flatMap((step) => new Array<SequenceStep>(step.count ?? 1).fill(step));
}

/** A step without the keys that only say which patterns it is about. */
function settingsOfStep(step: SequenceStep): SequenceStep {
  return Object.fromEntries(
    Object.entries(step).filter(([key]) => !['file', 'sameAs', 'count', 'comment'].includes(key)),
  );
}

/** Paths in a sequence file start from its folder, and may have been written on Windows. */
async function resolveBeside(sequencePath: string, file: string): Promise<string> {
  const resolve = (path: string): string => (isAbsolute(path) ? path : join(dirname(sequencePath), path));
  return (await stat(resolve(file)).catch(() => undefined)) ? resolve(file) : resolve(file.replaceAll('\\', '/'));
}

export async function findPatternFiles(
  givenInputs: readonly string[],
  givenSequence: string | undefined,
  destination: Destination = {},
): Promise<PatternFiles> {
  if (!Array.isArray(givenInputs) || !givenInputs.every((input) => typeof input === 'string' && input)) {
    throw invalidOption('The inputs must be a list of files, folders or patterns such as "masks/*.png".');
  }
  const [sequencePath, inputs] = await findSequence(givenInputs, givenSequence);
  const sequence = sequencePath === undefined ? undefined : await readSequence(sequencePath);
  const finder = new PictureFinder(imageUseOf({ ...sequence?.defaults, ...destination }));
  const pictures: [PictureFile, SequenceStep][] = [];
  if (sequencePath !== undefined) finder.paths.push(await manifestPathOf(sequencePath));

  if (sequence?.steps[0].file) {
    if (inputs.length > 0) throw invalidOption(`${sequencePath} names its own files, so leave the other inputs out.`);
    for (const step of sequence.steps) {
      const path = await resolveBeside(finder.paths[0], step.file ?? '');
      const original = step.sameAs && (await resolveBeside(finder.paths[0], step.sameAs));
      for (const picture of await (original ? finder.findCopy(path, original) : finder.find(path)))
        pictures.push([picture, step]);
      checkPatternCount(pictures.length);
    }
  } else {
    if (inputs.length === 0)
      throw invalidOption('Name the patterns: image files, or a folder that generate or convert wrote.');
    const steps = sequence && expandCounts(sequence.steps);
    for (const input of inputs)
      for (const picture of await finder.find(input)) pictures.push([picture, steps?.[pictures.length] ?? {}]);
    if (steps && steps.length !== pictures.length) {
      throw new MicromirrorError(
        'MANIFEST_MISMATCH',
        `${sequencePath} describes ${steps.length} patterns, but the inputs hold ${pictures.length}. Make them agree.`,
      );
    }
  }

  const patterns = pictures.map(([picture, step]) => ({ ...settingsOfStep(step), ...picture }));
  const { paths, device } = finder;
  const notices = [...finder.notices, ...editedNotices(finder.edited)];
  return { defaults: { device, ...sequence?.defaults }, paths, notices, patterns };
}
