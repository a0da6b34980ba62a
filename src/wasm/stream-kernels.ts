import type { Float32, Pointer, Workspace } from './workspace.js';

/** The exports of assembly/streams. */
export interface StreamKernels {
  streamLoadWords(source: Pointer, unitBytes: number, words: Pointer, count: number): void;
  streamStoreWords(
    low: Pointer,
    high: Pointer,
    setBits: number,
    target: Pointer,
    unitBytes: number,
    count: number,
  ): void;
  streamMoveBits(
    source: Pointer,
    sourceBit: number,
    target: Pointer,
    targetBit: number,
    bits: number,
    keepOthers: boolean,
    count: number,
  ): void;
  streamReorderLanes(words: Pointer, order: Pointer, count: number): void;
  streamMix(first: Pointer, second: Pointer, third: Pointer, terms: Pointer, target: Pointer, count: number): void;
  streamOverBlack(samples: Pointer, alpha: Pointer, opaque: Float32, count: number): void;
  streamSumChroma(samples: Pointer, sums: Pointer, add: boolean, count: number): void;
  streamZip(even: Pointer, odd: Pointer, pairs: Pointer, pairCount: number): void;
  streamUnzip(pairs: Pointer, even: Pointer, odd: Pointer, pairCount: number): void;
}

export type StreamWorkspace = Workspace<StreamKernels>;
