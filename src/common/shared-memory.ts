/** V8 copies to and from shared memory a byte at a time, unless source and target lie alike within words of this size. */
export const COPY_WORD_BYTES = 8;

/** By tag, since buffers from another realm fail `instanceof`. */
export function isInSharedMemory({ buffer }: ArrayBufferView): boolean {
  return Object.prototype.toString.call(buffer) === '[object SharedArrayBuffer]';
}
