// Every pattern is a function of one 32-bit sum per mirror, X[i] + Y[j], where i and j are the mirror's places along
// two axes. An axis is given as words: the bytes from one column's table entry to the next, then for each row the
// address of the entry of its column 0. Rows are written whole vectors at a time, top to bottom.
//
// The plain twins are the formulas in test/patterns/waves.test.js and codes.test.js. Random masks have none.

@inline
function gather(entry: usize, stepBytes: isize): v128 {
  if (stepBytes == 4) return v128.load(entry);
  let values = v128.load32_splat(entry);
  if (stepBytes == 0) return values;
  values = v128.load32_lane(entry + stepBytes, values, 1);
  values = v128.load32_lane(entry + 2 * stepBytes, values, 2);
  return v128.load32_lane(entry + 3 * stepBytes, values, 3);
}

/** The sums of four mirrors of a row. It may read three steps past either end of a table. */
@inline
function sums(xAxis: usize, yAxis: usize, row: i32, column: i32): v128 {
  const xStep = <isize>load<i32>(xAxis);
  const yStep = <isize>load<i32>(yAxis);
  return i32x4.add(
    gather(<usize>load<u32>(xAxis + row * 4, 4) + <isize>column * xStep, xStep),
    gather(<usize>load<u32>(yAxis + row * 4, 4) + <isize>column * yStep, yStep),
  );
}

@inline
function storeMask(target: usize, mask_i32x4: v128, flip_i8x16: v128): void {
  const mask_i16x8 = i16x8.narrow_i32x4_s(mask_i32x4, mask_i32x4);
  v128.store32_lane(target, v128.xor(i8x16.narrow_i16x8_s(mask_i16x8, mask_i16x8), flip_i8x16), 0);
}

/** Gray: 255 where the sum is below `limit`, else 0; the other way round with `invert`. */
export function patternBelow(target: usize, width: i32, height: i32, x: usize, y: usize, limit: u32, invert: bool): void {
  const limits = i32x4.splat(limit);
  const flip = i8x16.splat(invert ? -1 : 0);
  for (let row = 0; row < height; row++, target += width) {
    for (let column = 0; column < width; column += 4) {
      storeMask(target + column, i32x4.lt_u(sums(x, y, row, column), limits), flip);
    }
  }
}

/** MurmurHash3's finaliser. */
@inline
function mix(value: v128): v128 {
  value = i32x4.mul(v128.xor(value, i32x4.shr_u(value, 16)), i32x4.splat(0x85ebca6b));
  value = i32x4.mul(v128.xor(value, i32x4.shr_u(value, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(value, i32x4.shr_u(value, 16));
}

/** As `patternBelow`, on a hash of the sum, the seed and the mask's number. */
export function patternRandom(
  target: usize, width: i32, height: i32, x: usize, y: usize, limit: u32, invert: bool, seed: u32, mask: u32,
): void {
  const limits = i32x4.splat(limit);
  const flip = i8x16.splat(invert ? -1 : 0);
  const key = mix(i32x4.add(mix(i32x4.splat(seed)), i32x4.splat(mask + 1)));
  for (let row = 0; row < height; row++, target += width) {
    for (let column = 0; column < width; column += 4) {
      const hash = mix(v128.xor(mix(sums(x, y, row, column)), key));
      storeMask(target + column, i32x4.lt_u(hash, limits), flip);
    }
  }
}

/** The Taylor series, good to 1e-7 within a quarter turn of zero. */
@inline
export function sine(radians: v128): v128 {
  const square = f32x4.mul(radians, radians);
  let sum = f32x4.splat(-1.0 / 39916800);
  sum = f32x4.add(f32x4.mul(sum, square), f32x4.splat(1.0 / 362880));
  sum = f32x4.add(f32x4.mul(sum, square), f32x4.splat(-1.0 / 5040));
  sum = f32x4.add(f32x4.mul(sum, square), f32x4.splat(1.0 / 120));
  sum = f32x4.add(f32x4.mul(sum, square), f32x4.splat(-1.0 / 6));
  return f32x4.mul(f32x4.add(f32x4.mul(sum, square), f32x4.splat(1)), radians);
}

/** Gray16: (1 + cos) / 2 of the sum, 2^32 to the turn, rounded to `bits` bits and kept in the top ones. */
export function patternCosine(target: usize, width: i32, height: i32, x: usize, y: usize, bits: i32): void {
  const amplitude = f32x4.splat(<f32>((1 << bits) - 1) / 2);
  const middle = i32x4.splat(1 << (bits - 1));
  const quarterTurn = i32x4.splat(1 << 30);
  const radiansPerUnit = f32x4.splat(<f32>(Math.PI / 2147483648));
  for (let row = 0; row < height; row++, target += width * 2) {
    for (let column = 0; column < width; column += 4) {
      // cos(t) = sin(quarter turn - |t|). Folding in integers keeps the sign exact where the wave crosses its middle.
      const folded = i32x4.sub(quarterTurn, i32x4.abs(sums(x, y, row, column)));
      const wave = f32x4.mul(sine(f32x4.mul(f32x4.convert_i32x4_s(folded), radiansPerUnit)), amplitude);
      const level = i32x4.shl(i32x4.add(i32x4.trunc_sat_f32x4_s(f32x4.floor(wave)), middle), 16 - bits);
      v128.store64_lane(target + column * 2, i16x8.narrow_i32x4_u(level, level), 0);
    }
  }
}

/** Scales levels of `depth` bits to 0 to 255 in place, by repeating their bits. */
export function patternStretchLevels(levels: usize, count: usize, depth: i32): void {
  for (let at: usize = 0; at < count; at += 16) {
    let value = i8x16.shl(v128.load(levels + at), 8 - depth);
    for (let filled = depth; filled < 8; filled *= 2) value = v128.or(value, i8x16.shr_u(value, filled));
    v128.store(levels + at, value);
  }
}
