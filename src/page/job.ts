// What the page asks of its workers. All of it survives structured cloning.
import type { PatternKind } from '../patterns/generate/kinds.js';

/** Options that the user has set, under their library names. */
export type Settings = Readonly<Record<string, unknown>>;

export interface ChosenFile {
  readonly file: File;
  /** Tells files apart in a worker, where each message brings a new File object. */
  readonly fileId: number;
}

let nextFileId = 0;

export function chosenFile(file: File): ChosenFile {
  return { file, fileId: nextFileId++ };
}

export function isChosenFile(value: unknown): value is ChosenFile {
  return Object(value).file instanceof File;
}

/** One picture of an image file. */
export interface SourcePicture extends ChosenFile {
  /** Its name on the command line. */
  readonly path: string;
  /** Set if the file holds several pictures. */
  readonly page?: number;
  /** Which axis of an array is its stack may depend on the device, so its pictures are counted for each job. */
  readonly isArray?: boolean;
}

export interface VideoSource {
  readonly video: File;
  /** The options that the file asks for, such as its rotation. */
  readonly asked: Settings;
}

export type Source = { readonly pictures: readonly SourcePicture[] } | { readonly kind: PatternKind } | VideoSource;

export interface Job {
  readonly device: string;
  readonly source: Source;
  /** Those of `convert` for pictures and video, and of `generate` for a kind of pattern. */
  readonly settings: Settings;
}
