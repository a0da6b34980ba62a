// What a batch knows of one picture of its inputs, before a worker has seen the pixels.
import type { MicromirrorError } from '../../common/errors.js';
import type { ImageUse } from '../../formats/images/image-use.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ResolvedOptions } from '../../pipeline/options.js';
import type { PictureTiming } from '../../pool/frame-timing.js';
import type { Extent } from './run-length.js';

/** A page of an image file, which a worker decodes. */
export interface ImagePage {
  readonly path: string;
  readonly page: number;
  /** The use under which the pages were counted. */
  readonly use: ImageUse;
}

/** A frame that lies in a Y4M or raw file just as an engine takes it, and that a worker reads from there. */
export interface StoredFrame {
  readonly path: string;
  /** Tells the file from another that has since taken its name. */
  readonly identity: string;
  readonly offset: number;
  readonly byteLength: number;
  /** Its data is empty. */
  readonly frame: Frame;
}

export type PictureContent = Frame | ImagePage | StoredFrame;

/** One picture of the inputs. Its times count from the start of its own file. */
export interface SourcePicture extends PictureTiming {
  /** The input's name in the manifest. */
  readonly source: string;
  /** The input's name in messages. */
  readonly label: string;
  readonly page?: number;
  /** An error stands for whatever could not be read. */
  readonly content: PictureContent | MicromirrorError;
  /** Given where this picture's file asks for other options than the run's. */
  readonly options?: ResolvedOptions;
  /** The share of all inputs that ends with this picture, if their length is known. */
  readonly progress?: number;
  /** On a file's first picture, what lies ahead as far as headers tell: the file, and a picture for each later one. */
  readonly ahead?: Extent;
  /** Something of the content that costs little to know, for telling whether shards had the same inputs. */
  fingerprint(): string | Uint8Array;
  /** Given for the pages of one file, which is hashed once. Workers hash everything else. */
  hash?(): Promise<string>;
}

export type InputPicture = Omit<SourcePicture, 'source' | 'label'>;

const FINGERPRINT_BYTES = 4096;

/** The start and end of the bytes that stand for a frame of this length. */
export function fingerprintRange(byteLength: number): [number, number] {
  const start = Math.floor(byteLength / 3);
  return [start, Math.min(start + FINGERPRINT_BYTES, byteLength)];
}
