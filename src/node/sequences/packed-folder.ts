import { stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MicromirrorError } from '../../common/errors.js';
import { formatSize } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { decodeBoardImage, decodePatternBlock, firmwareImages } from '../../formats/boards/index.js';
import { MANIFEST_FILE } from '../../formats/planes/manifest.js';
import { formatOfJson, parsePackManifest } from '../../sequences/manifest-reader.js';
import { PACK_MANIFEST_FORMAT, packedFile, type PackedSequence } from '../../sequences/manifest.js';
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

/** Decodes what an upload would send. A board's checksum would confirm a damaged file as readily as a sound one. */
async function checkBoardFiles(packed: PackedSequence, folder: string): Promise<void> {
  const { device, packFormat, images, dlpc347x, dlpc350 } = packed.manifest;
  const read = (name: string, decode: (bytes: Uint8Array) => unknown): Promise<unknown> =>
    naming(join(folder, name), () => decode(packedFile(packed, name)));
  if (dlpc347x?.blockFile) {
    await read(dlpc347x.blockFile, (bytes) => decodePatternBlock(bytes, { device, revision: dlpc347x.revision }));
  }
  if (dlpc350?.firmwareFile) await read(dlpc350.firmwareFile, firmwareImages);
  if (packFormat !== 'splash' && packFormat !== 'erle') return;
  const { width, height } = getDevice(device);
  for (const { files } of images) {
    const wanted = formatSize({ width: width / files.length, height });
    const checkImage = async (bytes: Uint8Array): Promise<void> => {
      const size = formatSize(await decodeBoardImage(bytes));
      if (size === wanted) return;
      throw new MicromirrorError('SIZE_MISMATCH', `The image is ${size}, and ${device} takes ${wanted}. Pack again.`);
    };
    for (const name of files) await read(name, checkImage);
  }
}

/** Reads a folder that `pack` wrote, or its manifest, with all its files. A damaged image or block is an error. */
export async function readPackedFolder(path: string): Promise<PackedSequence> {
  const manifestPath = await manifestPathOf(path);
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
