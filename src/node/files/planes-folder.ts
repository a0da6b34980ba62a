import { stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { inFile, MicromirrorError } from '../../common/errors.js';
import { isJsonObject } from '../../common/json-shape.js';
import { describeValue, invalidOption } from '../../common/option-table.js';
import { decodePlanes } from '../../formats/planes/plane-files.js';
import { parseManifest } from '../../formats/planes/manifest-reader.js';
import { MANIFEST_FILE, MANIFEST_FORMAT, type FrameRecord, type Manifest } from '../../formats/planes/manifest.js';
import { planeLayout, toResult, type ConvertResult } from '../../pipeline/planes.js';
import { readError } from './file-errors.js';
import { refuseInterrupted } from './interrupted.js';
import { checkPath, naming, readBytes, readJson } from './read.js';

/** A folder that `convert` or `generate` wrote. Iterating it reads one frame at a time. */
export interface PlanesFolder extends AsyncIterable<ConvertResult> {
  readonly path: string;
  readonly manifest: Manifest;
  /** The manifest and every file that it names. */
  readonly paths: string[];
  /** Takes a position in `manifest.frames`, which is the frame's index unless there are gaps or shards. */
  readFrame(position: number): Promise<ConvertResult>;
}

/** Undefined if there is no such file. */
export async function fileSize(path: string): Promise<number | undefined> {
  return (await stat(path).catch(() => undefined))?.size;
}

/** Whether a frame's files are all there at their full size, which a copy or a power cut may not have left them. */
export async function isFrameIntact(folder: string, { files, bytes }: FrameRecord): Promise<boolean> {
  const sizes = await Promise.all(files.map((name) => fileSize(join(folder, name))));
  return sizes.reduce((sum: number, size) => sum + (size ?? NaN), 0) === bytes;
}

async function findManifest(path: string): Promise<string> {
  const stats = await stat(path).catch((cause) => Promise.reject(readError(path, cause)));
  if (!stats.isDirectory()) return path;
  await refuseInterrupted(path);
  if ((await fileSize(join(path, MANIFEST_FILE))) !== undefined) return join(path, MANIFEST_FILE);
  throw new MicromirrorError(
    'FILE_NOT_FOUND',
    `${path} has no ${MANIFEST_FILE}. Give a folder that convert or generate wrote.`,
  );
}

/** Whether `path` is a folder with a manifest of planes, or such a manifest. */
export async function isPlanesFolder(path: string): Promise<boolean> {
  const json = await findManifest(path)
    .then((found) => (found.endsWith('.json') ? readJson(found) : undefined))
    .catch(() => undefined);
  return isJsonObject(json) && json.format === MANIFEST_FORMAT;
}

async function readManifest(path: string): Promise<Manifest> {
  const json = await readJson(path);
  return naming(path, () => parseManifest(json));
}

/** Opens a folder of planes in any of the file formats, given the folder or its manifest. */
export async function readPlanesFolder(folderOrManifest: string): Promise<PlanesFolder> {
  checkPath(folderOrManifest);
  const manifestPath = await findManifest(folderOrManifest);
  if (!/\.json$/i.test(manifestPath)) {
    throw invalidOption(`${manifestPath} is a file. Give the folder that convert or generate wrote, or its manifest.`);
  }
  const manifest = await readManifest(manifestPath);
  const path = dirname(manifestPath);
  const { frames, fileFormat } = manifest;
  const layout = planeLayout(manifest.options);

  async function readFrame(position: number): Promise<ConvertResult> {
    if (!Number.isInteger(position) || !frames[position]) {
      throw invalidOption(
        `There is no frame ${describeValue(position)}: ${path} holds ${frames.length}, counted from 0.`,
      );
    }
    const { index, ledDrive, field, eye, scene, clippedShare, files } = frames[position];
    const contents = await Promise.all(files.map((name) => readBytes(join(path, name))));
    try {
      const { data } = await decodePlanes(contents, fileFormat, layout);
      const known = Object.entries({ field, eye, scene, clippedShare }).filter(([, value]) => value !== undefined);
      return toResult(layout, data, { index, ledDrive, notices: [], ...Object.fromEntries(known) });
    } catch (error) {
      throw inFile(files.length === 1 ? join(path, files[0]) : `${path}, frame ${index}`, error);
    }
  }

  return {
    path,
    manifest,
    get paths() {
      const names = [...(manifest.files ?? []), ...frames.flatMap(({ files }) => files)];
      return [manifestPath, ...names.map((name) => join(path, name))];
    },
    readFrame,
    async *[Symbol.asyncIterator]() {
      for (let position = 0; position < frames.length; position++) yield await readFrame(position);
    },
  };
}
