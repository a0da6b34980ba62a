import { encodePlanes, type PlaneFormat } from '../../formats/planes/plane-files.js';
import {
  createManifest,
  frameFileNames,
  frameRecord,
  frameStem,
  MANIFEST_FILE,
  type FrameRecord,
  type Manifest,
} from '../../formats/planes/manifest.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { planeLayout, type ConvertResult, type PlaneLayout } from '../../pipeline/planes.js';
import { openOutputFolder, type OutputFolder } from './output-folder.js';
import { writeFileAtomic } from './write.js';

export interface PlanesWriterOptions {
  readonly out: string;
  readonly force?: boolean;
  readonly format?: PlaneFormat;
  /** Files that must not be replaced. */
  readonly inputs?: string[];
  /** More fields for the manifest. */
  readonly extra?: Readonly<Record<string, unknown>>;
}

export interface PlanesWriter {
  /** Frames come in the order of their indexes. `picture` is a PNG file to keep beside the planes. */
  add(result: ConvertResult, about: { source: string; picture?: Uint8Array }): Promise<void>;
  /** Writes the manifest. */
  finish(): Promise<Manifest>;
}

/** Whether a run with this layout could write a file of this name. */
export function isFrameFileName(name: string, layout: PlaneLayout, format: PlaneFormat): boolean {
  return /^\d{6}/.test(name) && frameFileNames(parseInt(name), layout, format).includes(name);
}

/** Every write has ended by the time one's failure is thrown. */
export async function allWritten(writes: readonly Promise<void>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(writes)) if (outcome.status === 'rejected') throw outcome.reason;
}

/** Resolves to the bytes written. */
export async function writeFrameFiles(folder: OutputFolder, names: string[], files: Uint8Array[]): Promise<number> {
  const paths = await folder.claim(names);
  await allWritten(paths.map((path, i) => writeFileAtomic(path, files[i])));
  return files.reduce((sum, file) => sum + file.length, 0);
}

/** Writes results that are already in memory as a folder of planes. */
export async function createPlanesWriter(
  options: ResolvedOptions,
  { out, force, format = 'raw', inputs, extra }: PlanesWriterOptions,
): Promise<PlanesWriter> {
  const layout = planeLayout(options);
  const folder = await openOutputFolder(out, { force, inputs, willWrite: [MANIFEST_FILE] });
  const frames: FrameRecord[] = [];
  return {
    async add(result, { source, picture }) {
      const files = frameFileNames(result.index, layout, format);
      const bytes = await writeFrameFiles(folder, files, await encodePlanes(result, format));
      const pictureName = `${frameStem(result.index)}-picture.png`;
      if (picture) await folder.write(pictureName, picture);
      frames.push(frameRecord(result, { source, files, bytes, picture: picture && pictureName }));
    },
    async finish() {
      const files = frames.flatMap(({ picture }) => picture ?? []);
      const manifest = createManifest(options, format, frames, { ...extra, ...(files.length > 0 && { files }) });
      await folder.finish(MANIFEST_FILE, manifest);
      return manifest;
    },
  };
}
