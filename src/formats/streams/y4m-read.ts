import { MicromirrorError } from '../../common/errors.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ByteReader } from './byte-reader.js';
import { readFrameBytes, truncated, type FrameReader } from './frame-reader.js';
import { repack } from './repack.js';
import { layoutByteLength, layoutOfFormat } from './sample-layout.js';
import { parseFraming, PLAIN_FRAMING, type Framing } from './y4m-framing.js';
import { findTag, parseY4mHeader, Y4M_SIGNATURE, type Y4mHeader } from './y4m-header.js';

const MAX_LINE_BYTES = 1024;
const NEWLINE = 10;
const PLAIN_FRAME_LINE = 'FRAME\n';

async function readLine(reader: ByteReader): Promise<string> {
  return String.fromCharCode(...(await reader.readThrough(NEWLINE, MAX_LINE_BYTES)));
}

async function readHeader(reader: ByteReader): Promise<Y4mHeader> {
  const line = await readLine(reader);
  if (!Y4M_SIGNATURE.startsWith(line.slice(0, Y4M_SIGNATURE.length))) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      'The stream is not Y4M. For video, pipe it through ffmpeg -i FILE -f yuv4mpegpipe -. ' +
        'For raw frames, give `pixelFormat` and `size`.',
    );
  }
  if (line.endsWith('\n')) return parseY4mHeader(line);
  if (line.length < MAX_LINE_BYTES) throw truncated(reader, 'inside the Y4M header. Write it again.');
  throw new MicromirrorError('CORRUPT_FILE', `The Y4M header has no end in ${MAX_LINE_BYTES} bytes. Write it again.`);
}

function cureFor({ picture, stored }: Y4mHeader): string {
  // FFmpeg 5.1 halves a row's bytes, not its samples, so such rows come out half a sample short.
  const hasSplitSamples = stored.planes[1]?.unitBytes === 2 && picture.width % stored.chromaStepX !== 0;
  return hasSplitSamples
    ? 'Some versions of ffmpeg write short frames at an odd width and this depth: give it -pix_fmt yuv444p10le.'
    : 'Check that the program that wrote it finished without error.';
}

export async function y4mReader(reader: ByteReader): Promise<FrameReader> {
  const header = await readHeader(reader);
  const { picture, stored, fps } = header;
  const headerBytes = reader.position;
  const frameBytes = layoutByteLength(stored, picture);
  const cure = cureFor(header);
  const source = { layout: stored, range: picture.range ?? 'limited' };
  const target = { ...source, layout: layoutOfFormat(picture.format) };

  async function readFrameLine(index: number): Promise<string> {
    const start = reader.position;
    const line = await readLine(reader);
    if (/^FRAME( [^\n]*)?\n$/.test(line)) return line;
    if (line.length < MAX_LINE_BYTES && PLAIN_FRAME_LINE.startsWith(line.split(' ')[0])) {
      throw truncated(reader, `in the header of frame ${index}. ${cure}`);
    }
    const advice = line.startsWith(Y4M_SIGNATURE)
      ? 'A second stream begins there: give each as a file of its own.'
      : cure;
    throw new MicromirrorError('CORRUPT_FILE', `Frame ${index} should begin with FRAME at byte ${start}. ${advice}`);
  }

  async function readPicture(index: number): Promise<{ frame: Frame; framing: Framing }> {
    const line = await readFrameLine(index);
    const framing = header.isMixed ? parseFraming(findTag(line, 'I')) : PLAIN_FRAMING;
    const bytes = await readFrameBytes(reader, frameBytes, index, cure);
    const data = header.needsRepacking ? await repack({ ...picture, bytes, source, target, matrix: 'bt601' }) : bytes;
    return { frame: { data, ...picture, ...framing.interlacing }, framing };
  }

  /** What is left to show of the last frame that was read. Each showing has its own buffer. */
  const showings: Frame[] = [];
  let periods = 1;
  let elapsedPeriods = 0;

  return {
    fps,
    isVerbatim: !header.needsRepacking && !header.isMixed,
    countFrames(totalBytes) {
      const count = (totalBytes - headerBytes) / (PLAIN_FRAME_LINE.length + frameBytes);
      return Number.isInteger(count) && !header.isMixed ? count : null;
    },
    async read(index) {
      if (showings.length === 0) {
        if (!(await reader.hasMore())) return undefined;
        const { frame, framing } = await readPicture(index);
        showings.push(frame);
        while (showings.length < framing.showings) showings.push({ ...frame, data: frame.data.slice() });
        periods = framing.periods;
      }
      const startPeriods = elapsedPeriods;
      elapsedPeriods += periods;
      return {
        ...showings.splice(0, 1)[0],
        ...(fps && { timestampUs: (startPeriods * 1e6) / fps }),
        ...(fps && header.isMixed && { durationUs: (periods * 1e6) / fps }),
      };
    },
  };
}
