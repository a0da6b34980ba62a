import type { PatternSettings } from '../manifest.js';
import type { BytePattern } from './merge-bytes.js';
import type { PlanesLoader } from './planes-loader.js';

/** One pattern on its way into a board's files. */
export interface SourcePattern {
  readonly source: string;
  readonly settings: PatternSettings;
  /** Equal for patterns that come from one file in one way, and so may be stored once. */
  readonly identity?: string;
  /** A plain pattern is converted only if this is called. */
  readonly planes: () => Promise<PlanesLoader>;
  /** The same pattern, where it is binary with a byte per mirror. */
  readonly plain?: BytePattern;
}
