import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, choice, type OptionsOf } from '../../common/option-table.js';
import { checkFrame, FRAME_PROPERTIES, type Frame } from '../../pipeline/frame.js';
import { SOURCE_OPTIONS } from '../../pipeline/option-definitions.js';
import { packFrame } from './pack-frame.js';
import { componentBits, layoutOfFormat } from './sample-layout.js';
import { Y4M_SIGNATURE } from './y4m-header.js';

const COLOR_SPACES = {
  gray: 'mono',
  gray16le: 'mono16',
  yuv420p: '420mpeg2',
  yuv422p: '422',
  yuv444p: '444',
  yuv420p10le: '420p10',
  yuv422p10le: '422p10',
  yuv444p10le: '444p10',
};
const SITED_SPACES = { left: '420mpeg2', center: '420jpeg', 'top-left': '420paldv' };
type Y4mFormat = keyof typeof COLOR_SPACES;

const Y4M_OPTIONS = {
  pixelFormat: choice(
    Object.keys(COLOR_SPACES) as Y4mFormat[],
    "the stream's format (default: nearest to the frames')",
  ),
  fps: SOURCE_OPTIONS.fps,
  matrix: FRAME_PROPERTIES.matrix,
  range: FRAME_PROPERTIES.range,
};

/** The format, rate (60 by default), matrix and range of a Y4M stream to be written. */
export type Y4mOptions = OptionsOf<typeof Y4M_OPTIONS>;

const DEFAULT_FPS = 60;

function nearestFormat(frame: Frame): Y4mFormat {
  const { model, planes, chromaStepX, chromaStepY } = layoutOfFormat(frame.format);
  const isDeep = Math.max(...componentBits(planes).values()) > 8;
  if (model === 'gray') return isDeep ? 'gray16le' : 'gray';
  return `yuv${chromaStepY === 2 ? '420' : chromaStepX === 2 ? '422' : '444'}p${isDeep ? '10le' : ''}`;
}

/** The simplest fraction within a part in 10^9, by continued fractions. */
function asRatio(value: number): string {
  let [top, bottom, lastTop, lastBottom] = [1, 0, 0, 1];
  for (let rest = value; !(Math.abs(top / bottom - value) <= value * 1e-9); rest = 1 / (rest % 1)) {
    const whole = Math.floor(rest);
    [top, bottom, lastTop, lastBottom] = [whole * top + lastTop, whole * bottom + lastBottom, top, bottom];
  }
  return `${top}:${bottom}`;
}

function headerLine(frame: Frame, format: Y4mFormat, fps: number, range: string): string {
  const keepsSiting = format === 'yuv420p' && layoutOfFormat(frame.format).model === 'ycbcr';
  const tags = [
    `W${frame.width} H${frame.height} F${asRatio(fps)}`,
    `I${frame.fieldOrder?.charAt(0) ?? 'p'} A${asRatio(frame.pixelAspect ?? 1)}`,
    `C${keepsSiting ? SITED_SPACES[frame.chromaSiting ?? 'left'] : COLOR_SPACES[format]}`,
    `XCOLORRANGE=${format.startsWith('gray') ? 'FULL' : range.toUpperCase()}`,
  ];
  return `${Y4M_SIGNATURE} ${tags.join(' ')}`;
}

/** Writes frames of one size as the chunks of a Y4M stream. */
export async function* encodeY4m(
  frames: AsyncIterable<Frame> | Iterable<Frame>,
  options: Y4mOptions = {},
): AsyncGenerator<Uint8Array, void> {
  const settings = checkOptions(Y4M_OPTIONS, options);
  if (!(Symbol.iterator in Object(frames)) && !(Symbol.asyncIterator in Object(frames))) {
    throw invalidOption('encodeY4m takes an array or another iterable of frames.');
  }
  let { pixelFormat, range } = settings;
  let header: string | undefined;
  for await (const frame of frames) {
    checkFrame(frame);
    pixelFormat ??= nearestFormat(frame);
    range ??= frame.format.startsWith('gray') ? 'limited' : (frame.range ?? 'limited');
    const needed = headerLine(frame, pixelFormat, settings.fps ?? DEFAULT_FPS, range);
    if (header !== undefined && needed !== header) {
      throw new MicromirrorError(
        'SIZE_MISMATCH',
        `A Y4M stream has one size and shape, but a frame needs "${needed}" after "${header}". Write it to another stream.`,
      );
    }
    const bytes = await packFrame(frame, { pixelFormat, range, matrix: settings.matrix });
    yield new TextEncoder().encode(header === undefined ? `${needed}\nFRAME\n` : 'FRAME\n');
    yield bytes;
    header = needed;
  }
}
