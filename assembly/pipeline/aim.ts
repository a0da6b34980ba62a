// Aiming: each mirror shows the camera pixel nearest to its centre.
//
// The plain twin is `cameraPoint` of src/pipeline/geometry/calibration.ts; test/pipeline/aim.test.js compares the two.

/*
 * A model is doubles. Byte offsets:
 *     0  the homography, row by row
 *    72  the correction's centre x, y and its half width and height
 *   104  the crop's x, y and the binning
 *   128  the correction's terms as x, y pairs, in the order of `cameraPoint`
 */

@inline
function project(row: usize, x_f64x2: v128, y: f64): v128 {
  return f64x2.add(f64x2.mul(v128.load64_splat(row), x_f64x2), f64x2.splat(load<f64>(row, 8) * y + load<f64>(row, 16)));
}

/** From -1 to 1 across the part of the camera's picture where the correction was measured. */
@inline
function normalised(value: v128, centre: usize): v128 {
  const scaled = f64x2.div(f64x2.sub(value, v128.load64_splat(centre)), v128.load64_splat(centre, 16));
  return f64x2.pmin(f64x2.pmax(scaled, f64x2.splat(-1)), f64x2.splat(1));
}

@inline
function nearestPixel(value: v128, cropStart: usize, binning: v128): v128 {
  return f64x2.floor(f64x2.div(f64x2.sub(f64x2.add(value, f64x2.splat(0.5)), v128.load64_splat(cropStart)), binning));
}

/**
 * Writes, for each of `count` mirrors from (`x`, `y`) on, the byte offset of its pixel in a picture of `width` by
 * `height`. A mirror outside the picture gets the offset of the row below the last. `degree` is -1 for no correction.
 */
export function locateAimRow(
  model: usize, degree: i32, x: f64, y: f64, width: i32, height: i32, sampleBytes: i32, rowBytes: i32,
  offsets: usize, count: i32,
): void {
  const zero = f64x2.splat(0);
  const binning = v128.load64_splat(model, 120);
  const outside = f64x2.splat(<f64>height * rowBytes);
  let xs = f64x2.replace_lane(f64x2.splat(x), 1, x + 1);
  for (let i = 0; i < count; i += 2, xs = f64x2.add(xs, f64x2.splat(2))) {
    const w = project(model + 48, xs, y);
    let u = f64x2.div(project(model, xs, y), w);
    let v = f64x2.div(project(model + 24, xs, y), w);
    const s = normalised(u, model + 72);
    const t = normalised(v, model + 80);
    let powerOfT = f64x2.splat(1);
    for (let j = 0, term = model + 128; j <= degree; j++, powerOfT = f64x2.mul(powerOfT, t)) {
      for (let k = j, power = powerOfT; k <= degree; k++, term += 16, power = f64x2.mul(power, s)) {
        u = f64x2.add(u, f64x2.mul(power, v128.load64_splat(term)));
        v = f64x2.add(v, f64x2.mul(power, v128.load64_splat(term, 8)));
      }
    }
    const column = nearestPixel(u, model + 104, binning);
    const row = nearestPixel(v, model + 112, binning);
    const isInside = v128.and(
      v128.and(f64x2.gt(w, zero), f64x2.ge(f64x2.pmin(column, row), zero)),
      v128.and(f64x2.lt(column, f64x2.splat(width)), f64x2.lt(row, f64x2.splat(height))),
    );
    const offset = f64x2.add(f64x2.mul(row, f64x2.splat(rowBytes)), f64x2.mul(column, f64x2.splat(sampleBytes)));
    v128.store64_lane(offsets + 4 * i, i32x4.trunc_sat_f64x2_s_zero(v128.bitselect(offset, outside, isInside)), 0);
  }
}

/** Reads the sample at each of `count` byte offsets from `source`, eight at a time. */
export function gatherSamples(source: usize, offsets: usize, target: usize, count: usize, sampleBytes: i32): void {
  for (let i: usize = 0; i < count; i += 8, offsets += 32) {
    let words = v128.load32_zero(source + load<u32>(offsets));
    words = v128.load16_lane(source + load<u32>(offsets, 4), words, 1);
    words = v128.load16_lane(source + load<u32>(offsets, 8), words, 2);
    words = v128.load16_lane(source + load<u32>(offsets, 12), words, 3);
    words = v128.load16_lane(source + load<u32>(offsets, 16), words, 4);
    words = v128.load16_lane(source + load<u32>(offsets, 20), words, 5);
    words = v128.load16_lane(source + load<u32>(offsets, 24), words, 6);
    words = v128.load16_lane(source + load<u32>(offsets, 28), words, 7);
    if (sampleBytes == 2) v128.store(target + 2 * i, words);
    else {
      words = i16x8.shr_u(i16x8.shl(words, 8), 8);
      v128.store64_lane(target + i, i8x16.narrow_i16x8_u(words, words), 0);
    }
  }
}
