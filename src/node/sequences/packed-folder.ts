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
import { refuseInterrupted } from '../files/interrupted.js';
import { naming, readBytes, readJson } from '../files/read.js';

/** Takes a folder or its manifest. */
export async function manifestPathOf(path: string): Promise<string> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  return isFolder ? join(path, MANIFEST_FILE) : path;
}

/** The `format` of a folder's manifest or of a JSON file; undefined where there is none. A damaged one is an error. */
export async function manifestFormatOf(path: string): Promise<unknown> {
  const manifestPath = await manifestPathOf(path);
  const isJson = /\.json$/i.test(manifestPath) && (await stat(manifestPath).catch(() => undefined))?.isFile();
  return isJson ? formatOfJson(await readJson(manifestPath)) : undefined;
}

export async function isPackedFolder(path: string): Promise<boolean> {
  return (await manifestFormatOf(path)) === PACK_MANIFEST_FORMAT;
}

/** Decodes what an upload would send, to catch damage. A board's checksum shows only that the bytes arrived. */
async function checkBoardFiles(packed: PackedSequence, folder: string): Promise<void> {
  const { packFormat, images } = packed.manifest;
  const device = getDevice(packed.manifest.device);
  const read = (name: string, decode: (bytes: Uint8Array) => unknown): Promise<unknown> =>
    naming(join(folder, name), () => decode(packedFile(packed, name)));
  for (const [name, decode] of familyOf(device).tables.fileChecks(packed.manifest)) await read(name, decode);
  if (!imageKindOf(device, packFormat)) return;
  const { width, height } = device;
  for (const { files } of images) {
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
  }
}

/** Reads a folder that `pack` wrote, or its manifest, with all its files. A damaged image or block is an error. */
export async function readPackedFolder(path: string): Promise<PackedSequence> {
  const manifestPath = await manifestPathOf(path);
  if (manifestPath !== path) await refuseInterrupted(path);
  if (manifestPath !== path && !(await stat(manifestPath).catch(() => undefined))) {
    throw new MicromirrorError('FILE_NOT_FOUND', `${path} has no ${MANIFEST_FILE}. Give a folder that pack wrote.`);
  }
  const json = await readJson(manifestPath);
  const manifest = await naming(manifestPath, () => parsePackManifest(json));
  const files = new Map<string, Uint8Array>();
  for (const name of manifest.files) files.set(name, await readBytes(join(dirname(manifestPath), name)));
  await checkBoardFiles({ manifest, files }, dirname(manifestPath));
  return { manifest, files };
}
