// The plain twin is `plainDuty` in test/pipeline/even-light.test.js.
import { ROUNDING_BIAS, roundToInteger } from './vector';

/**
 * Turns a row of wanted light into each mirror's duty, as levels of which `white` is the top, and returns how many
 * mirrors want more than they get. `intensities` is a row of f32 in the units of the light, padded with infinities.
 */
export function evenLightRow(
  light: usize, intensities: usize, target: usize, width: usize, lineBytes: usize, channels: usize,
  white: f32, isCoherent: bool,
): i32 {
  const one = f32x4.splat(1), whites = f32x4.splat(white), bias = f32x4.splat(ROUNDING_BIAS);
  // A mirror that just reaches the level is not counted for a rounding error.
  const reach = f32x4.splat(1.000001);
  let clippedCount = 0;
  for (let x: usize = 0; x < width; x += 4) {
    const intensity = v128.load(intensities + 4 * x);
    const isLit = f32x4.gt(intensity, f32x4.splat(0));
    let isClipped = i32x4.splat(0);
    for (let at: usize = 2 * x; at < channels * lineBytes; at += lineBytes) {
      const wanted = f32x4.div(f32x4.convert_i32x4_s(v128.load16x4_u(light + at)), intensity);
      isClipped = v128.or(isClipped, f32x4.gt(wanted, reach));
      let duty = v128.and(f32x4.pmin(one, wanted), isLit);
      if (isCoherent) duty = f32x4.sqrt(duty);
      const levels = roundToInteger(f32x4.mul(duty, whites), bias);
      v128.store64_lane(target + at, i16x8.narrow_i32x4_u(levels, levels), 0);
    }
    clippedCount += popcnt(i32x4.bitmask(isClipped));
  }
  return clippedCount;
}
