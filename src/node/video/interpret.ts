// Turns what a video file says of itself into our frames' properties and options.
import { FRAME_PROPERTIES, type Frame, type YcbcrMatrix, type YcbcrRange } from '../../pipeline/frame.js';
import { isHdr, type ConvertOptions } from '../../pipeline/options.js';
import type { PixelFormat } from '../../pipeline/pixel-formats.js';
import type { ProbedFormat, VideoFile } from './probe.js';

/** The options that a file can supply. */
export type VideoOptions = Pick<ConvertOptions, 'rotate' | 'flip' | 'degamma' | 'gamut'>;

type Table<Value> = Readonly<Record<string, Value | undefined>>;

const MATRICES: Table<YcbcrMatrix> = { bt709: 'bt709', bt470bg: 'bt601', smpte170m: 'bt601', bt2020nc: 'bt2020' };
const RANGES: Table<YcbcrRange> = { tv: 'limited', pc: 'full' };
const SITINGS: Table<Frame['chromaSiting']> = { left: 'left', center: 'center', topleft: 'top-left' };
const HDR_CURVES: Table<'pq' | 'hlg'> = { smpte2084: 'pq', 'arib-std-b67': 'hlg' };
const GAMUTS: Table<'bt709' | 'bt2020'> = { bt709: 'bt709', bt2020: 'bt2020' };
/** Clockwise degrees, by the signs of a display matrix. */
const ROTATIONS: Table<0 | 90 | 180 | 270> = { '1,0,0,1': 0, '0,1,-1,0': 90, '-1,0,0,-1': 180, '0,-1,1,0': 270 };

function modelOf({ name, flags, components }: ProbedFormat): 'rgb' | 'gray' | 'ycbcr' {
  if (flags.rgb || flags.palette || name.startsWith('xyz')) return 'rgb';
  return components.length <= 2 ? 'gray' : 'ycbcr';
}

/** The nearest of our formats. RGB and grey keep every bit, at the top of each sample; YCbCr keeps up to ten. */
function formatFor(stored: ProbedFormat): PixelFormat {
  const { flags, components, log2_chroma_w: shiftX = 0, log2_chroma_h: shiftY = 0 } = stored;
  const isDeep = components.some(({ bit_depth: bits }) => bits > 8);
  const model = modelOf(stored);
  if (model === 'rgb') return flags.alpha ? (isDeep ? 'rgba64le' : 'rgba') : isDeep ? 'rgb48le' : 'rgb24';
  if (model === 'gray') return flags.alpha ? (isDeep ? 'ya16le' : 'ya8') : isDeep ? 'gray16le' : 'gray';
  const sampling = shiftX === 1 && shiftY === 1 ? '420' : shiftX === 1 && shiftY === 0 ? '422' : '444';
  return `yuv${sampling}p${isDeep ? '10le' : ''}`;
}

/** Undefined if the matrix does more than turn by right angles and mirror. */
export function orientationOf({ displayMatrix = [1, 0, 0, 1] }: VideoFile): VideoOptions | undefined {
  const [a, b, c, d] = displayMatrix;
  const mirror = a * d < b * c ? -1 : 1;
  const rotate = ROTATIONS[[a * mirror, b, c * mirror, d].map(Math.sign).join()];
  if (rotate === undefined) return undefined;
  return { ...(rotate !== 0 && { rotate }), ...(mirror < 0 && { flip: 'horizontal' }) };
}

/** The options that a file asks for, less those that the user stated. Pattern mode keeps stored values. */
export function optionsOfVideo(video: VideoFile, stated: ConvertOptions): VideoOptions {
  const { color_transfer: transfer = '', color_primaries: primaries = '' } = video.tags;
  // Primaries are converted in linear light, which a curve of the user's own need not give.
  const gamut = !stated.degamma || isHdr({ degamma: stated.degamma }) ? GAMUTS[primaries] : undefined;
  const light = stated.mode !== 'pattern' && { degamma: HDR_CURVES[transfer], gamut };
  const asked = Object.entries({ ...orientationOf(video), ...light }) as [keyof VideoOptions, unknown][];
  return Object.fromEntries(asked.filter(([name, value]) => value !== undefined && stated[name] === undefined));
}

/** What the file states that we cannot follow, unless an option settles the matter. */
function noticesOf(video: VideoFile, stated: ConvertOptions): string[] {
  const { storedFormat, tags, pixelAspect = 1, videoStreamCount } = video;
  const { color_space: matrix, chroma_location: siting, color_transfer: transfer = '' } = tags;
  const isYcbcr = modelOf(storedFormat) === 'ycbcr';
  const isVideoMode = stated.mode !== 'pattern';
  const notices = [
    isYcbcr &&
      matrix &&
      !MATRICES[matrix] &&
      !stated.matrix &&
      `Its matrix is ${matrix}, which is not supported, so the default was used. Choose one with \`matrix\`.`,
    isYcbcr &&
      storedFormat.log2_chroma_w === 1 &&
      siting &&
      !SITINGS[siting] &&
      !stated.chromaSiting &&
      `Its chroma siting is ${siting}, which was taken as left. Choose another with \`chromaSiting\`.`,
    isYcbcr && storedFormat.flags.alpha && 'Its alpha channel was left out, so transparent parts show their colour.',
    isVideoMode &&
      /^(linear|log|smpte428)/.test(transfer) &&
      !stated.degamma &&
      `Its transfer is ${transfer}, but the default curve was used. Choose one with \`degamma\`.`,
    !orientationOf(video) &&
      stated.rotate === undefined &&
      'It asks to be turned by other than a right angle, and was left as it is stored. See `rotate`.',
    !FRAME_PROPERTIES.pixelAspect.accept(pixelAspect) &&
      !stated.pixelAspect &&
      `Its pixel aspect of ${pixelAspect} is out of range, and was taken as 1. Give \`pixelAspect\`.`,
    videoStreamCount > 1 && `It has ${videoStreamCount} video streams, of which the first was read.`,
  ];
  return notices.filter((notice) => typeof notice === 'string');
}

/** A pattern's grey is its stored value, so luma alone is then read as grey, and not as limited-range video. */
export function readsLumaAsGray({ isLumaOnly, storedFormat }: VideoFile, stated: ConvertOptions): boolean {
  return isLumaOnly && stated.mode === 'pattern' && modelOf(storedFormat) === 'ycbcr';
}

/** What all of a video's frames have in common. */
export function pictureOf(video: VideoFile, stated: ConvertOptions): Omit<Frame, 'data'> {
  const { width, height, tags, fieldOrder } = video;
  const components = video.storedFormat.components.slice(0, readsLumaAsGray(video, stated) ? 1 : undefined);
  const storedFormat = { ...video.storedFormat, components };
  const model = modelOf(storedFormat);
  const isJpeg = storedFormat.name.startsWith('yuvj');
  const range = isJpeg ? 'full' : RANGES[tags.color_range ?? ''];
  const coding = {
    rgb: {},
    // A pattern's grey is its stored value, whatever the file's label.
    gray: { range: stated.mode === 'pattern' ? 'full' : (range ?? 'full') },
    ycbcr: { matrix: MATRICES[tags.color_space ?? ''], range, chromaSiting: SITINGS[tags.chroma_location ?? ''] },
  }[model];
  const pixelAspect = FRAME_PROPERTIES.pixelAspect.accept(video.pixelAspect);
  const notices = noticesOf(video, stated);
  return {
    width,
    height,
    format: formatFor(storedFormat),
    ...coding,
    ...(pixelAspect !== 1 && { pixelAspect }),
    fieldOrder,
    ...(notices.length > 0 && { notices }),
  };
}
