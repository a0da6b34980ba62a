// Whole pixels of image files: copies, palettes, colour keys, inks and blending.
//
// In place of a plain twin, test/formats/images/png.test.js compares with libpng and with known pixels.

@inline
function copyPixel(source: usize, target: usize, pixelBytes: usize): void {
  let at: usize = 0;
  for (; at + 2 <= pixelBytes; at += 2) store<u16>(target + at, load<u16>(source + at));
  if (at < pixelBytes) store<u8>(target + at, load<u8>(source + at));
}

/** Each side has its own steps in bytes, of either sign: this turns, mirrors, transposes, gathers and scatters. */
export function copyFilePixels(
  source: usize,
  sourceStepX: i32,
  sourceStepY: i32,
  target: usize,
  targetStepX: i32,
  targetStepY: i32,
  width: i32,
  height: i32,
  pixelBytes: i32,
): void {
  for (let y = 0; y < height; y++, source += <usize>sourceStepY, target += <usize>targetStepY) {
    if (sourceStepX == pixelBytes && targetStepX == pixelBytes) {
      memory.copy(target, source, <usize>(width * pixelBytes));
      continue;
    }
    for (let x = 0, from = source, to = target; x < width; x++, from += <usize>sourceStepX, to += <usize>targetStepX) {
      copyPixel(from, to, <usize>pixelBytes);
    }
  }
}

/** `palette` has 256 entries of four bytes, of which the first `pixelBytes` are used. Returns the largest index. */
export function applyFilePalette(indices: usize, target: usize, count: usize, palette: usize, pixelBytes: usize): u32 {
  let largest: u32 = 0;
  for (let i: usize = 0; i < count; i++, target += pixelBytes) {
    const index = <u32>load<u8>(indices + i);
    largest = max(largest, index);
    store<u32>(target, load<u32>(palette + (index << 2)));
  }
  return largest;
}

/** Adds an alpha sample to each pixel: clear where the pixel equals the one at `key`, else opaque. */
export function applyFileColorKey(
  source: usize,
  target: usize,
  count: usize,
  key: usize,
  pixelBytes: usize,
  sampleBytes: usize,
): void {
  const mask = ((<u64>1) << (<u64>pixelBytes * 8)) - 1;
  const clear = load<u64>(key) & mask;
  for (let i: usize = 0; i < count; i++, source += pixelBytes, target += pixelBytes + sampleBytes) {
    const pixel = load<u64>(source) & mask;
    store<u64>(target, pixel == clear ? pixel : pixel | ~mask);
  }
}

/** CMYK to RGB with no profile: each ink takes away its own light, and black takes all. Alpha, if any, is carried. */
export function removeFileInks(source: usize, target: usize, count: usize, samples: usize): void {
  for (let i: usize = 0; i < count; i++, source += samples, target += samples - 1) {
    const paper = 255 - <u32>load<u8>(source, 3);
    for (let ink: usize = 0; ink < 3; ink++) {
      store<u8>(target + ink, ((255 - <u32>load<u8>(source + ink)) * paper + 127) / 255);
    }
    store<u8>(target, load<u8>(source, 4), 3);
  }
}

/** Lays RGBA over RGBA, neither premultiplied. The source has no padding. */
export function blendFileRectangle(source: usize, target: usize, targetStride: usize, width: usize, height: i32): void {
  for (let y = 0; y < height; y++, target += targetStride) {
    for (let to = target; to < target + width * 4; to += 4, source += 4) {
      const alpha = <u32>load<u8>(source, 3);
      if (alpha == 255) store<u32>(to, load<u32>(source));
      if (alpha == 255 || alpha == 0) continue;
      const over = alpha * 255;
      const under = <u32>load<u8>(to, 3) * (255 - alpha);
      const total = over + under;
      for (let channel: usize = 0; channel < 3; channel++) {
        const sum = <u32>load<u8>(source + channel) * over + <u32>load<u8>(to + channel) * under;
        store<u8>(to + channel, (sum + total / 2) / total);
      }
      store<u8>(to, (total + 127) / 255, 3);
    }
  }
}
