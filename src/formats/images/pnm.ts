// P1, P2 and P3 are PBM, PGM and PPM in text; P4, P5 and P6 are the same in binary. They may follow one another in a file.
import { checkSize, type Size } from '../../common/size.js';
import type { Frame } from '../../pipeline/frame.js';
import type { Pointer } from '../../wasm/workspace.js';
import { corrupt, latin1, requireBytes, truncated, viewOf, type SeekableFile } from '../../common/bytes.js';
import { withFileKernels, type FileWorkspace } from '../../wasm/file-kernels.js';
import { refuseTrailingPicture } from './detect.js';
import { applyPalette, BLACK, imagePixelFormat, takeFrame, WHITE, type ImagePages } from './pixels.js';

const MAX_HEADER_BYTES = 65536;
/** In a PBM, 1 is ink. */
const PBM_PALETTE = [WHITE, BLACK];

interface PnmPage extends Size {
  readonly kind: 'PBM' | 'PGM' | 'PPM';
  readonly isText: boolean;
  readonly maxValue: number;
  readonly sampleCount: number;
  readonly sampleBytes: number;
  readonly start: number;
  readonly end: number;
}

/** The numbers after the two letters, and the offset past the one white space that ends them. */
function parseFields(text: string, count: number): { fields: number[]; length: number } | undefined {
  const token = /\s+|#[^\r\n]*|(\d+)/y;
  const fields: number[] = [];
  token.lastIndex = 2;
  while (fields.length < count) {
    const match = token.exec(text);
    if (!match) return undefined;
    if (match[1]) fields.push(Number(match[1]));
  }
  const last = /^(#[^\r\n]*[\r\n]|\s)/.exec(text.slice(token.lastIndex));
  return last ? { fields, length: token.lastIndex + last[0].length } : undefined;
}

/** Where the next picture starts, outside any comment, or else the end of the file. */
function endOfText(source: SeekableFile, start: number): number {
  let isComment = false;
  for (let at = start; at < source.byteLength; at += MAX_HEADER_BYTES) {
    const part = source.read(at, MAX_HEADER_BYTES);
    for (let i = 0; i < part.length; i++) {
      if (part[i] === 0x23 || part[i] === 10 || part[i] === 13) isComment = part[i] === 0x23;
      else if (part[i] === 0x50 && !isComment) return at + i;
    }
  }
  return source.byteLength;
}

function readHeader(source: SeekableFile, offset: number): PnmPage {
  const start = latin1(source.read(offset, 256));
  const variant = Number(start[1]);
  const kind = (['PPM', 'PBM', 'PGM'] as const)[variant % 3];
  const count = kind === 'PBM' ? 2 : 3;
  const parsed = parseFields(start, count) ?? parseFields(latin1(source.read(offset, MAX_HEADER_BYTES)), count);
  if (!parsed) {
    const isCut = /^P\d[\s\d]*$/.test(start.replace(/#.*/g, '')) && offset + start.length === source.byteLength;
    throw isCut ? truncated(kind, source.byteLength, 'its header') : corrupt(kind, 'its header cannot be read');
  }
  const [width, height, maxValue = 1] = parsed.fields;
  checkSize({ width, height });
  if (maxValue < 1 || maxValue > 65535) throw corrupt(kind, `its maximum value is ${maxValue}, not 1 to 65535`);

  const isText = variant <= 3;
  const sampleCount = width * height * (kind === 'PPM' ? 3 : 1);
  const sampleBytes = maxValue > 255 ? 2 : 1;
  const binaryBytes = kind === 'PBM' ? Math.ceil(width / 8) * height : sampleCount * sampleBytes;
  let pixelsAt = offset + parsed.length;
  // A header written in text mode on Windows ends in two characters; taking one would shift every pixel.
  const endsInCrLf = latin1(source.read(pixelsAt - 1, 2)) === '\r\n' && start.includes('\r\n');
  if (endsInCrLf && pixelsAt + binaryBytes < source.byteLength) pixelsAt++;
  if (isText && pixelsAt + sampleCount > source.byteLength) throw truncated(kind, source.byteLength, 'its pixels');
  const end = isText ? endOfText(source, pixelsAt) : pixelsAt + binaryBytes;
  requireBytes(kind, source, end, 'its pixels');
  return { kind, isText, width, height, maxValue, sampleCount, sampleBytes, start: pixelsAt, end };
}

function parseText(workspace: FileWorkspace, bytes: Uint8Array, page: PnmPage): Pointer {
  const { kind, sampleCount, maxValue } = page;
  const text = workspace.put(bytes);
  const samples = workspace.allocate(sampleCount * page.sampleBytes);
  const stoppedAt = workspace.allocate(4);
  const { parsePnmSamples } = workspace.kernels;
  const read = parsePnmSamples(text, bytes.length, samples, sampleCount, maxValue, kind === 'PBM', stoppedAt);
  if (read === sampleCount) return samples;
  const offset = page.start + viewOf(workspace.bytes).getUint32(stoppedAt, true);
  if (offset === page.end) throw truncated(kind, page.end, `its pixels, after ${read} of ${sampleCount} values`);
  throw corrupt(kind, `byte ${offset} does not start a whole number from 0 to ${maxValue}`);
}

function unpackBinary(workspace: FileWorkspace, bytes: Uint8Array, page: PnmPage): Pointer {
  const stored = workspace.put(bytes);
  if (page.sampleBytes === 2) workspace.kernels.swapFileBytes(stored, bytes.length, 2);
  if (page.kind !== 'PBM') return stored;
  const samples = workspace.allocate(page.sampleCount);
  workspace.kernels.expandFileSamples(stored, Math.ceil(page.width / 8), samples, page.width, page.height, 1, 1);
  return samples;
}

function decodePage(workspace: FileWorkspace, bytes: Uint8Array, page: PnmPage): Frame {
  const { kind, maxValue, sampleCount, sampleBytes } = page;
  const samples = (page.isText ? parseText : unpackBinary)(workspace, bytes, page);
  if (kind === 'PBM') return applyPalette(workspace, samples, page, PBM_PALETTE, kind);
  if (maxValue !== 255 && maxValue !== 65535) {
    const outlier = workspace.kernels.scalePnmSamples(samples, sampleCount, sampleBytes, maxValue);
    if (outlier >= 0) throw corrupt(kind, `value number ${outlier + 1} is above its maximum of ${maxValue}`);
  }
  return takeFrame(workspace, samples, page, imagePixelFormat(kind === 'PPM' ? 3 : 1, sampleBytes));
}

/** The file's maximum value is white, whatever it is. */
export function openPnm(source: SeekableFile): ImagePages {
  const pages = [readHeader(source, 0)];
  for (;;) {
    const { end } = pages[pages.length - 1];
    const next = /^(\s*)P[1-6]/.exec(latin1(source.read(end, 16)));
    if (!next) break;
    pages.push(readHeader(source, end + next[1].length));
  }
  refuseTrailingPicture(pages[0].kind, source, pages[pages.length - 1].end);
  return {
    width: pages[0].width,
    height: pages[0].height,
    pageCount: pages.length,
    readPage(index) {
      const page = pages[index];
      return withFileKernels((workspace) =>
        decodePage(workspace, source.read(page.start, page.end - page.start), page),
      );
    },
  };
}
