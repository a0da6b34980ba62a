export type { FrameGap, FrameRecord, Manifest } from '../../formats/planes/manifest.js';
export type { Pool, PoolOptions, SequenceResult } from '../../pool/pool.js';
export { convertFiles, type ConvertFilesOptions, type ConvertSummary } from './convert-files.js';
export { createPool } from './create-pool.js';
export { mergeShards, type MergeOptions } from './merge-shards.js';
export { readPlanesFolder, type PlanesFolder } from '../files/planes-folder.js';
export type { BatchProgress } from './run-batch.js';
