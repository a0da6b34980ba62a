// What `pack`, `check` and `unpack` need from a family of controllers. Shared code asks this, and never for an id.
import type { Device } from '../../devices/devices.js';
import type { Limit } from '../../devices/limit.js';
import type { ImageController } from '../../formats/boards/image-header.js';
import type { Direction } from '../../formats/boards/pattern-lines.js';
import type { Finding } from '../../ratings/finding.js';
import type { RateLimit, StorageFacts } from '../check/limits.js';
import type { NamedFile, PackedImage, PackFormat, PackManifest, PatternSettings, Placement } from '../manifest.js';
import type { CheckedPackOptions } from '../options.js';
import type { Line } from '../pack/lines.js';
import type { PlannedPattern, SequencePlan } from '../plan.js';
import type { Contents } from '../unpack/contents.js';
import type { FrameReader } from '../unpack/pictures.js';

/** How the family's controllers store patterns, and the settings that apply where the user gives none. */
export interface FamilyFormats {
  /** The formats that only this family loads, the default first. */
  readonly own: readonly PackFormat[];
  /** The header and compression of the family's own images; null if it takes only ordinary pictures. */
  readonly imageKind: ImageController | null;
  defaultSettings(device: Device, format: PackFormat): Pick<PatternSettings, 'preDarkUs' | 'postDarkUs' | 'leds'>;
  /** The rate at which a format is streamed if `fps` is not given; null if it then plays from the board's memory. */
  defaultFps(format: PackFormat): number | null;
}

/** How far back an entry may reach for a pattern that is already stored: anywhere, within its image, or not at all. */
export type Sharing = 'sequence' | 'image' | 'none';

/** Where patterns go in a 24-bit image. */
export interface FamilyPlacement {
  /** Whether the order in which the controller shows a pixel's bits is known, so that the user cannot set it. */
  readonly hasKnownPlaneOrder: boolean;
  /** The ways in which entries may share stored patterns, the most saving first. Not asked of streamed frames. */
  sharings(format: PackFormat, isTimed: boolean): readonly Sharing[];
  /** The place of the next pattern in an image that holds `placed` patterns, in the planes below `nextPlane`. */
  nextSlot(depth: number, placed: number, nextPlane: number): [slot: number, firstPlane: number];
}

/** The family's limits. The methods about times are called only for a sequence that has them. */
export interface FamilyChecks {
  /** Undefined where unknown, as are the next two. */
  minExposure(plan: SequencePlan, pattern: PlannedPattern): Limit | undefined;
  maxRate(plan: SequencePlan, pattern: PlannedPattern): RateLimit | undefined;
  maxFps(plan: SequencePlan): Limit | undefined;
  /** Whether the controller can stop after a given number of passes, and not only after one. */
  readonly countsPasses?: boolean;
  /** Whether the controller can leave this pattern on the mirrors until the next trigger. Never, if it is missing. */
  canHold?(pattern: PlannedPattern): boolean;
  /** A sentence on how the user can find a least exposure that we do not know. */
  readonly unknownExposureAdvice?: string;
  /** Checks times against the limits other than the least exposure and the rate. */
  otherTimes(plan: SequencePlan): Finding[];
  /** Checks the settings that the controller holds once for many patterns. */
  sharedSettings(plan: SequencePlan): Finding[];
  /** Checks tables, buffers and flash, for patterns that play from the board's memory. */
  capacity(plan: SequencePlan, facts: StorageFacts): Finding[];
  /** What the family's table in a manifest adds to those facts. */
  storageOfManifest?(manifest: PackManifest): StorageFacts;
  /** What the options of `pack` add to them. Throws if such an option is unusable. */
  storageOfOptions?(options: CheckedPackOptions): StorageFacts;
}

/** What a family makes its tables from. */
export interface PackedParts {
  readonly plan: SequencePlan;
  readonly options: CheckedPackOptions;
  /** Empty for a block. */
  readonly images: readonly PackedImage[];
  /** Each pattern of a block. Empty for images. */
  readonly lines: readonly Line[];
}

/** The family's part of the manifest, and the files that go with it. */
export type PackedTables = [Pick<PackManifest, 'dlpc350' | 'dlpc900' | 'dlpc347x' | 'rows'>, NamedFile[]];

/** A file of a packed folder, and a function that throws if its bytes are damaged. */
export type FileCheck = readonly [name: string, decode: (bytes: Uint8Array) => unknown];

/** What a board needs beside the images, to play them. */
export interface FamilyTables {
  /** `readFile` gives an image's file. A long sequence's images may be too large to read all at once. */
  write(parts: PackedParts, readFile: (name: string) => Uint8Array): PackedTables;
  /** What the user should know about the tables that were written. */
  notices(parts: PackedParts): string[];
  /** The files other than images that an upload would send. */
  fileChecks(manifest: PackManifest): FileCheck[];
}

/** Reads one kind of table file that comes without a manifest. */
export interface TableReader {
  recognises(bytes: Uint8Array): boolean;
  /** The device to assume if none is given. Without it, the images decide. */
  readonly impliedDevice?: string;
  /** A kind of table that says less than this one, and is passed over if both are given. */
  readonly replaces?: TableReader;
  read(bytes: Uint8Array, images: readonly FrameReader[], device: Device): Contents;
}

/** Reads a file that holds several images, such as a firmware file. */
export interface ArchiveReader {
  recognises(bytes: Uint8Array): boolean;
  images(bytes: Uint8Array): Uint8Array[];
}

/** What placing needs to know of the patterns' pixels. Both lists go by pattern, and may be empty. */
export interface PatternContents {
  /** For a pattern block. A pattern whose direction is null or missing suits either. */
  readonly directions: readonly (Direction | null)[];
  /** Equal for patterns that may be stored once. */
  readonly identities: readonly (string | undefined)[];
}

/** A format that holds a whole sequence of one-dimensional patterns in one file, in place of images. */
export interface BlockFormat {
  readonly format: PackFormat;
  depths(device: Device): readonly number[];
  place(device: Device, patterns: readonly PatternSettings[], contents: PatternContents): Placement[];
  recognises(bytes: Uint8Array): boolean;
  /** The id of the device that a block's own sizes point to. */
  impliedDevice(bytes: Uint8Array): string;
  /** `layout` is the options of `unpack`, or what `layoutOf` returns. */
  read(file: NamedFile, device: Device, layout: object): Contents;
  layoutOf(manifest: PackManifest): object;
}

export interface SequenceFamily {
  readonly formats: FamilyFormats;
  readonly placement: FamilyPlacement;
  readonly checks: FamilyChecks;
  readonly tables: FamilyTables;
  readonly tableReaders: readonly TableReader[];
  readonly archiveReaders: readonly ArchiveReader[];
  readonly block: BlockFormat | null;
}
