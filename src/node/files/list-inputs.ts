import { statSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { checkArgument, FUNCTION, listOf, optional, orNull, record, TEXT } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import { invalidOption } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import { detectFormat, SIGNATURE_BYTES } from '../../formats/images/detect.js';
import { isMissing, readError, reading } from './file-errors.js';
import { sortNaturally } from '../../common/natural-order.js';
import { findContainer } from '../video/containers.js';
import { expandGlob } from './glob.js';
import { refuseInterrupted, refuseInterruptedFiles } from './interrupted.js';
import { readPart } from './read.js';

/** What `listInputs` takes from folders and globs. */
export interface ListInputsOptions {
  /**
   * What to take from folders and globs: pictures and Y4M (the default), or all but litter and notes.
   * Where there are no pictures, video files are taken.
   */
  readonly accept?: 'images' | 'any';
  /** Hears of each note, subfolder or other file that is passed over. */
  readonly onSkip?: (path: string) => void;
}

/** Such a file is meant as a frame. Passing over a bad one would shift every frame after it. */
const IMAGE_EXTENSION =
  /\.(png|jpe?g|jfif|tiff?|webp|gif|bmp|dib|p[bgpn]m|np[yz]|mat|y4m|avif|hei[cf]|jxl|jp2|exr|tga|pam|pfm)$/i;
const ARCHIVE_EXTENSION = /\.(npz|mat)$/i;
const NOTE_NAME =
  /\.(txt|md|json|jsonl|csv|log|ini|xml|ya?ml|toml|html?|pdf|rtf|docx?|xlsx?|py|m|sh|bat)$|^(readme|license|notes)$/i;

/** What file managers leave in any folder that they show. */
export function isSystemLitter(name: string): boolean {
  return /^(\._.*|\.DS_Store|\.directory|(eh)?thumbs\.db|desktop\.ini|Icon\r)$/i.test(name);
}

async function isWanted(path: string, accept: 'images' | 'any'): Promise<boolean> {
  const isNamedAsFrame = accept === 'any' ? !NOTE_NAME.test(basename(path)) : IMAGE_EXTENSION.test(path);
  const stats = await stat(path).catch(() => undefined);
  if (stats && !stats.isFile()) return false;
  if (isNamedAsFrame || accept === 'any' || !stats) return isNamedAsFrame;
  try {
    return detectFormat(readPart(path, 0, SIGNATURE_BYTES)) !== undefined;
  } catch {
    return false;
  }
}

function isVideo(path: string): boolean {
  try {
    return statSync(path).isFile() && findContainer(path) !== undefined;
  } catch {
    return false;
  }
}

/**
 * The NPZ and MAT files that are no frames. Beside other pictures they most often hold settings or a calibration, so
 * they count only if they hold pictures of the same size, or are damaged.
 */
async function sideFiles(paths: readonly string[]): Promise<Set<string>> {
  const archives = paths.filter((path) => ARCHIVE_EXTENSION.test(path));
  const picture = paths.find((path) => !ARCHIVE_EXTENSION.test(path));
  if (archives.length === 0 || !picture) return new Set();
  const { imageInfoFor } = await import('../images/read-image.js');
  const size = await imageInfoFor(picture, { mode: 'pattern' }).catch(() => undefined);
  const others = new Set<string>();
  for (const path of archives) {
    const isFrame = await imageInfoFor(path, { mode: 'pattern', size }).then(
      (info) => size !== undefined && formatSize(info) === formatSize(size),
      (error: unknown) => !(error instanceof MicromirrorError && error.code === 'UNSUPPORTED_FORMAT'),
    );
    if (!isFrame) others.add(path);
  }
  return others;
}

async function expand(input: string, { accept = 'images', onSkip }: ListInputsOptions): Promise<string[]> {
  if (input === '-') return [input];
  const stats = await stat(input).catch((cause: unknown) => {
    if (isMissing(cause) || /[*?]/.test(input)) return undefined;
    throw readError(input, cause);
  });
  if (stats && !stats.isDirectory()) return [input];
  const found = stats
    ? sortNaturally((await reading(input, readdir(input))).map((name) => join(input, name)))
    : await expandGlob(input, 'file', onSkip);

  const [candidates, others]: string[][] = [[], []];
  for (const path of found) {
    if (basename(path).startsWith('.') || isSystemLitter(basename(path))) continue;
    ((await isWanted(path, accept)) ? candidates : others).push(path);
  }
  const aside = accept === 'images' ? await sideFiles(candidates) : new Set<string>();
  const pictures = candidates.filter((path) => !aside.has(path));
  others.push(...aside);
  // A video beside pictures is most often made from them.
  const wanted = pictures.length > 0 ? pictures : others.filter(isVideo);
  for (const path of others) if (pictures.length > 0 || !wanted.includes(path)) onSkip?.(path);
  if (wanted.length > 0) return wanted;
  if (stats) await refuseInterrupted(input);
  throw new MicromirrorError(
    'FILE_NOT_FOUND',
    `${input} ${stats ? 'holds' : 'matches'} no ${accept === 'images' ? 'images' : 'input files'}. ` +
      `Check the name; to look in subfolders too, give a pattern such as "${join(stats ? input : 'frames', '**', '*')}".`,
  );
}

/** Turns files, folders and globs into files: each folder and glob in natural order, the list itself as given. */
export async function listInputs(
  given: string | readonly string[],
  options: ListInputsOptions = {},
): Promise<string[]> {
  const inputs = typeof given === 'string' ? [given] : given;
  if (!Array.isArray(inputs) || inputs.length === 0 || !inputs.every((input) => typeof input === 'string' && input)) {
    throw invalidOption('Name at least one input, each a file, a folder or a pattern such as "frames/*.png".');
  }
  checkArgument('options', record({ accept: optional(TEXT), onSkip: orNull(optional(FUNCTION)) }), options);
  const lists: string[][] = [];
  // A shell that expands * hands over Thumbs.db with the rest.
  const named = inputs.filter((input) => !isSystemLitter(basename(input)));
  for (const input of named.length > 0 ? named : inputs) lists.push(await expand(input, options));
  const paths = lists.flat();
  await refuseInterruptedFiles(paths);
  return paths;
}

/** For commands that may have no inputs, and look at them before they are listed. */
export function checkInputPaths(inputs: string | readonly string[]): void {
  if (typeof inputs !== 'string') checkArgument('inputs', listOf(TEXT), inputs);
}

const LISTED_NAMES = 3;

/** Names the files that `onSkip` heard of. */
export function passedOverNotice(skipped: readonly string[]): string {
  const names = skipped.slice(0, LISTED_NAMES).map((path) => basename(path));
  const more = skipped.length > LISTED_NAMES ? ` and ${skipped.length - LISTED_NAMES} more` : '';
  return `Passed over ${names.join(', ')}${more}: not frames.`;
}
