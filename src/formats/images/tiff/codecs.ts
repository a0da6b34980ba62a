// The compressions of a TIFF's strips and tiles. Each library is loaded when a file first needs it.
//
// geotiff exports its decoders only behind its network and worker code, so the one for JPEG is taken from its own file.
import { corrupt } from '../../../common/bytes.js';
import { withFileKernels } from '../../../wasm/file-kernels.js';
import { inflate } from '../../../common/inflate.js';
import { TAG } from '../tiff-directory.js';
import { COMPRESSION, type TiffLayout } from './layout.js';

/** Gives a block's bytes, of which no more than `capacity` are wanted. Any error means that the block is damaged. */
export type TiffCodec = (stored: Uint8Array, capacity: number, layout: TiffLayout) => Promise<Uint8Array>;
export type TiffCodecs = Readonly<Partial<Record<number, TiffCodec>>>;

const LZW_TABLE_BYTES = 4097 * 4;
/** geotiff's decoder asks for these, and uses them only for a predictor, which JPEG does not have. */
const NO_PREDICTOR = { tileWidth: 0, tileHeight: 0, predictor: 1, bitsPerSample: 8, planarConfiguration: 1 };

/** OpenCV writes LZW and MATLAB PackBits, so both are on the hot path. geotiff's decoders build arrays of numbers. */
function inWebAssembly(kernel: 'decodeTiffLzw' | 'decodeTiffPackBits'): TiffCodec {
  return (stored, capacity) =>
    withFileKernels((workspace) => {
      const [source, target] = [workspace.put(stored), workspace.allocate(capacity)];
      const table = workspace.allocate(LZW_TABLE_BYTES);
      const byteLength = workspace.kernels[kernel](source, stored.length, target, capacity, table);
      if (byteLength < 0) throw corrupt('TIFF', 'its pixels cannot be decompressed');
      return workspace.take(target, byteLength);
    });
}

/** Asking for a byte more than there is reads on to the checksum. */
const deflate: TiffCodec = (stored, capacity) => inflate(stored.slice(), capacity + 1);

const jpeg: TiffCodec = async (stored, _, { reader, directory }) => {
  const { default: Decoder } = await import('../../../../node_modules/geotiff/dist-module/compression/jpeg.js');
  const decoder = new Decoder({ ...NO_PREDICTOR, JPEGTables: reader.bytes(directory, TAG.jpegTables) });
  return new Uint8Array(decoder.decodeBlock(stored.slice().buffer));
};

const zstd: TiffCodec = async (stored) => (await import('fzstd')).decompress(stored);

export const PORTABLE_CODECS: TiffCodecs = {
  [COMPRESSION.none]: async (stored) => stored,
  [COMPRESSION.lzw]: inWebAssembly('decodeTiffLzw'),
  [COMPRESSION.jpeg]: jpeg,
  [COMPRESSION.deflate]: deflate,
  [COMPRESSION.oldDeflate]: deflate,
  [COMPRESSION.packBits]: inWebAssembly('decodeTiffPackBits'),
  [COMPRESSION.zstd]: zstd,
};
