import { MicromirrorError } from '../common/errors.js';
import type { LutEntry } from '../formats/boards/dlpc350-lut.js';
import type { PatternDefinition } from '../formats/boards/dlpc900-definition.js';
import type { Compression } from '../formats/boards/image-header.js';
import type { Led } from '../formats/boards/leds.js';
import type { Direction, SetFlip } from '../formats/boards/pattern-lines.js';

export const PACK_MANIFEST_FORMAT = 'micromirror-pack';

export const PACK_FORMATS = [
  'bmp',
  'png',
  'splash',
  'erle',
  'pattern-block',
  'splash-pattern',
  'alp',
  'polygon',
] as const;
/** A kind of files that a board loads. */
export type PackFormat = (typeof PACK_FORMATS)[number];

/** What starts a pattern: the controller's own clock, or an edge at its trigger input. */
export const TRIGGERS = ['internal', 'rising', 'falling'] as const;
export type Trigger = (typeof TRIGGERS)[number];

/** How one pattern is shown. */
export interface PatternSettings {
  readonly depth: number;
  /** Null if the sequence was packed without timing. */
  readonly exposureUs: number | null;
  readonly preDarkUs: number;
  readonly postDarkUs: number;
  readonly leds: readonly Led[];
  readonly trigger: Trigger;
  /** DLPC900: whether trigger output 2 marks the pattern. */
  readonly triggerOut: boolean;
  /** False if the pattern stays on the mirrors until the next trigger. Missing otherwise. */
  readonly clear?: boolean;
}

/** Where a pattern went. Entries that show one stored pattern have the same place. */
export interface Placement {
  /** An index into `images`; in a pattern block, the set. */
  readonly image: number;
  /** Its number in that image or set. On the DLPC350, the lookup table's pattern number. */
  readonly slot: number;
  /** The bits of an RGB pixel that hold it, such as "G0", least significant first. Empty in other formats. */
  readonly bits: readonly string[];
  /** In a pattern block. */
  readonly direction?: Direction;
}

/** One pattern of a packed sequence: its name, how it is shown and where it went. */
export interface PackedPattern extends PatternSettings, Placement {
  readonly source: string;
}

export interface PackedImage {
  /** One file for each controller, the primary (left) first. */
  readonly files: readonly string[];
  readonly bytes: number;
  /** For each file, in the formats that choose one. */
  readonly compression?: readonly Compression[];
}

export interface Dlpc350Entry extends LutEntry {
  /** As sent, such as "00 18 06". */
  readonly bytes: string;
  /** As an `.ini` file has it, such as "0x061800". */
  readonly word: string;
  readonly exposureUs: number | null;
  readonly periodUs: number | null;
}

export interface Dlpc350Table {
  readonly source: 'flash' | 'video';
  /** 0 and 1 take the first entry's times for all; 3 and 4 take each entry's own. */
  readonly triggerMode: number;
  /** In the order shown. (The controller takes a list of exactly two in reverse.) */
  readonly imageList: readonly number[];
  /** From flash, one for each pattern. From video, those of one frame. */
  readonly entries: readonly Dlpc350Entry[];
  readonly blockFile: string | null;
  /** The flash address that the block was built for. */
  readonly blockAddress: number | null;
  readonly firmwareFile: string | null;
}

export interface Dlpc900Table {
  /** Empty without timing. For a streamed sequence, those of one frame. */
  readonly definitions: readonly (PatternDefinition & { readonly bytes: string })[];
}

export interface Dlpc347xTable {
  readonly mode: 'internal' | 'external' | 'splash';
  readonly blockFile: string | null;
  readonly revision: 'a' | 'b' | 'c';
  readonly eastWestFlip: boolean;
  readonly longAxisFlip: boolean;
  /** Where given, these take the place of the two flips for the sets of one direction. */
  readonly verticalSetFlip?: SetFlip;
  readonly horizontalSetFlip?: SetFlip;
}

/** The `manifest.json` of a packed folder. */
export interface PackManifest {
  readonly format: typeof PACK_MANIFEST_FORMAT;
  readonly version: 1;
  readonly device: string;
  readonly packFormat: PackFormat;
  /** Every file, the images first and in order. */
  readonly files: readonly string[];
  /** How the patterns were mirrored before they were packed. */
  readonly flip: 'none' | 'horizontal' | 'vertical' | 'both';
  readonly loop: boolean;
  /** How many times a sequence that does not loop is shown. Once, if it is missing. */
  readonly passes?: number;
  /** The rate at which the images are streamed as video; null if they play from the board's memory. */
  readonly fps: number | null;
  /** Whether the controller's order of planes is unknown, so that `bits` follow a setting. */
  readonly planeOrderAssumed: boolean;
  /** The time to load an image from flash, where the user measured it. */
  readonly imageLoadUs?: number;
  readonly images: readonly PackedImage[];
  /** In the order shown. */
  readonly patterns: readonly PackedPattern[];
  readonly dlpc350?: Dlpc350Table;
  readonly dlpc900?: Dlpc900Table;
  readonly dlpc347x?: Dlpc347xTable;
  /** Plain planes: the length of a row, and the byte of it that holds the first mirror. */
  readonly rows?: { readonly rowBytes: number; readonly firstByte: number };
}

export type NamedFile = readonly [name: string, bytes: Uint8Array];

/** What `pack` writes, in memory: the manifest, and each of its `files` by name. */
export interface PackedSequence {
  readonly manifest: PackManifest;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export function packedFile({ files }: PackedSequence, name: string): Uint8Array {
  const bytes = files.get(name);
  if (bytes) return bytes;
  throw new MicromirrorError('MANIFEST_MISMATCH', `The manifest names ${name}, which is missing. Pack again.`);
}
