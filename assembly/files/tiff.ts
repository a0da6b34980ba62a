// The strips and tiles of a TIFF: LZW, PackBits, the predictor, odd sample widths and YCbCr.
//
// In place of a plain twin, test/formats/images/tiff.test.js compares with files of known values from other writers.

const CLEAR: u32 = 256;
const END: u32 = 257;

/**
 * Returns how many bytes it wrote, or -1 if the data is damaged or runs past `capacity`.
 * `starts` has room for 4097 u32. Code n stands for the output from starts[n] up to and including starts[n + 1].
 */
export function decodeTiffLzw(source: usize, byteLength: usize, target: usize, capacity: usize, starts: usize): i32 {
  let at = target;
  let next = END + 1;
  let width: u32 = 9;
  for (let bit: u64 = 0; bit + width <= <u64>byteLength << 3 && at < target + capacity; ) {
    const code = (bswap<u32>(load<u32>(source + <usize>(bit >> 3))) << (<u32>bit & 7)) >> (32 - width);
    bit += width;
    if (code == END) break;
    if (code == CLEAR) {
      next = END + 1;
      width = 9;
      continue;
    }
    if (code >= next) return -1;
    if (next <= 4096) store<u32>(starts + (next++ << 2), at);
    if (next == 1 << width && width < 12) width++;
    if (code < CLEAR) {
      store<u8>(at++, code);
      continue;
    }
    const from = <usize>load<u32>(starts + (code << 2));
    const end = at + <usize>load<u32>(starts + (code << 2), 4) - from + 1;
    if (end > target + capacity) return -1;
    for (let i: usize = 0; at + i < end; i += 16) v128.store(at + i, v128.load(from + i));
    // The newest code ends with its own first byte, which has only now been written.
    store<u8>(end - 1, load<u8>(from + end - 1 - at));
    at = end;
  }
  return <i32>(at - target);
}

/** Returns how many bytes it wrote, or -1 if a run passes `capacity` or the end of the source. */
export function decodeTiffPackBits(source: usize, byteLength: usize, target: usize, capacity: usize): i32 {
  const end = source + byteLength;
  let at = target;
  while (source < end && at < target + capacity) {
    const header = <i32>load<i8>(source++);
    if (header == -128) continue;
    const length = <usize>abs(header) + 1;
    const next = source + (header < 0 ? 1 : length);
    if (next > end || at + length > target + capacity) return -1;
    for (let i: usize = 0; i < length; i += 16) {
      v128.store(at + i, header < 0 ? v128.load8_splat(source) : v128.load(source + i));
    }
    source = next;
    at += length;
  }
  return <i32>(at - target);
}

/** Adds to each sample the one `stepBytes` before it in its row. Samples are little-endian, of 1, 2, 4 or 8 bytes. */
export function undoTiffPredictor(data: usize, rowBytes: usize, height: i32, stepBytes: usize, sampleBytes: usize): void {
  for (let y = 0; y < height; y++, data += rowBytes) {
    for (let at = data + stepBytes; at < data + rowBytes; at += sampleBytes) {
      if (sampleBytes == 1) store<u8>(at, load<u8>(at) + load<u8>(at - stepBytes));
      else if (sampleBytes == 2) store<u16>(at, load<u16>(at) + load<u16>(at - stepBytes));
      else if (sampleBytes == 4) store<u32>(at, load<u32>(at) + load<u32>(at - stepBytes));
      else store<u64>(at, load<u64>(at) + load<u64>(at - stepBytes));
    }
  }
}

/** Samples of up to 16 bits, packed from the top bit, become bytes or, above 8 bits, u16. Each row starts on a byte. */
export function unpackTiffSamples(source: usize, target: usize, rowSamples: usize, height: i32, depth: u32): void {
  for (let y = 0; y < height; y++, source += (rowSamples * depth + 7) >> 3) {
    for (let bit: usize = 0; bit < rowSamples * depth; bit += depth, target += (depth + 7) >> 3) {
      store<u16>(target, (bswap<u32>(load<u32>(source + (bit >> 3))) << (<u32>bit & 7)) >> (32 - depth));
    }
  }
}

/**
 * The source is units of `unitWidth` x `unitHeight` lumas, then one Cb and one Cr. The target is RGB.
 * `matrix` is 3 x 4 f32: for each of red, green and blue, the factors of Y, Cb and Cr, and an offset.
 */
export function convertTiffYcbcr(
  source: usize,
  target: usize,
  width: usize,
  height: usize,
  unitWidth: usize,
  unitHeight: usize,
  matrix: usize,
): void {
  const lumas = unitWidth * unitHeight;
  for (let y: usize = 0; y < height; y++) {
    for (let x: usize = 0; x < width; x++) {
      const unit = source + ((y / unitHeight) * ((width + unitWidth - 1) / unitWidth) + x / unitWidth) * (lumas + 2);
      const luma = <f32>load<u8>(unit + (y % unitHeight) * unitWidth + (x % unitWidth));
      for (let row = matrix; row < matrix + 48; row += 16) {
        const chroma = load<f32>(row, 4) * <f32>load<u8>(unit + lumas) + load<f32>(row, 8) * <f32>load<u8>(unit + lumas, 1);
        store<u8>(target++, <u32>min<f32>(max<f32>(load<f32>(row) * luma + chroma + load<f32>(row, 12) + 0.5, 0), 255));
      }
    }
  }
}
