// Samples of image files: byte order, scaling, decimal text and floats.
//
// In place of a plain twin, test/formats/images/simple-formats.test.js has files with known samples.

/** Reverses the bytes of each sample of 2, 4 or 8 bytes, in place. */
export function swapFileBytes(data: usize, byteLength: usize, sampleBytes: i32): void {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const order = v128.xor(lanes, i8x16.splat(<i8>(sampleBytes - 1)));
  for (let at: usize = 0; at < byteLength; at += 16) v128.store(data + at, i8x16.swizzle(v128.load(data + at), order));
}

/** Stretches 0 to `maxValue` over a sample's whole range, in place. Returns the index of a larger sample, or -1. */
export function scalePnmSamples(data: usize, count: i32, sampleBytes: usize, maxValue: u32): i32 {
  const full: u32 = sampleBytes == 1 ? 255 : 65535;
  for (let i = 0; i < count; i++, data += sampleBytes) {
    const value = <u32>load<u16>(data) & full;
    if (value > maxValue) return i;
    const scaled = (value * full + maxValue / 2) / maxValue;
    if (sampleBytes == 1) store<u8>(data, scaled);
    else store<u16>(data, scaled);
  }
  return -1;
}

@inline
function isDigit(character: u32): bool {
  return character - 0x30 < 10;
}

/**
 * Reads up to `count` decimal numbers of at most `maxValue`, between white space and # comments, and returns how many
 * it read. With `singleDigits` they need nothing between them. The u32 at `stoppedAt` gets the offset that it reached.
 */
export function parsePnmSamples(
  source: usize,
  byteLength: usize,
  target: usize,
  count: i32,
  maxValue: u32,
  singleDigits: bool,
  stoppedAt: usize,
): i32 {
  let at: usize = 0;
  let read = 0;
  while (read < count && at < byteLength) {
    const character = <u32>load<u8>(source + at);
    if (character == 0x23) {
      while (at < byteLength && load<u8>(source + at) != 10 && load<u8>(source + at) != 13) at++;
    } else if (character == 32 || character - 9 < 5) {
      at++;
    } else {
      if (!isDigit(character)) break;
      let value = character - 0x30;
      let next = at + 1;
      for (; !singleDigits && next < byteLength && value <= maxValue && isDigit(load<u8>(source + next)); next++) {
        value = value * 10 + <u32>load<u8>(source + next) - 0x30;
      }
      if (value > maxValue) break;
      store<u16>(target, value);
      target += maxValue > 255 ? 2 : 1;
      at = next;
      read++;
    }
  }
  store<u32>(stoppedAt, at);
  return read;
}

@inline
function loadHalf(source: usize): f64 {
  const bits = <u32>load<u16>(source);
  if ((bits & 0x7c00) == 0x7c00) return bits & 0x3ff ? NaN : Infinity;
  // The fields move to a single's places; the factor, 2^112, is the difference of the two exponent biases.
  return <f64>reinterpret<f32>(((bits & 0x8000) << 16) | ((bits & 0x7fff) << 13)) * 5192296858534827628530496329220096.0;
}

/**
 * Floats of 2, 4 or 8 bytes, from 0 to 1, to 16 bits. Less than half a step outside is rounding error and is forgiven.
 * Returns the first value that is out of range, or 0.
 */
export function quantizeFileFloats(source: usize, target: usize, count: usize, sampleBytes: usize): f64 {
  for (let i: usize = 0; i < count; i++, source += sampleBytes) {
    const value = sampleBytes == 8 ? load<f64>(source) : sampleBytes == 4 ? <f64>load<f32>(source) : loadHalf(source);
    const scaled = value * 65535 + 0.5;
    if (!(scaled >= 0 && scaled < 65536)) return value;
    store<u16>(target + (i << 1), <u32>scaled);
  }
  return 0;
}

/** `kind` is 0 for unsigned integers, 1 for signed ones and 2 for floats. */
function loadNumber(source: usize, sampleBytes: usize, kind: i32): f64 {
  if (kind == 2) return sampleBytes == 8 ? load<f64>(source) : sampleBytes == 4 ? <f64>load<f32>(source) : loadHalf(source);
  const spareBits = 64 - (<u64>sampleBytes << 3);
  const top = load<u64>(source) << spareBits;
  return kind == 1 ? <f64>((<i64>top) >> spareBits) : <f64>(top >> spareBits);
}

/** Widens the least and the greatest value, two f64 at `range`, to take in these. Returns whether all are whole. */
export function measureFileNumbers(source: usize, count: usize, sampleBytes: usize, kind: i32, range: usize): bool {
  let least = load<f64>(range);
  let greatest = load<f64>(range, 8);
  for (let i: usize = 0; i < count; i++, source += sampleBytes) {
    const value = loadNumber(source, sampleBytes, kind);
    if (value != floor(value)) return false;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  store<f64>(range, least);
  store<f64>(range, greatest, 8);
  return true;
}

/** Whole numbers become unsigned samples of 1 or 2 bytes. One that does not fit becomes the nearest that does. */
export function narrowFileNumbers(
  source: usize,
  count: usize,
  sampleBytes: usize,
  kind: i32,
  target: usize,
  targetBytes: usize,
): void {
  const full: f64 = targetBytes == 1 ? 255 : 65535;
  for (let i: usize = 0; i < count; i++, source += sampleBytes, target += targetBytes) {
    store<u16>(target, <u32>min(max(loadNumber(source, sampleBytes, kind), 0), full));
  }
}

/** Inverts the first sample of each pixel, in place. */
export function invertFileSamples(data: usize, count: usize, pixelBytes: usize, sampleBytes: usize): void {
  for (let i: usize = 0; i < count; i++, data += pixelBytes) {
    if (sampleBytes == 1) store<u8>(data, ~load<u8>(data));
    else store<u16>(data, ~load<u16>(data));
  }
}

/** Turns every byte but 0 into 255, in place. */
export function expandFileTruths(bytes: usize, count: usize): void {
  const zero = i8x16.splat(0);
  for (let i: usize = 0; i < count; i += 16) v128.store(bytes + i, i8x16.ne(v128.load(bytes + i), zero));
}
