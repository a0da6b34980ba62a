// LZMA in a TIFF is an xz stream for each strip or tile.
import { viewOf } from '../../common/bytes.js';
import { crc32 } from '../../formats/images/crc32.js';
import { readLimited } from '../../common/inflate.js';
import { withFileKernels } from '../../wasm/file-kernels.js';

/** A block's header with the delta filter and then LZMA2, up to the delta's distance. */
const DELTA_HEADER = [2, 1, 3, 1];
const BLOCK_AT = 12;

/**
 * libtiff puts xz's delta filter in front of LZMA2, and the library lacks that filter. This takes it out of the block's
 * header, in place, and gives its distance in bytes. Gives 0 for a stream without it.
 */
async function removeDeltaFilter(stream: Uint8Array): Promise<number> {
  const header = stream.subarray(BLOCK_AT, BLOCK_AT + 12);
  if (header.length < 12 || DELTA_HEADER.some((byte, i) => header[i] !== byte)) return 0;
  if (viewOf(header).getUint32(8, true) !== (await crc32(header.subarray(0, 8)))) return 0;
  const distance = header[4] + 1;
  header.set([0, ...header.subarray(5, 8), 0, 0, 0], 1);
  viewOf(header).setUint32(8, await crc32(header.subarray(0, 8)), true);
  return distance;
}

export async function unpackXz(stored: Uint8Array, capacity: number): Promise<Uint8Array> {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const stream = stored.slice();
  const distance = await removeDeltaFilter(stream);
  const bytes = await readLimited(new XzReadableStream(new Blob([stream]).stream()), capacity + 1);
  if (distance === 0) return bytes;
  return withFileKernels((workspace) => {
    const data = workspace.put(bytes);
    workspace.kernels.undoTiffPredictor(data, bytes.length, 1, distance, 1);
    return workspace.take(data, bytes.length);
  });
}
