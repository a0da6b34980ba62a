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
import { openOutputFolder } from './output-folder.js';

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

/** Writes results that are already in memory as a folder of planes. Call it within `withFolderLock`. */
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
      const contents = await encodePlanes(result, format);
      await folder.writeAll(files, contents);
      const bytes = contents.reduce((sum, file) => sum + file.length, 0);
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
