import type { Frame } from '../../pipeline/frame.js';
import type { PlaneData, PlaneLayout } from '../../pipeline/planes.js';
import type { PatternOptions } from '../options.js';

/** Reads a picture, or planes whose layout is known beforehand. Its errors name the file. */
export type StoredPicture =
  { readonly read: () => Promise<Frame> } | { readonly read: () => Promise<PlaneData>; readonly layout: PlaneLayout };

/** A picture that is read only when its image is made, so that a long sequence is never in memory. */
export class DeferredPicture {
  readonly stored: StoredPicture;

  constructor(stored: StoredPicture) {
    this.stored = stored;
  }
}

export type DeferredInput = PatternOptions & { picture: DeferredPicture; name: string; invert?: boolean; file: string };
