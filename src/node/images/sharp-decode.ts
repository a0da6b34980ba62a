import type { Metadata, OutputInfo, Sharp, SharpOptions } from 'sharp';
import { messageOf, MicromirrorError } from '../../common/errors.js';
import { checkSize } from '../../common/size.js';
import { asBytes, corrupt, truncated, unsupported } from '../../common/bytes.js';
import { withFileKernels } from '../../wasm/file-kernels.js';
import { imagePixelFormat, quantizeFloats, takeFrame, turnUpright } from '../../formats/images/pixels.js';
import type { Frame } from '../../pipeline/frame.js';

export type ReadMode = 'video' | 'pattern';
/** As messages name them. */
export type SharpKind = 'PNG' | 'JPEG' | 'TIFF' | 'WebP' | 'GIF';

type OpenImage = (input: Uint8Array, options: SharpOptions) => Sharp;

const DEPTHS = ['uchar', 'ushort', 'float'];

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

async function withSharp<Result>(
  bytes: Uint8Array,
  kind: SharpKind,
  mode: ReadMode,
  step: (image: Sharp) => Promise<Result>,
): Promise<Result> {
  const sharp = await (loaded ??= loadSharp());
  // libjpeg only warns of damaged pixels; the other libraries warn of harmless things, such as private tags.
  const failOn = kind === 'JPEG' ? 'warning' : 'error';
  try {
    return await step(sharp(bytes, { failOn, limitInputPixels: false, ignoreIcc: mode === 'pattern' }));
  } catch (cause) {
    if (cause instanceof MicromirrorError) throw cause;
    const fault = messageOf(cause)
      .trim()
      .split('\n')[0]
      .replace(/[.:\s]+$/, '');
    if (/premature end of (input|jpeg)/i.test(fault)) throw truncated(kind, bytes.length, 'its picture');
    if (/not (configured|implemented|supported)|unsupported/i.test(fault) && !/image format/.test(fault)) {
      throw unsupported(`This kind of ${kind} cannot be read (${fault}). Save it as an 8- or 16-bit PNG or TIFF.`);
    }
    throw corrupt(kind, `its decoder reports "${fault}"`, cause);
  }
}

async function checkedMetadata(image: Sharp): Promise<Metadata> {
  const metadata = await image.metadata();
  checkSize(metadata);
  return metadata;
}

export function readSharpHeader(bytes: Uint8Array, kind: SharpKind): Promise<Metadata> {
  return withSharp(bytes, kind, 'pattern', checkedMetadata);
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

function storedSamples(
  image: Sharp,
  space: string,
  depth: Metadata['depth'],
): Promise<{ data: Buffer; info: OutputInfo }> {
  return image.pipelineColourspace(space).toColourspace(space).raw({ depth }).toBuffer({ resolveWithObject: true });
}

async function decodeFloats(image: Sharp, { space }: Metadata): Promise<Frame> {
  const { data, info } = await storedSamples(image, space, 'float');
  return withFileKernels((workspace) => {
    const samples = quantizeFloats(workspace, workspace.put(data), data.length / 4, 4);
    return takeFrame(workspace, samples, info, imagePixelFormat(info.channels, 2));
  });
}

/** sharp takes CMYK through a printer's profile, in which even solid black would light some planes. */
async function decodeInks(image: Sharp): Promise<Frame> {
  const { data, info } = await storedSamples(image, 'cmyk', 'uchar');
  const count = info.width * info.height;
  return withFileKernels((workspace) => {
    const pixels = workspace.allocate(count * 4);
    workspace.kernels.removeFileInks(workspace.put(data), pixels, count, info.channels);
    return takeFrame(workspace, pixels, info, imagePixelFormat(info.channels - 1, 1));
  });
}

async function decodeIntegers(image: Sharp, metadata: Metadata, mode: ReadMode): Promise<Frame> {
  const { channels, hasAlpha, hasProfile, space } = metadata;
  const sampleBytes = metadata.depth === 'ushort' && space !== 'cmyk' ? 2 : 1;
  const isGray = channels <= 2;
  const spaces = isGray && !hasAlpha ? ['b-w', 'grey16'] : ['srgb', 'rgb16'];
  // Left to itself, sharp takes 16-bit colour with a profile to Display P3, and leaves 16-bit grey alone.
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

/** Decodes a file of one picture, upright, at its own depth. */
export function decodeWithSharp(bytes: Uint8Array, kind: SharpKind, mode: ReadMode): Promise<Frame> {
  return withSharp(bytes, kind, mode, async (image) => {
    const metadata = await checkedMetadata(image);
    const { depth, channels, space, orientation = 1 } = metadata;
    if ((!DEPTHS.includes(depth) && space !== 'labs') || channels > (space === 'cmyk' ? 5 : 4)) {
      throw unsupported(
        `This ${kind} has ${channels} channel(s) of type ${depth}. ` +
          'Save it as grey or RGB, in 8- or 16-bit unsigned integers or floats from 0 to 1.',
      );
    }
    const isPlainInk = space === 'cmyk' && depth === 'uchar' && mode === 'pattern';
    const decode = depth === 'float' ? decodeFloats : isPlainInk ? decodeInks : decodeIntegers;
    return turnUpright(await decode(image, metadata, mode), orientation);
  });
}
