// PQ and HLG codes to light on the screen. Light stays in f32 until it has been brought under white, so that no channel
// clips on its own, which would change the hue.
//
// `settings` is eight f32, then the gains:
//
//   0 to 5   for each output channel, its weights of red - green and blue - green. It is green plus those, so a grey
//            stays exactly grey
//   6, 7     the same for luminance
//
// A gain is looked up by the top bits of an f32: 1024 entries to an octave, from `lowest`, a power of two.
//
// The plain twins are the formulas in test/pipeline/hdr.test.js.
import { held, ROUNDING_BIAS, roundToInteger } from './vector';

const LIGHT_WHITE: f32 = 255 * 256;
const GAINS: usize = 32;
/** Each pass works on this many pixels. Short loops overlap their look-ups better than one long one. */
const BLOCK: usize = 128;
/** Lines of f32: red, green, blue, and the address of the gain. */
const LINE: usize = 4 * BLOCK;
const LINES = memory.data(4 * <i32>LINE, 16);

@inline function lookUpFour<T>(codes: usize, table: usize): v128 {
  let light = v128.load32_zero(table + (<usize>load<T>(codes) << 2));
  light = v128.load32_lane(table + (<usize>load<T>(codes, sizeof<T>()) << 2), light, 1);
  light = v128.load32_lane(table + (<usize>load<T>(codes, 2 * sizeof<T>()) << 2), light, 2);
  return v128.load32_lane(table + (<usize>load<T>(codes, 3 * sizeof<T>()) << 2), light, 3);
}

@inline function fromGreen(green: v128, redExcess: v128, blueExcess: v128, ofRed: v128, ofBlue: v128): v128 {
  return f32x4.add(f32x4.add(green, f32x4.mul(redExcess, ofRed)), f32x4.mul(blueExcess, ofBlue));
}

/** Floats that are not negative are in the same order as their bits, and negative ones come out below them all. */
@inline function largestOf(a: v128, b: v128, c: v128): v128 {
  return i32x4.max_s(i32x4.max_s(a, b), c);
}

/** Fills `LINES`. The gain goes by luminance for HLG, and by the largest channel for PQ. */
@inline function convertGamut<T>(
  source: usize, sourceLine: usize, table: usize, settings: usize, lowest: f32, isHlg: bool, count: usize,
): void {
  const w0 = v128.load32_splat(settings), w1 = v128.load32_splat(settings, 4), w2 = v128.load32_splat(settings, 8);
  const w3 = v128.load32_splat(settings, 12), w4 = v128.load32_splat(settings, 16), w5 = v128.load32_splat(settings, 20);
  const floor = held(f32x4.splat(lowest));
  const base = held(i32x4.splat(<i32>(settings + GAINS) - ((reinterpret<i32>(lowest) >> 13) << 2)));
  for (let at = LINES; at < LINES + 4 * count; at += 16, source += 4 * sizeof<T>()) {
    const g = lookUpFour<T>(source + sourceLine, table);
    const r = f32x4.sub(lookUpFour<T>(source, table), g), b = f32x4.sub(lookUpFour<T>(source + 2 * sourceLine, table), g);
    const red = fromGreen(g, r, b, w0, w1), green = fromGreen(g, r, b, w2, w3), blue = fromGreen(g, r, b, w4, w5);
    const key = isHlg
      ? fromGreen(g, r, b, v128.load32_splat(settings, 24), v128.load32_splat(settings, 28))
      : largestOf(red, green, blue);
    v128.store(at, red);
    v128.store(at, green, LINE);
    v128.store(at, blue, 2 * LINE);
    v128.store(at, i32x4.add(i32x4.shl(i32x4.shr_u(i32x4.max_s(key, floor), 13), 2), base), 3 * LINE);
  }
}

@inline function gainsAt(at: usize, isHlg: bool, white: v128): v128 {
  let gains = v128.load32_zero(load<u32>(at, 3 * LINE));
  gains = v128.load32_lane(load<u32>(at, 3 * LINE + 4), gains, 1);
  gains = v128.load32_lane(load<u32>(at, 3 * LINE + 8), gains, 2);
  gains = v128.load32_lane(load<u32>(at, 3 * LINE + 12), gains, 3);
  if (!isHlg) return gains;
  // Black divides to infinity, and so keeps its gain.
  return f32x4.pmin(gains, f32x4.div(white, largestOf(v128.load(at), v128.load(at, LINE), v128.load(at, 2 * LINE))));
}

@inline function storeScaled(line: usize, low: v128, high: v128, bias: v128, white: v128, target: usize): void {
  const left = roundToInteger(f32x4.mul(v128.load(line), low), bias);
  const right = roundToInteger(f32x4.mul(v128.load(line, 16), high), bias);
  v128.store(target, i16x8.min_u(i16x8.narrow_i32x4_u(left, right), white));
}

@inline function applyGains(isHlg: bool, target: usize, targetLine: usize, count: usize): void {
  const bias = held(f32x4.splat(ROUNDING_BIAS)), top = held(f32x4.splat(LIGHT_WHITE));
  const white = held(i16x8.splat(<i16>(255 * 256)));
  for (let at = LINES; at < LINES + 4 * count; at += 32, target += 16) {
    const low = gainsAt(at, isHlg, top), high = gainsAt(at + 16, isHlg, top);
    storeScaled(at, low, high, bias, white, target);
    storeScaled(at + LINE, low, high, bias, white, target + targetLine);
    storeScaled(at + 2 * LINE, low, high, bias, white, target + 2 * targetLine);
  }
}

/**
 * `table` has an f32 of light for every value of a sample, since a line's padding may hold anything. A `sourceLine` of
 * 0 reads one grey line as all three.
 */
export function toneMapRow(
  source: usize, sourceLine: usize, sampleBytes: usize, table: usize, settings: usize, lowest: f32, isHlg: i32,
  target: usize, targetLine: usize, width: usize,
): void {
  for (let x: usize = 0; x < width; x += BLOCK) {
    const count = min((width - x + 7) & ~7, BLOCK), codes = source + x * sampleBytes;
    if (sampleBytes == 1) convertGamut<u8>(codes, sourceLine, table, settings, lowest, isHlg != 0, count);
    else if (isHlg) convertGamut<u16>(codes, sourceLine, table, settings, lowest, true, count);
    else convertGamut<u16>(codes, sourceLine, table, settings, lowest, false, count);
    if (isHlg) applyGains(true, target + 2 * x, targetLine, count);
    else applyGains(false, target + 2 * x, targetLine, count);
  }
}
