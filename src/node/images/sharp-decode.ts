import type { Metadata, Sharp, SharpOptions } from 'sharp';
import { messageOf, MicromirrorError } from '../../common/errors.js';
import { checkSize } from '../../common/size.js';
import { asBytes, corrupt, unsupported } from '../../common/bytes.js';
import { withFileKernels } from '../../wasm/file-kernels.js';
import type { ImageUse } from '../../formats/images/image-use.js';
import { imagePixelFormat, takeFrame, turnUpright, withoutInks } from '../../formats/images/pixels.js';
import type { Frame } from '../../pipeline/frame.js';

type ReadMode = ImageUse['mode'];
/** As messages name them. */
export type SharpKind = 'PNG' | 'JPEG' | 'TIFF' | 'WebP' | 'GIF';

type OpenImage = (input: Uint8Array, options: SharpOptions) => Sharp;

const DEPTHS = ['uchar', 'ushort'];

let loaded: Promise<OpenImage> | undefined;

async function loadSharp(): Promise<OpenImage> {
  const { default: sharp } = await import('sharp').catch((cause: unknown) => {
    throw new MicromirrorError(
      'MISSING_DEPENDENCY',
      `sharp, which decodes this format, did not load (${messageOf(cause).split('\n')[0]}). ` +
        'Run "npm install --include=optional sharp".',
      { cause },
    );
  });
  // Each picture is read once, and the pool already keeps every core busy.
  sharp.cache(false);
  sharp.concurrency(1);
  return sharp;
}

/**
 * libvips has one buffer of error messages for all threads, so a message may be another file's. It is kept only as the
 * cause; what can be said of a file is found by our own readers of its structure.
 */
async function withSharp<Result>(
  bytes: Uint8Array,
  kind: SharpKind,
  options: SharpOptions,
  step: (image: Sharp) => Promise<Result>,
): Promise<Result> {
  const sharp = await (loaded ??= loadSharp());
  try {
    // Our own limit on a picture's size is the guard.
    return await step(sharp(bytes, { ...options, limitInputPixels: false, unlimited: true }));
  } catch (cause) {
    throw cause instanceof MicromirrorError ? cause : corrupt(kind, 'its pixels cannot be decoded', cause);
  }
}

async function checkedMetadata(image: Sharp): Promise<Metadata> {
  const metadata = await image.metadata();
  checkSize(metadata);
  return metadata;
}

export function readSharpHeader(bytes: Uint8Array, kind: SharpKind): Promise<Metadata> {
  return withSharp(bytes, kind, { failOn: 'error' }, checkedMetadata);
}

/** sharp drops the alpha of grey output, so grey with alpha is asked for as RGBA and narrowed again here. */
function narrowToGrayAlpha(frame: Frame, sampleBytes: number): Promise<Frame> {
  const { width, height } = frame;
  return withFileKernels((workspace) => {
    const blueAndAlpha = workspace.put(frame.data) + 2 * sampleBytes;
    const step = 2 * sampleBytes;
    const target = workspace.allocate(width * height * step);
    workspace.kernels.copyFilePixels(blueAndAlpha, 2 * step, 0, target, step, 0, width * height, 1, step);
    return takeFrame(workspace, target, frame, imagePixelFormat(2, sampleBytes));
  });
}

/** sharp takes CMYK through a printer's profile, in which even solid black would light some planes. */
async function decodeInks(image: Sharp): Promise<Frame> {
  const { data, info } = await image
    .pipelineColourspace('cmyk')
    .toColourspace('cmyk')
    .raw()
    .toBuffer({ resolveWithObject: true });
  return withoutInks(data, info);
}

async function decodeIntegers(image: Sharp, metadata: Metadata, mode: ReadMode): Promise<Frame> {
  const { channels, hasAlpha, hasProfile, space } = metadata;
  const sampleBytes = metadata.depth === 'ushort' && space !== 'cmyk' ? 2 : 1;
  const isGray = channels <= 2;
  const spaces = isGray && !hasAlpha ? ['b-w', 'grey16'] : ['srgb', 'rgb16'];
  if (mode === 'video' && hasProfile && sampleBytes === 2) image.withIccProfile('srgb', { attach: false });
  const { data, info } = await image
    .toColourspace(spaces[sampleBytes - 1])
    .raw({ depth: sampleBytes === 2 ? 'ushort' : 'uchar' })
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  // sharp's own buffer cannot be transferred to a worker.
  const frame = { data: asBytes(data).slice(), width, height, format: imagePixelFormat(info.channels, sampleBytes) };
  return isGray && info.channels === 4 ? narrowToGrayAlpha(frame, sampleBytes) : frame;
}

/**
 * Decodes a file of one picture, upright, at its own depth. libjpeg only warns of damaged pixels; most other libraries
 * warn of harmless things, such as private tags.
 */
export function decodeWithSharp(
  bytes: Uint8Array,
  kind: SharpKind,
  mode: ReadMode,
  failsOnWarning = kind === 'JPEG',
): Promise<Frame> {
  const options = { failOn: failsOnWarning ? 'warning' : 'error', ignoreIcc: mode === 'pattern' } as const;
  return withSharp(bytes, kind, options, async (image) => {
    const metadata = await checkedMetadata(image);
    const { depth, channels, space, orientation = 1 } = metadata;
    if ((!DEPTHS.includes(depth) && space !== 'labs') || channels > (space === 'cmyk' ? 5 : 4)) {
      throw unsupported(
        `This ${kind} has ${channels} channel(s) of type ${depth}. ` +
          'Save it as grey or RGB, in 8- or 16-bit unsigned integers or floats from 0 to 1.',
      );
    }
    // Left to itself, sharp takes 16 bits through Display P3. Told to ignore a profile, it still converts from it.
    if (mode === 'video' && depth === 'ushort' && space !== 'cmyk') {
      const direct = withSharp(bytes, kind, { ...options, ignoreIcc: true }, (raw) =>
        decodeIntegers(raw, metadata, mode),
      );
      return turnUpright(await direct, orientation);
    }
    const isPlainInk = space === 'cmyk' && depth === 'uchar' && mode === 'pattern';
    const decode = isPlainInk ? decodeInks : decodeIntegers;
    return turnUpright(await decode(image, metadata, mode), orientation);
  });
}
