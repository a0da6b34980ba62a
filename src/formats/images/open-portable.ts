// The formats of several pictures that need nothing of Node. The larger readers are loaded when a file needs them.
import type { SeekableFile } from '../../common/bytes.js';
import type { ImageUse } from './image-use.js';
import type { ImagePages } from './pixels.js';
import { openPnm } from './pnm.js';

export type Opener = (source: SeekableFile, use: ImageUse) => ImagePages | Promise<ImagePages>;

export const PORTABLE_OPENERS = {
  pnm: openPnm,
  npy: async (source, use) => (await import('./npy-image.js')).openNpy(source, use),
  npz: async (source, use) => (await import('./npz.js')).openNpz(source, use),
  mat: async (source, use) => (await import('./mat.js')).openMat(source, use),
  tiff: async (source, use) => (await import('./tiff/open-tiff.js')).openTiff(source, use),
} satisfies Record<string, Opener>;
