// A row of light holds one vector per mirror or pixel: linear red, green and blue as floats, and a lane of zero.
//
// The plain twin is `sampledLight` in test/preview/draw-light.test.js.

import { held } from '../pipeline/vector';

const LIGHT_BYTES: usize = 16;

@inline function loadSample(at: usize, isFloat: bool): v128 {
  return isFloat ? v128.load32_splat(at) : f32x4.convert_i32x4_s(i32x4.splat(load<u8>(at)));
}

/**
 * Turns samples, bytes or floats that lie `stepBytes` apart, into light. `colors` is four vectors: the light of one
 * unit of each of the three samples, and a light to add.
 */
export function previewLightRow(
  red: usize,
  green: usize,
  blue: usize,
  stepBytes: usize,
  isFloat: bool,
  colors: usize,
  light: usize,
  count: usize,
): void {
  const red_f32x4 = v128.load(colors);
  const green_f32x4 = v128.load(colors, 16);
  const blue_f32x4 = v128.load(colors, 32);
  const bias_f32x4 = v128.load(colors, 48);
  for (let at: usize = 0; at < count * stepBytes; at += stepBytes, light += LIGHT_BYTES) {
    let sum_f32x4 = f32x4.add(bias_f32x4, f32x4.mul(loadSample(red + at, isFloat), red_f32x4));
    sum_f32x4 = f32x4.add(sum_f32x4, f32x4.mul(loadSample(green + at, isFloat), green_f32x4));
    v128.store(light, f32x4.add(sum_f32x4, f32x4.mul(loadSample(blue + at, isFloat), blue_f32x4)));
  }
}

export function previewFillRow(light: usize, gray: f32, count: usize): void {
  const gray_f32x4 = f32x4(gray, gray, gray, 0);
  for (const end = light + count * LIGHT_BYTES; light < end; light += LIGHT_BYTES) v128.store(light, gray_f32x4);
}

/** Adds a row of mirrors to a row of pixels. Each spans `span` pixels, and `coverage` has its share of each. */
export function previewStampRow(
  mirrors: usize,
  count: usize,
  coverage: usize,
  span: usize,
  weight: f32,
  pixels: usize,
): void {
  const end = mirrors + count * LIGHT_BYTES;
  for (let phase: usize = 0; phase < span; phase++) {
    const share = load<f32>(coverage + phase * 4) * weight;
    if (share == 0) continue;
    const share_f32x4 = f32x4.splat(share);
    let pixel = pixels + phase * LIGHT_BYTES;
    for (let mirror = mirrors; mirror < end; mirror += LIGHT_BYTES, pixel += span * LIGHT_BYTES) {
      v128.store(pixel, f32x4.add(v128.load(pixel), f32x4.mul(v128.load(mirror), share_f32x4)));
    }
  }
}

/** Shrinks a row in place: each new pixel is the mean of the stretch that it covers. */
export function previewShrinkRow(light: usize, count: i32, newCount: i32): void {
  // On a ruler of count x newCount marks, every edge of both rows falls on a mark.
  const scale_f32x4 = f32x4.splat(1 / <f32>count);
  let target = light;
  let sum_f32x4 = f32x4.splat(0);
  let room = count;
  for (const end = light + <usize>count * LIGHT_BYTES; light < end; light += LIGHT_BYTES) {
    const pixel_f32x4 = v128.load(light);
    sum_f32x4 = f32x4.add(sum_f32x4, f32x4.mul(pixel_f32x4, f32x4.splat(<f32>min(room, newCount))));
    room -= newCount;
    if (room <= 0) {
      v128.store(target, f32x4.mul(sum_f32x4, scale_f32x4));
      target += LIGHT_BYTES;
      sum_f32x4 = f32x4.mul(pixel_f32x4, f32x4.splat(<f32>-room));
      room += count;
    }
  }
}

/**
 * Encodes light as pixels of 3 or 4 bytes. `codes` is indexed by the square root of light times `lastCode`.
 * Light above white is scaled down as a whole, which keeps its hue.
 */
export function previewEncodeRow(
  light: usize,
  count: usize,
  codes: usize,
  lastCode: f32,
  pixels: usize,
  pixelBytes: usize,
): void {
  const zero_f32x4 = f32x4.splat(0);
  const one_f32x4 = held(f32x4.splat(1));
  const last_f32x4 = f32x4.splat(lastCode);
  // Adding 2^23 leaves the nearest integer in a float's low bits.
  const magic_f32x4 = held(f32x4.splat(8388608));
  for (const end = light + count * LIGHT_BYTES; light < end; light += LIGHT_BYTES, pixels += pixelBytes) {
    let light_f32x4 = v128.load(light);
    if (v128.any_true(f32x4.gt(light_f32x4, one_f32x4))) {
      const peak = max(max(load<f32>(light), load<f32>(light, 4)), load<f32>(light, 8));
      light_f32x4 = f32x4.pmin(f32x4.div(light_f32x4, f32x4.splat(peak)), one_f32x4);
    }
    // With zero first, pmax also turns NaN into black.
    const root_f32x4 = f32x4.sqrt(f32x4.pmax(zero_f32x4, light_f32x4));
    const index_u16x8 = f32x4.add(f32x4.mul(root_f32x4, last_f32x4), magic_f32x4);
    const red = load<u8>(codes + i16x8.extract_lane_u(index_u16x8, 0));
    const green = load<u8>(codes + i16x8.extract_lane_u(index_u16x8, 2));
    const blue = load<u8>(codes + i16x8.extract_lane_u(index_u16x8, 4));
    store<u32>(pixels, <u32>red | (<u32>green << 8) | (<u32>blue << 16) | 0xff000000);
  }
}
