// Filtered rows and dithered planes repeat little but runs, so this deflate looks for nothing else. It is faster than
// zlib's run-length strategy, and gives the same bytes in every browser and every version of Node.
import type { Pointer } from '../../wasm/workspace.js';
import { viewOf } from '../../common/bytes.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';

const SYMBOLS = 286;
const LONGEST_CODE = 15;
const STORED_BYTES = 65535;
const BLOCK_BYTES = 4 * STORED_BYTES;
/** A coded block's header and the empty stored block after it, rounded up. */
const BLOCK_OVERHEAD_BYTES = 162;
const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);
const EMPTY_STORED_LENGTH = Uint8Array.of(0, 0, 0xff, 0xff);
const LAST_BLOCK = Uint8Array.of(0x03, 0);

/** Huffman's method for at least two symbols. A tree that is too deep is built again from flatter counts. */
function codeLengths(counts: Uint32Array): Uint8Array {
  const sorted = counts
    .map((count, symbol) => count * 512 + symbol)
    .filter((key) => key >= 512)
    .sort();
  const leafCount = sorted.length;
  const weights = new Uint32Array(2 * leafCount - 1);
  const parents = new Uint16Array(weights.length);
  sorted.forEach((key, leaf) => (weights[leaf] = key >>> 9));
  // Joined nodes come out in rising weight, so the lightest node is at the front of the leaves or of those.
  for (let node = leafCount, leaf = 0, joined = leafCount; node < weights.length; node++) {
    for (let child = 0; child < 2; child++) {
      const lightest = leaf < leafCount && (joined === node || weights[leaf] <= weights[joined]) ? leaf++ : joined++;
      parents[lightest] = node;
      weights[node] += weights[lightest];
    }
  }
  const depths = new Uint8Array(weights.length);
  for (let node = weights.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
  if (depths[0] > LONGEST_CODE) return codeLengths(counts.map((count) => Math.ceil(count / 4)));
  const lengths = new Uint8Array(SYMBOLS);
  sorted.forEach((key, leaf) => (lengths[key & 511] = depths[leaf]));
  return lengths;
}

function storeBlocks({ bytes }: FileWorkspace, source: Pointer, end: Pointer, target: Pointer): Pointer {
  for (; source < end; source += STORED_BYTES) {
    const length = Math.min(end - source, STORED_BYTES);
    bytes.set([0, length, length >> 8, ~length, ~length >> 8], target);
    bytes.copyWithin(target + 5, source, source + length);
    target += 5 + length;
  }
  return target;
}

function compress(workspace: FileWorkspace, source: Pointer, byteLength: number): Uint8Array {
  const { kernels } = workspace;
  const end = source + byteLength;
  const runs = workspace.allocate(2 * Math.min(byteLength, BLOCK_BYTES) + 8);
  const [counts, lengths, codes] = [4, 1, 4].map((entryBytes) => workspace.allocate(SYMBOLS * entryBytes));
  const start = workspace.allocate(byteLength + 5 * Math.ceil(byteLength / STORED_BYTES) + 8);
  const uses = new Uint32Array(workspace.bytes.buffer, counts, SYMBOLS);
  workspace.write(start, ZLIB_HEADER);
  let target = start + ZLIB_HEADER.length;
  for (let block = source; block < end; block += BLOCK_BYTES) {
    const blockEnd = Math.min(block + BLOCK_BYTES, end);
    uses.fill(0);
    const sideBits = kernels.findDeflateRuns(block, blockEnd, runs, counts);
    const table = codeLengths(uses);
    const codedBytes = uses.reduce((bits, count, symbol) => bits + count * table[symbol], sideBits) / 8;
    // The low planes of a photograph are noise, which is not worth coding for under 2%.
    if (codedBytes + BLOCK_OVERHEAD_BYTES > (blockEnd - block) * 0.98) {
      target = storeBlocks(workspace, block, blockEnd, target);
      continue;
    }
    workspace.write(lengths, table);
    target += kernels.writeDeflateBlock(block, runs, lengths, codes, target);
    workspace.write(target, EMPTY_STORED_LENGTH);
    target += EMPTY_STORED_LENGTH.length;
  }
  workspace.write(target, LAST_BLOCK);
  viewOf(workspace.bytes).setInt32(target + LAST_BLOCK.length, kernels.fileAdler32(source, end));
  return workspace.take(start, target + LAST_BLOCK.length + 4 - start);
}

/** Compresses to the zlib format. */
export function deflateRuns(bytes: Uint8Array): Promise<Uint8Array> {
  return withFileKernels((workspace) => compress(workspace, workspace.put(bytes), bytes.length));
}
