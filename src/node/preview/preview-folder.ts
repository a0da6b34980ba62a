import { extname } from 'node:path';
import { checkOptions, flag, integer, invalidOption, text, type OptionsOf } from '../../common/option-table.js';
import type { Size } from '../../common/size.js';
import { encodePng } from '../../formats/images/png-encode.js';
import type { Manifest } from '../../formats/planes/manifest.js';
import type { Frame } from '../../pipeline/frame.js';
import type { LedDrive } from '../../pipeline/planes.js';
import { DEFAULT_FAR_FIELD_SIDE, drawFarField, MAX_FAR_FIELD_SIDE, type Frequency } from '../../preview/far-field.js';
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
  farField: flag("show where a laser's diffraction orders fall, with a ring round a hologram's field"),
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
  /** The far field of a hologram: where its field lies, in cycles per mirror pitch across and down. */
  readonly pinhole?: readonly [number, number];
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

function pinholeOf({ hologram }: Manifest): Frequency | undefined {
  const { carrier } = Object(hologram) as { carrier?: unknown };
  const isKnown = Array.isArray(carrier) && carrier.length === 2 && carrier.every(Number.isFinite);
  return isKnown ? [-carrier[0], -carrier[1]] : undefined;
}

function farFieldSide({ size, ...others }: { size?: Size }): number {
  const [other] = Object.keys(others);
  if (other) throw invalidOption(`\`${other}\` does not apply to \`farField\`, which takes only a \`size\`.`);
  return size ? Math.min(size.width, size.height, MAX_FAR_FIELD_SIDE) : DEFAULT_FAR_FIELD_SIDE;
}

/** Draws one frame of a folder of planes, and writes it as a PNG if `out` is given. */
export async function previewFolder(path: string, options: FolderPreviewOptions = {}): Promise<FolderPreview> {
  const { out, force, frame, farField, ...previewOptions } = checkOptions(FOLDER_PREVIEW_OPTIONS, options);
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
  const planes = await folder.readFrame(position);
  const pinhole = farField ? pinholeOf(folder.manifest) : undefined;
  const picture = farField
    ? await drawFarField(planes, folder.manifest.options, farFieldSide(previewOptions), pinhole)
    : await renderPreview(planes, folder.manifest.options, previewOptions);
  if (out) await writeOutputFile(out, await encodePng(picture), output);
  const { index, source, ledDrive } = frames[position];
  return { picture, device, index, source, ledDrive, frameCount: frames.length, ...(pinhole && { pinhole }) };
}
