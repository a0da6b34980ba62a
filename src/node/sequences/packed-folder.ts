import { stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { formatSize } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { decodeBoardImage } from '../../formats/boards/board-image.js';
import { MANIFEST_FILE } from '../../formats/planes/manifest.js';
import { familyOf, imageKindOf } from '../../sequences/families/index.js';
import { formatOfJson, parsePackManifest } from '../../sequences/manifest-reader.js';
import { PACK_MANIFEST_FORMAT, packedFile, type PackedSequence } from '../../sequences/manifest.js';
import type { ProgressReport } from '../../sequences/pack/pack.js';
import { refuseInterrupted } from '../files/interrupted.js';
import { isLargeForeignJson, naming, readJson } from '../files/read.js';
import { filesInFolder } from './stored-files.js';

/** Takes a folder or its manifest. */
export async function manifestPathOf(path: string): Promise<string> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  return isFolder ? join(path, MANIFEST_FILE) : path;
}

/** The `format` of a folder's manifest or of a JSON file; undefined where there is none. A damaged one is an error. */
export async function manifestFormatOf(path: string): Promise<unknown> {
  const manifestPath = await manifestPathOf(path);
  const isJson = /\.json$/i.test(manifestPath) && (await stat(manifestPath).catch(() => undefined))?.isFile();
  return isJson && !(await isLargeForeignJson(manifestPath)) ? formatOfJson(await readJson(manifestPath)) : undefined;
}

export async function isPackedFolder(path: string): Promise<boolean> {
  return (await manifestFormatOf(path)) === PACK_MANIFEST_FORMAT;
}

/** Decodes what an upload would send, to catch damage. A board's checksum shows only that the bytes arrived. */
async function checkBoardFiles(packed: PackedSequence, folder: string, report?: ProgressReport): Promise<void> {
  const { packFormat, images, patterns } = packed.manifest;
  const device = getDevice(packed.manifest.device);
  const read = (name: string, decode: (bytes: Uint8Array) => unknown): Promise<unknown> =>
    naming(join(folder, name), () => decode(packedFile(packed, name)));
  for (const [name, decode] of familyOf(device).tables.fileChecks(packed.manifest)) await read(name, decode);
  if (!imageKindOf(device, packFormat)) return;
  const { width, height } = device;
  let done = 0;
  for (const [index, { files }] of images.entries()) {
    const wanted = formatSize({ width: width / files.length, height });
    const checkImage = async (bytes: Uint8Array): Promise<void> => {
      const size = formatSize(await decodeBoardImage(bytes));
      if (size === wanted) return;
      throw new MicromirrorError(
        'SIZE_MISMATCH',
        `The image is ${size}, and ${device.id} takes ${wanted}. Pack again.`,
      );
    };
    for (const name of files) await read(name, checkImage);
    while (done < patterns.length && patterns[done].image <= index) done++;
    if (done < patterns.length) report?.(done, patterns.length);
  }
}

/** `readPackedFolder`, with reports of how many patterns have been checked. */
export async function openPackedFolder(path: string, report?: ProgressReport): Promise<PackedSequence> {
  const manifestPath = await manifestPathOf(path);
  if (manifestPath !== path) await refuseInterrupted(path);
  if (manifestPath !== path && !(await stat(manifestPath).catch(() => undefined))) {
    throw new MicromirrorError('FILE_NOT_FOUND', `${path} has no ${MANIFEST_FILE}. Give a folder that pack wrote.`);
  }
  const json = await readJson(manifestPath);
  const manifest = await naming(manifestPath, () => parsePackManifest(json));
  const packed = { manifest, files: filesInFolder(dirname(manifestPath), manifest.files) };
  await checkBoardFiles(packed, dirname(manifestPath), report);
  report?.(manifest.patterns.length, manifest.patterns.length);
  return packed;
}

/**
 * Reads a folder that `pack` wrote, or its manifest, with all its files. A damaged image or block is an error.
 * Above 64 MB in all, the `files` are read from the folder when they are asked for.
 */
export function readPackedFolder(path: string): Promise<PackedSequence> {
  return openPackedFolder(path);
}
