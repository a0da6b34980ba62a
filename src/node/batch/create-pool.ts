import { availableParallelism } from 'node:os';
import { openPool, type Pool, type PoolOptions } from '../../pool/pool.js';
import { PiscinaThreads } from './piscina-threads.js';

/** Starts engines on worker threads. */
export function createPool(options: PoolOptions): Promise<Pool> {
  return openPool(
    options,
    availableParallelism(),
    (resolved, count) => new PiscinaThreads({ options: resolved }, count),
  );
}
