import { messageOf, MicromirrorError } from '../common/errors.js';
import { checkSize, type Size } from '../common/size.js';
import { withFileKernels } from '../wasm/file-kernels.js';
import { takeFrame, turnUpright } from '../formats/images/pixels.js';
import type { Frame, YcbcrMatrix } from '../pipeline/frame.js';
import { frameByteLength, type PixelFormat } from '../pipeline/pixel-formats.js';

/** Newer than TypeScript's declarations. The flip is horizontal, and follows the rotation. */
type TurnedFrame = VideoFrame & { readonly rotation?: number; readonly flip?: boolean };

const YCBCR_FORMATS: Partial<Record<string, PixelFormat>> = {
  I420: 'yuv420p',
  I422: 'yuv422p',
  I444: 'yuv444p',
  I420P10: 'yuv420p10le',
  I422P10: 'yuv422p10le',
  I444P10: 'yuv444p10le',
  NV12: 'nv12',
};
const RGB_FORMATS: Partial<Record<string, PixelFormat>> = { RGBA: 'rgba', BGRA: 'bgra', RGBX: 'rgb24', BGRX: 'bgr24' };
const MATRICES: Partial<Record<string, YcbcrMatrix>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  'bt2020-ncl': 'bt2020',
};
/** EXIF's numbers, for each quarter turn, without and with a flip. */
const ORIENTATIONS = [
  [1, 2],
  [6, 5],
  [3, 4],
  [8, 7],
];

async function copyPixels(video: VideoFrame, size: Size, format: PixelFormat, convertTo?: 'RGBA'): Promise<Frame> {
  const data = new Uint8Array(frameByteLength(format, size.width, size.height));
  await video.copyTo(data, convertTo && { format: convertTo });
  return { data, ...size, format };
}

/** The fourth byte of RGBX may hold anything, so it must not be read as alpha. */
async function copyOpaquePixels(video: VideoFrame, size: Size, format: PixelFormat): Promise<Frame> {
  const { data } = await copyPixels(video, size, 'rgba');
  const count = size.width * size.height;
  return withFileKernels((workspace) => {
    const target = workspace.allocate(count * 3);
    workspace.kernels.copyFilePixels(workspace.put(data), 4, 0, target, 3, 0, count, 1, 3);
    return takeFrame(workspace, target, size, format);
  });
}

function orientationOf({ rotation = 0, flip = false }: TurnedFrame): number {
  return ORIENTATIONS[rotation / 90][Number(flip)];
}

/** Stored samples where the engine can unpack them. The browser converts the rest to RGBA. */
async function copyUpright(video: VideoFrame, size: Size, orientation: number): Promise<Frame> {
  const { matrix, fullRange } = video.colorSpace;
  const ycbcr = YCBCR_FORMATS[String(video.format)];
  if (ycbcr && matrix !== 'rgb' && orientation === 1) {
    const frame = await copyPixels(video, size, ycbcr);
    return { ...frame, matrix: MATRICES[String(matrix)], range: fullRange ? 'full' : 'limited' };
  }
  const rgb = RGB_FORMATS[String(video.format)];
  if (!rgb) return turnUpright(await copyPixels(video, size, 'rgba', 'RGBA'), orientation);
  return turnUpright(
    await (video.format?.endsWith('X') ? copyOpaquePixels : copyPixels)(video, size, rgb),
    orientation,
  );
}

/** Copies the visible pixels. It works on a clone, so the caller may close `video` as soon as this returns. */
export async function readVideoFrame(video: VideoFrame, orientation = orientationOf(video)): Promise<Frame> {
  if (!video.visibleRect) {
    throw new MicromirrorError('INVALID_FRAME', 'The VideoFrame is closed. Close it only after passing it.');
  }
  const size = { width: video.visibleRect.width, height: video.visibleRect.height };
  checkSize(size);
  const { displayWidth, displayHeight, timestamp } = video;
  const held = video.clone();
  try {
    const frame = await copyUpright(held, size, orientation);
    const pixelAspect = (displayWidth * frame.height) / (displayHeight * frame.width);
    return { ...frame, timestampUs: timestamp, ...(pixelAspect !== 1 && { pixelAspect }) };
  } catch (cause) {
    if (cause instanceof MicromirrorError) throw cause;
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `This browser cannot copy the pixels of this VideoFrame (${messageOf(cause)}). Pass ImageData instead.`,
      { cause },
    );
  } finally {
    held.close();
  }
}
