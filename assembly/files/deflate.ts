// Deflate (RFC 1951) whose only matches are runs of the byte before. The host turns counts into code lengths.
//
// In place of a plain twin, test/formats/images/deflate.test.js has zlib read the output.

const END_OF_BLOCK = 256;
const SYMBOLS = 286;
const LONGEST_RUN: usize = 258;
/** The runs of four that can be seen in a vector start in its first 13 lanes. */
const SEARCH_STEP: usize = 13;

@inline
function count(counts: usize, symbol: u32): void {
  const at = counts + (symbol << 2);
  store<u32>(at, load<u32>(at) + 1);
}

/** A bit for each of 16 bytes that equals the one before it. */
@inline
function repeats(at: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - 1)));
}

@inline
function extraBitsOf(length: u32): u32 {
  return length < 11 || length == 258 ? 0 : 29 - clz(length - 3);
}

@inline
function symbolOf(length: u32): u32 {
  const extraBits = extraBitsOf(length);
  return length == 258 ? 285 : 257 + 4 * extraBits + ((length - 3) >> extraBits);
}

/**
 * Lists the runs as u32 pairs of address and length, closed by (`end`, 0), and adds each symbol's uses to `counts`.
 * The first byte starts no run. Returns the bits that the runs need beside their symbols.
 */
export function findDeflateRuns(source: usize, end: usize, runs: usize, counts: usize): u32 {
  let sideBits: u32 = 0;
  let literal = source;
  for (let at = source + 1; at + 4 <= end; ) {
    const same = repeats(at);
    const starts = same & (same >> 1) & (same >> 2) & (same >> 3);
    if (starts == 0) {
      at += SEARCH_STEP;
      continue;
    }
    at += ctz(starts);
    if (at + 4 > end) break;
    let length: usize = 0;
    while (length < LONGEST_RUN && repeats(at + length) == 0xffff) length += 16;
    if (length < LONGEST_RUN) length += ctz(~repeats(at + length));
    length = min(min(length, LONGEST_RUN), end - at);
    for (; literal < at; literal++) count(counts, load<u8>(literal));
    count(counts, symbolOf(<u32>length));
    sideBits += extraBitsOf(<u32>length) + 1;
    store<u32>(runs, at);
    store<u32>(runs, length, 4);
    runs += 8;
    at += length;
    literal = at;
  }
  for (; literal < end; literal++) count(counts, load<u8>(literal));
  count(counts, END_OF_BLOCK);
  store<u32>(runs, end);
  store<u32>(runs, 0, 4);
  return sideBits;
}

/** Huffman codes go into the stream from their top bit down. */
@inline
function reversed(code: u32, length: u32): u32 {
  let result: u32 = 0;
  for (let bit: u32 = 0; bit < length; bit++) result = (result << 1) | ((code >> bit) & 1);
  return result;
}

/** Fills `codes` with a u16 code and a u16 length for each symbol. */
function assignCodes(lengths: usize, codes: usize): void {
  for (let length: u32 = 1, code: u32 = 0; length <= 15; length++, code <<= 1) {
    for (let symbol: usize = 0; symbol < <usize>SYMBOLS; symbol++) {
      if (<u32>load<u8>(lengths + symbol) != length) continue;
      store<u32>(codes + (symbol << 2), reversed(code++, length) | (length << 16));
    }
  }
}

/** Appends up to 56 bits at a bit position, and returns the next. What follows them becomes zero. */
@inline
function append(target: usize, position: u32, bits: u64, length: u32): u32 {
  const at = target + (position >> 3);
  store<u64>(at, <u64>load<u8>(at) | (bits << <u64>(position & 7)));
  return position + length;
}

@inline
function codeOf(codes: usize, symbol: u32): u32 {
  return load<u32>(codes + (symbol << 2));
}

@inline
function appendLiterals(target: usize, position: u32, source: usize, end: usize, codes: usize): u32 {
  for (; source + 3 <= end; source += 3) {
    const first = codeOf(codes, load<u8>(source));
    const second = codeOf(codes, load<u8>(source, 1));
    const third = codeOf(codes, load<u8>(source, 2));
    const later = (second & 0xffff) | ((third & 0xffff) << (second >> 16));
    const bits = <u64>(first & 0xffff) | ((<u64>later) << <u64>(first >> 16));
    position = append(target, position, bits, (first >> 16) + (second >> 16) + (third >> 16));
  }
  for (; source < end; source++) {
    const code = codeOf(codes, load<u8>(source));
    position = append(target, position, code & 0xffff, code >> 16);
  }
  return position;
}

/**
 * The block's type and the sizes of its three alphabets, then the code lengths, sent plainly in four bits each.
 * Two distance codes of one bit follow; only the first, for a distance of 1, is used.
 */
function appendHeader(target: usize, lengths: usize): u32 {
  store<u8>(target, 0);
  let position = append(target, 0, 4 | ((SYMBOLS - 257) << 3) | (1 << 8) | (15 << 13), 17);
  for (let i = 0; i < 19; i++) position = append(target, position, i < 3 ? 0 : 4, 3);
  for (let symbol = 0; symbol < SYMBOLS + 2; symbol++) {
    position = append(target, position, reversed(symbol < SYMBOLS ? load<u8>(lengths + <usize>symbol) : 1, 4), 4);
  }
  return position;
}

/**
 * Writes a block that is not the last, then three zero bits and padding: the start of a stored block, which brings
 * the stream back to a whole byte. `codes` is room for a u32 a symbol. Returns the bytes written.
 */
export function writeDeflateBlock(source: usize, runs: usize, lengths: usize, codes: usize, target: usize): u32 {
  assignCodes(lengths, codes);
  let position = appendHeader(target, lengths);
  for (; load<u32>(runs, 4) != 0; runs += 8) {
    const length = load<u32>(runs, 4);
    position = appendLiterals(target, position, source, load<u32>(runs), codes);
    source = load<u32>(runs) + length;
    const code = codeOf(codes, symbolOf(length));
    const extraBits = extraBitsOf(length);
    const extra = (length - 3) & ((1 << extraBits) - 1);
    position = append(target, position, (code & 0xffff) | (extra << (code >> 16)), (code >> 16) + extraBits + 1);
  }
  position = appendLiterals(target, position, source, load<u32>(runs), codes);
  const last = codeOf(codes, END_OF_BLOCK);
  return (append(target, position, last & 0xffff, (last >> 16) + 3) + 7) >> 3;
}
