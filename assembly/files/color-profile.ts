// A colour profile of curves and a matrix, applied to a file's pixels.
//
// In place of a plain twin, test/formats/images/color-profile.test.js compares with the formulas and with Little CMS.

@inline
function lightOf(pixel: usize, channel: usize, sampleBytes: usize, curves: usize): f32 {
  const code = sampleBytes == 1 ? <usize>load<u8>(pixel + channel) : <usize>load<u16>(pixel + (channel << 1));
  return load<f32>(curves + (((channel << (sampleBytes << 3)) + code) << 2));
}

/**
 * Converts the first `channels` samples of each pixel, 1 or 3, in place. All tables are f32: `curves` has the light of
 * every code for each channel, `matrix` is 3 x 3, and `codes` has 4098 entries, for square roots of light in 4096ths.
 */
export function applyFileProfile(
  pixels: usize,
  count: usize,
  pixelBytes: usize,
  sampleBytes: usize,
  channels: usize,
  curves: usize,
  matrix: usize,
  codes: usize,
): void {
  for (let i: usize = 0; i < count; i++, pixels += pixelBytes) {
    const red = lightOf(pixels, 0, sampleBytes, curves);
    const green = lightOf(pixels, channels >> 1, sampleBytes, curves);
    const blue = lightOf(pixels, channels - 1, sampleBytes, curves);
    for (let channel: usize = 0, row = matrix; channel < channels; channel++, row += 12) {
      const light = load<f32>(row) * red + load<f32>(row, 4) * green + load<f32>(row, 8) * blue;
      const place = sqrt<f32>(min<f32>(max<f32>(light, 0), 1)) * 4096;
      const entry = codes + (<usize>place << 2);
      const code = <u32>(load<f32>(entry) + (load<f32>(entry, 4) - load<f32>(entry)) * (place - floor(place)) + 0.5);
      if (sampleBytes == 1) store<u8>(pixels + channel, code);
      else store<u16>(pixels + (channel << 1), code);
    }
  }
}
