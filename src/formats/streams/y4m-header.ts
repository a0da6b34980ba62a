import { MicromirrorError } from '../../common/errors.js';
import { describeValue } from '../../common/option-table.js';
import { checkSize } from '../../common/size.js';
import { FRAME_PROPERTIES, type Frame } from '../../pipeline/frame.js';
import type { PixelFormat } from '../../pipeline/pixel-formats.js';
import { layoutOfFormat, planarLayout, type SampleLayout } from './sample-layout.js';
import { fieldOrderOf } from './y4m-framing.js';

export const Y4M_SIGNATURE = 'YUV4MPEG2';

export interface Y4mHeader {
  /** What all frames have in common. */
  readonly picture: Omit<Frame, 'data'>;
  /** How the stream stores samples. */
  readonly stored: SampleLayout;
  /** Whether that differs from the picture's format. */
  readonly needsRepacking: boolean;
  readonly fps: number | null;
  /** Whether each frame states its own interlacing and length. */
  readonly isMixed: boolean;
}

type ColorSpace = Pick<Y4mHeader, 'stored' | 'needsRepacking'> & Pick<Frame, 'format' | 'chromaSiting'>;

function badTag(tag: string, expected: string): MicromirrorError {
  return new MicromirrorError(
    'CORRUPT_FILE',
    `The Y4M header has ${describeValue(tag)} where ${expected} belongs. Write the stream again.`,
  );
}

function monoSpace(bits: number, isLimited: boolean): ColorSpace {
  const luma = planarLayout(['y'], bits, 2, 2);
  // Grey frames are always full range, so limited-range grey is given neutral chroma.
  if (isLimited) return { format: bits === 8 ? 'yuv420p' : 'yuv420p10le', stored: luma, needsRepacking: true };
  return {
    format: bits === 8 ? 'gray' : 'gray16le',
    stored: { ...luma, model: 'gray' },
    needsRepacking: bits % 8 !== 0,
  };
}

function colorSpace(name: string, isLimited: boolean): ColorSpace {
  const mono = /^mono(9|10|12|14|16)?$/.exec(name);
  if (mono) return monoSpace(Number(mono[1] ?? 8), isLimited);

  const color = /^(420|422|444)(?:p(9|10|12|14|16))?$/.exec(name.replace(/^420(jpeg|mpeg2|paldv)$/, '420'));
  if (!color) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `The Y4M colour space ${describeValue(name)} is not supported. Have ffmpeg convert it: ` +
        `put -pix_fmt ${name === '411' ? 'yuv422p' : 'yuv444p'} before -f yuv4mpegpipe.`,
    );
  }
  const bits = Number(color[2] ?? 8);
  const format = `yuv${color[1]}p${bits === 8 ? '' : '10le'}` as PixelFormat;
  const { chromaStepX, chromaStepY } = layoutOfFormat(format);
  return {
    format,
    stored: planarLayout(['y', 'cb', 'cr'], bits, chromaStepX, chromaStepY),
    needsRepacking: bits !== 8 && bits !== 10,
    ...((name === '420' || name === '420jpeg') && { chromaSiting: 'center' }),
    ...(name === '420paldv' && { chromaSiting: 'top-left' }),
  };
}

/** Undefined if the tag is absent or has a zero, which stands for unknown. */
function ratio(tag: string | undefined, meaning: string): number | undefined {
  if (tag === undefined) return undefined;
  const parts = /^.(\d{1,10}):(\d{1,10})$/.exec(tag);
  if (!parts) throw badTag(tag, `${meaning}, as two numbers with a colon between,`);
  return Number(parts[1]) && Number(parts[2]) ? Number(parts[1]) / Number(parts[2]) : undefined;
}

function side(tag: string | undefined, meaning: string): number {
  if (tag === undefined || !/^.\d+$/.test(tag) || Number(tag.slice(1)) === 0) throw badTag(tag ?? '', meaning);
  return Number(tag.slice(1));
}

export function findTag(line: string, prefix: string): string | undefined {
  return line
    .trim()
    .split(' ')
    .slice(1)
    .findLast((tag) => tag.startsWith(prefix));
}

export function parseY4mHeader(line: string): Y4mHeader {
  const size = { width: side(findTag(line, 'W'), 'the width'), height: side(findTag(line, 'H'), 'the height') };
  checkSize(size);

  const interlacing = findTag(line, 'I') ?? 'I?';
  if (!/^I[ptbm?]$/.test(interlacing)) throw badTag(interlacing, 'the interlacing (Ip, It, Ib or Im)');
  const pixelAspect = ratio(findTag(line, 'A'), 'the pixel aspect') ?? 1;
  if (FRAME_PROPERTIES.pixelAspect.accept(pixelAspect) === undefined) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `The Y4M pixel aspect is ${pixelAspect}, and must be ${FRAME_PROPERTIES.pixelAspect.expected}. ` +
        'Have ffmpeg reset it with -vf setsar=1.',
    );
  }
  const range = FRAME_PROPERTIES.range.accept(findTag(line, 'XCOLORRANGE=')?.split('=')[1].toLowerCase());
  const name = findTag(line, 'C')?.slice(1) ?? findTag(line, 'XYSCSS=')?.split('=')[1].toLowerCase() ?? '420jpeg';
  const { stored, needsRepacking, ...coding } = colorSpace(name, range === 'limited');
  return {
    picture: {
      ...size,
      ...coding,
      ...(stored.model === 'gray' ? { range: 'full' } : range && { range }),
      ...(pixelAspect !== 1 && { pixelAspect }),
      ...fieldOrderOf(interlacing[1]),
    },
    stored,
    needsRepacking,
    fps: ratio(findTag(line, 'F'), 'the frame rate') ?? null,
    isMixed: interlacing === 'Im',
  };
}
