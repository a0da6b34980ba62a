// Decodes TI's RLE and enhanced RLE, in every variant that public encoders write. Nothing in the data is trusted.
//
// The plain twin is the encoder `referenceRuns` in test/formats/boards/images.test.js, whose bytes it must undo.

/** The host has a message for each. */
enum Outcome {
  Done,
  Truncated,
  PastRowEnd,
  ShortRow,
  TooFewRows,
  TooManyRows,
  CopyInFirstRow,
  EmptyRun,
}

@inline function finish(outcome: Outcome, report: usize, offset: i32, row: i32): i32 {
  store<i32>(report, offset);
  store<i32>(report, row, 4);
  return outcome;
}

/** Returns an Outcome. `report` gets two i32: the offset of the faulty code (or the length used) and its row. */
export function boardDecodeRuns(
  data: usize,
  length: i32,
  isEnhanced: bool,
  image: usize,
  width: i32,
  height: i32,
  report: usize,
): i32 {
  let at = 0;
  let x = 0;
  let y = 0;
  while (true) {
    const start = at;
    // Reads may pass the end by a few bytes; `at` is compared with `length` before anything read is acted on.
    const isRun = load<u8>(data + at) != 0;
    if (!isRun) at++;
    const escape = isRun ? -1 : <i32>load<u8>(data + at);
    const isCopy = escape == 1 && isEnhanced;
    if (isCopy) at++;
    let count = <i32>load<u8>(data + at++);
    if (isEnhanced && count >= 128) count = (count & 0x7f) | ((<i32>load<u8>(data + at++)) << 7);
    if (at > length) return finish(Outcome.Truncated, report, start, y);

    if (escape == 0) {
      if (x != 0) return finish(Outcome.ShortRow, report, start, y);
      if (!isEnhanced) at = (at + 3) & ~3;
      continue;
    }
    if (escape == 1 && (!isEnhanced || count == 0)) {
      return y == height ? finish(Outcome.Done, report, at, y) : finish(Outcome.TooFewRows, report, start, y);
    }
    if (count == 0) return finish(Outcome.EmptyRun, report, start, y);
    if (y == height) return finish(Outcome.TooManyRows, report, start, y);
    if (count > width - x) return finish(Outcome.PastRowEnd, report, start, y);

    const bytes = count * 3;
    const pixels = data + at;
    at += isCopy ? 0 : isRun ? 3 : bytes;
    if (at > length) return finish(Outcome.Truncated, report, start, y);
    if (isCopy) {
      if (y == 0) return finish(Outcome.CopyInFirstRow, report, start, y);
      memory.copy(image, image - width * 3, bytes);
    } else if (isRun) {
      const pixel = load<u32>(pixels);
      for (let i = 0; i < bytes; i += 3) store<u32>(image + i, pixel);
    } else memory.copy(image, pixels, bytes);
    image += bytes;
    x += count;
    if (x == width) {
      x = 0;
      y++;
    }
  }
}
