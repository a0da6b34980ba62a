import { extname } from 'node:path';
import { checkOptions, flag, integer, invalidOption, text, type OptionsOf } from '../../common/option-table.js';
import { encodePng } from '../../formats/images/png-encode.js';
import type { Frame } from '../../pipeline/frame.js';
import type { LedDrive } from '../../pipeline/planes.js';
import { renderPreview, SUBJECT_OPTIONS } from '../../preview/render-preview.js';
import { PICTURE_OPTIONS } from '../../preview/view.js';
import { readPlanesFolder, type PlanesFolder } from '../files/planes-folder.js';
import { detectFileFormat } from '../files/read.js';
import { checkOutputFile, writeOutputFile } from '../files/write.js';

export const FOLDER_PREVIEW_OPTIONS = {
  out: text('FILE.png', 'the picture to write'),
  force: flag('replace that file if it exists'),
  frame: integer(0, Number.MAX_SAFE_INTEGER, "the frame's index, as in its file's name (default: the first)"),
  ...SUBJECT_OPTIONS,
  ...PICTURE_OPTIONS,
};

/** Which frame of a folder to preview, how, and the PNG file to write, if any. */
export type FolderPreviewOptions = OptionsOf<typeof FOLDER_PREVIEW_OPTIONS>;

/** A preview, and the frame that it shows. */
export interface FolderPreview {
  readonly picture: Frame;
  readonly device: string;
  readonly index: number;
  readonly source: string;
  readonly ledDrive: LedDrive;
  /** How many frames the folder holds. */
  readonly frameCount: number;
}

function positionOf({ path, manifest }: PlanesFolder, index: number | undefined): number {
  const { frames, gaps, shard } = manifest;
  const position = index === undefined ? 0 : frames.findIndex((record) => record.index === index);
  if (frames[position]) return position;
  if (frames.length === 0) throw invalidOption(`${path} holds no frames. Give a folder that has some.`);
  const gap = gaps?.find((each) => each.index === index);
  if (gap) throw invalidOption(`\`frame\` ${index} could not be converted (${gap.message}). Choose another.`);
  const held =
    frames.length === 1 ? `only frame ${frames[0].index}` : `frames ${frames[0].index} to ${frames.at(-1)?.index}`;
  throw invalidOption(
    `There is no \`frame\` ${index}: ${path} holds ${held}${shard ? ', in part, being a shard' : ''}.`,
  );
}

/** Draws one frame of a folder of planes, and writes it as a PNG if `out` is given. */
export async function previewFolder(path: string, options: FolderPreviewOptions = {}): Promise<FolderPreview> {
  const { out, force, frame, ...previewOptions } = checkOptions(FOLDER_PREVIEW_OPTIONS, options);
  if (out === '-') throw invalidOption("A preview is not written to standard output. Give `out` a file's name.");
  if (await detectFileFormat(path).catch(() => undefined)) {
    throw invalidOption(`${path} is a picture, not a folder of planes. Convert it first, and preview the folder.`);
  }
  const folder = await readPlanesFolder(path);
  const { device, frames } = folder.manifest;
  const position = positionOf(folder, frame);
  const output = { force, inputs: folder.paths };
  if (out) {
    await checkOutputFile(out, output);
    if (!['.png', ''].includes(extname(out).toLowerCase())) {
      throw invalidOption(`A preview is a PNG file, so \`out\` must end in .png, not ${extname(out)}.`);
    }
  }
  const picture = await renderPreview(await folder.readFrame(position), folder.manifest.options, previewOptions);
  if (out) await writeOutputFile(out, await encodePng(picture), output);
  const { index, source, ledDrive } = frames[position];
  return { picture, device, index, source, ledDrive, frameCount: frames.length };
}
