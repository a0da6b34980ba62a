// Colour steps on three lines of 16-bit linear light. Each clips its result to black and white.
// A `sourceLine` of 0 reads one grey line as all three.
//
// The plain twins are the formulas in test/pipeline/color.test.js.
import { held, ROUNDING_BIAS, roundToInteger } from './vector';

const LIGHT_WHITE: i16 = <i16>(255 * 256);

@inline function loadLight(source: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load16x4_u(source));
}

@inline function storeLight(target: usize, light_f32x4: v128, bias: v128, white: v128): void {
  const whole = roundToInteger(light_f32x4, bias);
  v128.store64_lane(target, i16x8.min_u(i16x8.narrow_i32x4_u(whole, whole), white), 0);
}

/** The three inputs weighted by three consecutive f32. */
@inline function weigh(first: v128, second: v128, third: v128, weights: usize): v128 {
  const firstTwo = f32x4.add(
    f32x4.mul(first, v128.load32_splat(weights)),
    f32x4.mul(second, v128.load32_splat(weights, 4)),
  );
  return f32x4.add(firstTwo, f32x4.mul(third, v128.load32_splat(weights, 8)));
}

/** `matrix` is nine f32, row by row. */
export function applyColorMatrix(
  source: usize, sourceLine: usize, matrix: usize, target: usize, targetLine: usize, width: usize,
): void {
  const bias = held(f32x4.splat(ROUNDING_BIAS)), white = held(i16x8.splat(LIGHT_WHITE));
  for (const end = source + 2 * width; source < end; source += 8, target += 8) {
    const red = loadLight(source), green = loadLight(source + sourceLine), blue = loadLight(source + 2 * sourceLine);
    storeLight(target, weigh(red, green, blue, matrix), bias, white);
    storeLight(target + targetLine, weigh(red, green, blue, matrix + 12), bias, white);
    storeLight(target + 2 * targetLine, weigh(red, green, blue, matrix + 24), bias, white);
  }
}

@inline function excess(light: v128, over: v128): v128 {
  return f32x4.pmax(f32x4.sub(light, over), f32x4.splat(0));
}

/**
 * Splits a pixel into white, one secondary and one primary, and gives each its new colour. `corners` has seven f32
 * for each output channel: its light in red, green, blue, cyan, magenta, yellow and white.
 */
export function adjustSevenColors(
  source: usize, sourceLine: usize, corners: usize, target: usize, targetLine: usize, width: usize,
): void {
  const bias = held(f32x4.splat(ROUNDING_BIAS)), top = held(i16x8.splat(LIGHT_WHITE));
  for (const end = source + 2 * width; source < end; source += 8, target += 8) {
    const r = loadLight(source), g = loadLight(source + sourceLine), b = loadLight(source + 2 * sourceLine);
    const red = excess(r, f32x4.pmax(g, b)), cyan = excess(f32x4.pmin(g, b), r);
    const green = excess(g, f32x4.pmax(r, b)), magenta = excess(f32x4.pmin(r, b), g);
    const blue = excess(b, f32x4.pmax(r, g)), yellow = excess(f32x4.pmin(r, g), b);
    const white = f32x4.pmin(f32x4.pmin(r, g), b);
    for (let channel: usize = 0; channel < 3; channel++) {
      const weights = corners + 28 * channel;
      const hues = f32x4.add(weigh(red, green, blue, weights), weigh(cyan, magenta, yellow, weights + 12));
      const light = f32x4.add(hues, f32x4.mul(white, v128.load32_splat(weights, 24)));
      storeLight(target + channel * targetLine, light, bias, top);
    }
  }
}

/** Writes one line: the three weighted by three f32. */
export function mixLuminance(
  source: usize, sourceLine: usize, weights: usize, target: usize, _targetLine: usize, width: usize,
): void {
  const bias = held(f32x4.splat(ROUNDING_BIAS)), white = held(i16x8.splat(LIGHT_WHITE));
  for (const end = source + 2 * width; source < end; source += 8, target += 8) {
    const red = loadLight(source), green = loadLight(source + sourceLine), blue = loadLight(source + 2 * sourceLine);
    storeLight(target, weigh(red, green, blue, weights), bias, white);
  }
}
