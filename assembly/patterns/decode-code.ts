// Gray and binary codes. Every buffer holds four bytes per camera pixel; `bytes` is its length.
//
// In place of a plain twin, test/patterns/codes.test.js checks that each mirror decodes to its own place.

/** In place: `white` becomes the level half way to black, and `black` the contrast between the two. */
export function codeReferences(white: usize, black: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const bright = v128.load(white + at);
    const dark = v128.load(black + at);
    v128.store(white + at, f32x4.mul(f32x4.add(bright, dark), f32x4.splat(0.5)));
    v128.store(black + at, f32x4.sub(bright, dark));
  }
}

/**
 * Appends a bit to each code: 1 where `light` is above `against`. `gain` scales their difference to a contrast, and
 * `weakest` and `strongest` keep the extremes of that.
 */
export function codeAddBit(
  codes: usize, weakest: usize, strongest: usize, light: usize, against: usize, bytes: usize, gain: f32, isGray: bool,
): void {
  const gains = f32x4.splat(gain);
  const carried = i32x4.splat(isGray ? 1 : 0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const difference = f32x4.mul(f32x4.sub(v128.load(light + at), v128.load(against + at)), gains);
    const code = v128.load(codes + at);
    // A binary bit is the Gray bit XOR the binary bit before it.
    const bit = v128.xor(i32x4.shr_u(f32x4.gt(difference, f32x4.splat(0)), 31), v128.and(code, carried));
    v128.store(codes + at, v128.or(i32x4.shl(code, 1), bit));
    v128.store(weakest + at, f32x4.pmin(v128.load(weakest + at), f32x4.abs(difference)));
    v128.store(strongest + at, f32x4.pmax(v128.load(strongest + at), f32x4.abs(difference)));
  }
}

/** In place: each code becomes the middle of its cell as a float, or NaN if no cell has it. */
export function codeFinish(codes: usize, bytes: usize, cell: i32, length: i32): void {
  const cells = f32x4.splat(<f32>cell);
  const last = f32x4.splat(<f32>(length - 1));
  for (let at: usize = 0; at < bytes; at += 16) {
    const start = f32x4.mul(f32x4.convert_i32x4_s(v128.load(codes + at)), cells);
    const end = f32x4.pmin(f32x4.add(start, f32x4.splat(<f32>(cell - 1))), last);
    const middle = f32x4.mul(f32x4.add(start, end), f32x4.splat(0.5));
    v128.store(codes + at, v128.bitselect(middle, f32x4.splat(NaN), f32x4.le(start, last)));
  }
}
