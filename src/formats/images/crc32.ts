import { withFileKernels } from '../../wasm/file-kernels.js';

const POLYNOMIAL = 0xedb88320;

let tables: Uint32Array | undefined;

function buildTables(): Uint32Array {
  const entries = new Uint32Array(8 * 256);
  for (let i = 0; i < entries.length; i++) {
    let crc = i < 256 ? i : entries[i - 256];
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
    entries[i] = crc;
  }
  return entries;
}

/** The checksum of PNG and zip. `earlier` is that of the bytes before these. */
export function crc32(bytes: Uint8Array, earlier = 0): Promise<number> {
  return withFileKernels((workspace) => {
    tables ??= buildTables();
    return workspace.kernels.fileCrc32(workspace.put(bytes), bytes.length, workspace.put(tables), earlier) >>> 0;
  });
}
