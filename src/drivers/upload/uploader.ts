import type { PackedSequence, PackFormat, PackManifest } from '../../sequences/manifest.js';
import type { Receiver } from '../dlpc900-sequence.js';
import type { ProgressOptions } from '../progress.js';
import type { Transport } from '../transport.js';

/** How `uploadSequence` goes about it. */
export interface SequenceUploadOptions extends ProgressOptions {
  /** Leaves the flash alone, and starts what an earlier upload put there. The default is false. */
  readonly startOnly?: boolean | null;
  /** DLPC347x: erases and writes without first asking whether the controller supports the times. The default is false. */
  readonly ignoreLimits?: boolean | null;
  /** DLPC900: shows stored patterns this many times, then stops. The default is as they were packed. */
  readonly passes?: number | null;
  /** DLPC900: where streamed frames come in. The default is the receiver that is on, else `hdmi`. */
  readonly receiver?: Receiver | null;
}

/** What an upload did. */
export interface UploadReport {
  readonly device: string;
  readonly patterns: number;
  /** Where the controller takes the patterns from. */
  readonly source: 'flash' | 'memory' | 'video';
  /** Bytes of patterns or firmware that were sent. */
  readonly bytes: number;
  /** How they were checked afterwards. The DLPC900's memory cannot be read, so it is only asked for errors. */
  readonly verified: 'read-back' | 'checksum' | 'no';
  readonly notices: readonly string[];
}

/** The parts of a report that only the family knows. */
export type UploadOutcome = Pick<UploadReport, 'source'> & Partial<UploadReport>;

/** Puts packed sequences on the boards of one controller family. */
export interface Uploader {
  /** The key of the family's table in a manifest. */
  readonly table: keyof PackManifest;
  /** The format that the board can store. Frames of other formats can only be streamed. */
  readonly storedFormat: PackFormat;
  /** Why no command can load this sequence, where the family has a reason of its own. */
  refusal?(manifest: PackManifest): string | undefined;
  /** Which of the options that only some boards take apply to this sequence. */
  ownOptions?(manifest: PackManifest): readonly (keyof SequenceUploadOptions)[];
  /** Why the board cannot start what an earlier upload left, if it cannot. */
  readonly startOnlyRefusal?: string;
  /** What the upload would erase from flash; undefined if nothing. */
  describeErase(manifest: PackManifest): string | undefined;
  /** Whether the upload works on a board that cannot boot, because it brings firmware. */
  repairsBoard?(manifest: PackManifest): boolean;
  upload(packed: PackedSequence, transport: Transport, options: SequenceUploadOptions): Promise<UploadOutcome>;
}

export function totalBytes(files: readonly Uint8Array[]): number {
  return files.reduce((sum, file) => sum + file.length, 0);
}
