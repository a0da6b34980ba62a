// Lists the pictures of a TIFF. A directory is usually one, but scientific software also stacks them as slices of a
// volume, as samples of a pixel, and end to end behind a single directory.
import { corrupt, latin1, requireBytes, unsupported } from '../../../common/bytes.js';
import { MicromirrorError } from '../../../common/errors.js';
import { refuseTrailingPicture } from '../detect.js';
import type { ImageUse } from '../image-use.js';
import { elementCount } from '../npy.js';
import { TAG, type TiffDirectory, type TiffReader } from '../tiff-directory.js';
import { blockPlaces, COMPRESSION, EXTRA_SAMPLE, layoutOf, PHOTOMETRIC, type TiffLayout } from './layout.js';

const MAX_PICTURES = 2 ** 20;
const DESCRIPTION_BYTES = 4096;
/** The flags of a thumbnail or a smaller level of a pyramid, and of a transparency mask. */
const IS_NO_PAGE = 0b101;

export interface TiffPicture {
  readonly directoryAt: number;
  readonly slice: number;
  /** Set where each sample is a grey picture of its own. */
  readonly sample?: number;
  readonly shiftBytes: number;
  readonly notice?: string;
}

export interface TiffContents {
  readonly pictures: readonly TiffPicture[];
  /** Only the first directory says who wrote the file. */
  readonly writer?: 'ImageJ' | 'tifffile';
  readonly notice?: string;
}

function textOf(reader: TiffReader, directory: TiffDirectory, tag: number): string {
  const field = directory.get(tag);
  return field ? latin1(reader.source.read(field.offset, Math.min(field.byteLength, DESCRIPTION_BYTES))) : '';
}

/** The shape of the array that tifffile saved. */
function savedShape(description: string): number[] | undefined {
  return /^(?:\{.*"shape": ?\[|shape=\()([\d, ]+)/s.exec(description)?.[1].match(/\d+/g)?.map(Number);
}

/** How many pages a directory's description says that it starts. */
function promisedPages({ directory, width, height, samples, sliceCount }: TiffLayout, description: string): number {
  const shape = savedShape(description);
  const count = shape
    ? elementCount(shape) / (width * height * samples * sliceCount)
    : Number(/^ImageJ=.*\nimages=(\d+)/.exec(description)?.[1] ?? directory.get(TAG.metamorphPlanes)?.count ?? 1);
  return Number.isInteger(count) && count > 0 ? count : 1;
}

/** The length of a page whose successors may follow it with no directories, or undefined if they cannot. */
function contiguousBytes(layout: TiffLayout): number | undefined {
  const { offsets, byteCounts } = blockPlaces(layout);
  const isContiguous = offsets.every((offset, i) => i === 0 || offset === offsets[i - 1] + byteCounts[i - 1]);
  if (layout.compression !== COMPRESSION.none || !isContiguous) return undefined;
  return byteCounts.reduce((sum, count) => sum + count);
}

/** Whether a page's samples are pictures of their own, and what to say of that. */
function sampleUse(layout: TiffLayout, isBareArray: boolean, use: ImageUse): { areStack: boolean; notice?: string } {
  const { samples, isPlanar, photometric, extraSamples } = layout;
  const asStack = `The ${samples} samples of each pixel are taken as ${samples} grey pictures.`;
  const isGray = photometric <= PHOTOMETRIC.blackIsZero;
  if (isGray && samples > 1 && extraSamples.every((kind) => kind === EXTRA_SAMPLE.unspecified)) {
    if (isPlanar && isBareArray) return { areStack: true };
    // One sample more is a spare channel, as picture editors save it.
    if (samples > 2) return { areStack: true, notice: `${asStack} Save them as pages to leave no doubt.` };
  }
  // tifffile stores any array of shape (3, H, W) or (4, H, W) as colour, unless it is told otherwise.
  if (!(isBareArray && isPlanar && photometric === PHOTOMETRIC.rgb)) return { areStack: false };
  const cure = "Save grey pictures with photometric='minisblack', and colour ones with the channels last.";
  if (use.mode === 'pattern' && use.isMono) return { areStack: true, notice: `${asStack} ${cure}` };
  return { areStack: false, notice: `The ${samples} planes of the array are taken as one colour picture. ${cure}` };
}

/** Where the last thing that a directory points to ends. */
function endOf(layout: TiffLayout, directoryEnd: number): number {
  const { offsets, byteCounts } = blockPlaces(layout);
  const ends = [...layout.directory.values()].map(({ offset, byteLength }) => offset + byteLength);
  return offsets.reduce((end, offset, i) => Math.max(end, offset + byteCounts[i]), Math.max(directoryEnd, ...ends));
}

function hasFullSubPages(reader: TiffReader, directory: TiffDirectory): boolean {
  return reader.numbers(directory, TAG.subDirectories).some((offset) => {
    return offset > 0 && !(reader.number(reader.directoryAt(offset).fields, TAG.subfileType, 0) & IS_NO_PAGE);
  });
}

function pageOffsets(reader: TiffReader): number[] {
  const all: number[] = [];
  const fullSize: number[] = [];
  for (const [directory, offset] of reader.directories()) {
    all.push(offset);
    if (!(reader.number(directory, TAG.subfileType, 0) & IS_NO_PAGE)) fullSize.push(offset);
  }
  if (all.length === 0) throw corrupt('TIFF', 'it has no pages');
  return fullSize.length > 0 ? fullSize : all;
}

/** Thumbnails, the smaller levels of a pyramid and transparency masks are not pictures. */
export function listPictures(reader: TiffReader, use: ImageUse): TiffContents {
  const offsets = pageOffsets(reader);
  const pictures: TiffPicture[] = [];
  let writer: TiffContents['writer'];
  let fileNotice: string | undefined;
  let isBareArray = false;
  offsets.forEach((directoryAt, index) => {
    const { fields, end } = reader.directoryAt(directoryAt);
    const layout = layoutOf(reader, fields);
    const description = textOf(reader, fields, TAG.description);
    const isImageJ = description.startsWith('ImageJ=');
    const isTifffile =
      savedShape(description) !== undefined || textOf(reader, fields, TAG.software).startsWith('tifffile');
    if (index === 0) writer = isImageJ ? 'ImageJ' : isTifffile ? 'tifffile' : undefined;
    // Axes that name the samples, and OME's XML, say that the layout was meant.
    if (description || index === 0)
      isBareArray = isTifffile && !isImageJ && !/"axes": ?"\w*S|^<\?xml/.test(description);

    const promised = promisedPages(layout, description);
    const isMarked = /"truncated": ?true/.test(description);
    const pageBytes = promised > 1 && (isMarked || offsets.length === 1) ? contiguousBytes(layout) : undefined;
    const stackEnd = pageBytes ? blockPlaces(layout).offsets[0] + promised * pageBytes : 0;
    // A program that saves one page of a stack may copy the stack's description with it.
    const isUnlisted = stackEnd > 0 && (isMarked || isImageJ || stackEnd <= reader.source.byteLength);
    if (isUnlisted) requireBytes('TIFF', reader.source, stackEnd, `its stack of ${promised} pages`);
    else if (promised > offsets.length - index) {
      const fault = `lists ${offsets.length - index} of the ${promised} pages that it describes`;
      if (isImageJ && offsets.length === 1)
        throw unsupported(`This ImageJ stack ${fault}. Save it as an image sequence.`);
      fileNotice = `The file ${fault}. If that is not meant, save it again.`;
    }
    if (hasFullSubPages(reader, fields)) fileNotice = 'The pictures in its sub-IFDs are not read. Save them as pages.';
    if (index === offsets.length - 1)
      refuseTrailingPicture('TIFF', reader.source, Math.max(endOf(layout, end), isUnlisted ? stackEnd : 0));

    const { areStack, notice } = sampleUse(layout, isBareArray, use);
    const { sliceCount, isPlanar } = layout;
    const sampleCount = areStack ? layout.samples : 1;
    const perPage = sliceCount * sampleCount;
    const count = perPage * (isUnlisted ? promised : 1);
    if (pictures.length + count > MAX_PICTURES) {
      throw new MicromirrorError('TOO_LARGE', `A TIFF may hold ${MAX_PICTURES} pictures. Split the stack.`);
    }
    for (let i = 0; i < count; i++) {
      const slice = (isPlanar ? i : Math.floor(i / sampleCount)) % sliceCount;
      const sample = areStack ? (isPlanar ? Math.floor(i / sliceCount) : i) % sampleCount : undefined;
      pictures.push({ directoryAt, slice, sample, shiftBytes: Math.floor(i / perPage) * (pageBytes ?? 0), notice });
    }
  });
  return { pictures, writer, notice: fileNotice };
}
