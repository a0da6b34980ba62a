import type { ErrorCode } from '../../common/errors.js';
import { choice } from '../../common/option-table.js';
import type { Eye, Field } from '../../pipeline/frame.js';
import { steadiedDrives } from '../../pipeline/light/steady-drives.js';
import { withoutIlluminationData } from '../../pipeline/light/illumination.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import { planeLayout, type FrameReport, type LedDrive, type PlaneLayout, type Scene } from '../../pipeline/planes.js';
import { hasFilePerPlane, PLANE_EXTENSIONS, PLANE_FORMATS, type PlaneFormat } from './plane-files.js';
import { MANIFEST_REVISION } from './revisions.js';

export const MANIFEST_FILE = 'manifest.json';
export const MANIFEST_FORMAT = 'micromirror-planes';
export const MANIFEST_VERSION = 1;

export const formatOption = choice(
  PLANE_FORMATS,
  'raw bytes, a 1-bit PNG or BMP per plane, a multi-page TIFF, or a NumPy array (default: raw)',
);

/** Where an output frame came from. */
export interface FrameOrigin {
  readonly source: string;
  /** Which picture of a source that holds several, from 0. */
  readonly page?: number;
  /** When the frame is due, for sources that have a rate. */
  readonly timeUs?: number;
  /** Changes when the source does. For an image file it is the SHA-256 of the file. */
  readonly sourceHash?: string;
}

/** One output frame in a manifest. */
export interface FrameRecord extends FrameOrigin {
  readonly index: number;
  readonly field?: Field;
  readonly eye?: Eye;
  /** One file, or one for each plane in order. */
  readonly files: readonly string[];
  /** The sizes of those files, summed. */
  readonly bytes?: number;
  readonly ledDrive: LedDrive;
  /** What `ledDrive` was worked out from, with `caic: 'brightness'`. */
  readonly scene?: Scene;
  /** With `illumination`: the share of the mirrors that get less light than is wanted of them. */
  readonly clippedShare?: number;
  /** An ordinary picture of the same frame, beside its planes. */
  readonly picture?: string;
}

/** A frame that could not be converted. It has no index if rate conversion left no place for it. */
export interface FrameGap {
  readonly index?: number;
  readonly source: string;
  readonly page?: number;
  readonly code: ErrorCode;
  readonly message: string;
}

export interface ShardId {
  /** From 1. */
  readonly number: number;
  readonly count: number;
}

export interface ShardRecord extends ShardId {
  /** The frames of all shards together, gaps included. */
  readonly frameCount: number;
  /** Equal in shards that were given the same inputs in the same order. */
  readonly inputsHash: string;
}

/** What `manifest.json` holds: all that a program needs to read a folder of planes. */
export interface Manifest extends PlaneLayout {
  readonly format: typeof MANIFEST_FORMAT;
  readonly version: typeof MANIFEST_VERSION;
  /** Rises when the same options come to give other planes or drives. The first release wrote none, which means 1. */
  readonly revision?: number;
  readonly device: string;
  readonly fileFormat: PlaneFormat;
  readonly options: ResolvedOptions;
  readonly frames: readonly FrameRecord[];
  readonly gaps?: readonly FrameGap[];
  readonly shard?: ShardRecord;
  /** What the user should know of the folder, such as that its shards came from different releases. */
  readonly notices?: readonly string[];
  /** Files that belong to the folder but hold no planes. */
  readonly files?: readonly string[];
  readonly [extra: string]: unknown;
}

/** It steadies the frames' LED drives, unless they are a shard's, whose neighbours are in other folders. */
export function createManifest(
  options: ResolvedOptions,
  fileFormat: PlaneFormat,
  frames: readonly FrameRecord[],
  extra: Readonly<Record<string, unknown>> = {},
): Manifest {
  const { planes, ...shape } = planeLayout(options);
  const { device } = options;
  return {
    format: MANIFEST_FORMAT,
    version: MANIFEST_VERSION,
    revision: MANIFEST_REVISION,
    device,
    ...shape,
    fileFormat,
    options: withoutIlluminationData(options),
    planes,
    ...extra,
    frames: extra.shard ? frames : steadiedDrives(frames),
  };
}

export function frameStem(index: number): string {
  return String(index).padStart(6, '0');
}

/** A plane's file is numbered before it is labelled, so that a listing shows the planes in the manifest's order. */
export function frameFileNames(index: number, { planes }: PlaneLayout, fileFormat: PlaneFormat): string[] {
  const extension = PLANE_EXTENSIONS[fileFormat];
  if (!hasFilePerPlane(fileFormat) || planes.length === 1) return [`${frameStem(index)}.${extension}`];
  const hasSubframes = planes.some(({ subframe }) => subframe > 0);
  return planes.map(({ subframe, channel, bit }, position) => {
    const label = `${hasSubframes ? `s${subframe}-` : ''}${channel}${bit}`;
    return `${frameStem(index)}-${String(position).padStart(2, '0')}-${label}.${extension}`;
  });
}

/** Fields come in one order and unset ones are left out, so that equal runs give equal manifests. */
export function frameRecord(
  { index, field, eye, clippedShare, ledDrive, scene }: Omit<FrameReport, 'notices'>,
  { source, page, timeUs, sourceHash, files, bytes, picture }: Omit<FrameRecord, keyof FrameReport>,
): FrameRecord {
  const record = {
    index,
    source,
    page,
    field,
    eye,
    timeUs,
    sourceHash,
    files,
    bytes,
    ledDrive,
    clippedShare,
    scene,
    picture,
  };
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as typeof record;
}
