// The formats of several pictures that need nothing of Node.
import type { SeekableFile } from '../../common/bytes.js';
import type { ImageUse } from './image-use.js';
import { openMat } from './mat.js';
import { openNpy } from './npy-image.js';
import { openNpz } from './npz.js';
import type { ImagePages } from './pixels.js';
import { openPnm } from './pnm.js';
import { openTiff } from './tiff/open-tiff.js';

export type Opener = (source: SeekableFile, use: ImageUse) => ImagePages | Promise<ImagePages>;

export const PORTABLE_OPENERS = {
  pnm: openPnm,
  npy: openNpy,
  npz: openNpz,
  mat: openMat,
  tiff: openTiff,
} satisfies Record<string, Opener>;
