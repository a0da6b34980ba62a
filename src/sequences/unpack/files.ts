// Reads board files that come without a manifest. Each is recognised by its content, and options say the rest.
import { sourceOf, type SeekableFile } from '../../common/bytes.js';
import { MicromirrorError } from '../../common/errors.js';
import { integer, invalidOption, required, type CheckedOptions } from '../../common/option-table.js';
import { devices, getDevice, type Device } from '../../devices/devices.js';
import { decodeBoardImage, decodeRuns, takeImage } from '../../formats/boards/board-image.js';
import { imageControllerOf, readImageHeader, type ImageHeader } from '../../formats/boards/image-header.js';
import { PATTERN_BLOCK_OPTIONS } from '../../formats/boards/pattern-lines.js';
import { IMAGE_PLANES } from '../../formats/boards/plane-order.js';
import { decodeImage } from '../../formats/images/decode-image.js';
import { detectFormat } from '../../formats/images/detect.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';
import { withFullWorkspace } from '../../wasm/full-workspace.js';
import type { ArchiveReader, BlockFormat, TableReader } from '../families/family.js';
import { ALL_FAMILIES, familyOf, imageKindOf } from '../families/index.js';
import { wholeFile } from '../lazy-files.js';
import { MAX_PATTERNS, PACK_OPTIONS } from '../options.js';
import { rowLayout } from '../pack/plain-planes.js';
import { placeInImages } from '../planning.js';
import { checkFormat } from '../resolve.js';
import { inOrder, type Contents } from './contents.js';
import { joinHalves, named, namedReader, patternsOfPlanes, type FrameReader } from './pictures.js';

export const UNPACK_OPTIONS = {
  device: { ...PACK_OPTIONS.device, help: 'the DMD, where neither a manifest nor the files say' },
  format: {
    ...PACK_OPTIONS.format,
    help: 'for files that do not show it: splash-pattern, alp, polygon, or bare erle data',
  },
  depth: { ...PACK_OPTIONS.depth, help: 'bits in a pattern, where no manifest or table says (default: 1)' },
  count: integer(1, MAX_PATTERNS, 'take only the first so many patterns (default: all, spare planes too)'),
  patternsPerFrame: PACK_OPTIONS.patternsPerFrame,
  planeOrder: PACK_OPTIONS.planeOrder,
  flip: { ...PACK_OPTIONS.flip, help: 'the flip that the patterns were packed with, to be undone' },
  ...PATTERN_BLOCK_OPTIONS,
  rowAlign: PACK_OPTIONS.rowAlign,
};
export type CheckedUnpackOptions = CheckedOptions<typeof UNPACK_OPTIONS>;

/** A file and its name. Of an image or plain planes, only the part in use is read. */
export type OpenFile = readonly [name: string, file: SeekableFile];

/** Enough for any signature, and for the header of a controller's image. */
const HEAD_BYTES = 256;

interface Image {
  readonly read: FrameReader;
  readonly header?: ImageHeader;
}

function headOf(file: SeekableFile): Uint8Array {
  return file.read(0, HEAD_BYTES);
}

function isImage(file: SeekableFile): boolean {
  const head = headOf(file);
  return Boolean(detectFormat(head) ?? imageControllerOf(head));
}

export function imageOf(name: string, file: SeekableFile): Image {
  const head = headOf(file);
  if (detectFormat(head)) return { read: namedReader(name, async () => (await decodeImage(wholeFile(file)))[0]) };
  const read = namedReader(name, async () => decodeBoardImage(wholeFile(file)));
  return { read, header: named(name, () => readImageHeader(head)) };
}

function archiveReaderOf(bytes: Uint8Array): ArchiveReader | undefined {
  return ALL_FAMILIES.flatMap(({ archiveReaders }) => archiveReaders).find((reader) => reader.recognises(bytes));
}

function tableReaderOf(bytes: Uint8Array): TableReader | undefined {
  return ALL_FAMILIES.flatMap(({ tableReaders }) => tableReaders).find((reader) => reader.recognises(bytes));
}

function blockFormatIn(bytes: Uint8Array): BlockFormat | undefined {
  return ALL_FAMILIES.flatMap(({ block }) => block ?? []).find((block) => block.recognises(bytes));
}

/** Whether the bytes begin as an image or a block that only a controller takes. */
export function isBoardFile(bytes: Uint8Array): boolean {
  return Boolean(imageControllerOf(bytes) ?? blockFormatIn(bytes) ?? archiveReaderOf(bytes));
}

function imagesInArchive(name: string, bytes: Uint8Array): Image[] | undefined {
  const images = named(name, () => archiveReaderOf(bytes)?.images(bytes));
  return images?.map((image, i) =>
    imageOf(`${name}, image ${i} at byte ${image.byteOffset - bytes.byteOffset}`, sourceOf(image)),
  );
}

function imagesIn([name, file]: OpenFile, options: CheckedUnpackOptions): Image[] {
  if (isImage(file)) return [imageOf(name, file)];
  const archived = imagesInArchive(name, wholeFile(file));
  if (archived) return archived;
  if (options.format === 'erle') {
    // Compressed runs with no header, whose size only the device can give.
    const device = getDevice(required(options.device, 'device', 'dlp6500'));
    const header: ImageHeader = {
      controller: required(imageKindOf(device, options.format), 'device', 'dlp6500'),
      width: device.width / device.controllerCount,
      height: device.height,
      compression: 'erle',
      dataBytes: file.byteLength,
    };
    const read: FrameReader = () =>
      withFullWorkspace((workspace: BoardWorkspace) =>
        takeImage(workspace, decodeRuns(workspace, wholeFile(file), 0, header)[0]),
      );
    return [{ read: namedReader(name, read), header }];
  }
  throw new MicromirrorError(
    'UNSUPPORTED_FORMAT',
    `${name}: At byte 0, there is no signature of a BMP, PNG, Splc, Spld, PATN, image block or firmware file. ` +
      'For plain planes, give `format` alp or polygon.',
  );
}

/** Of the devices that take such an image, the first whose size matches best. */
function deviceOfHeader({ controller: kind, width, height }: ImageHeader): Device {
  const takers = devices.filter((device) => familyOf(device).formats.imageKind === kind);
  const asHigh = takers.filter((device) => device.height === height);
  return asHigh.find((device) => device.width === width * device.controllerCount) ?? asHigh[0] ?? takers[0];
}

function deviceOfImages(images: readonly Image[], given: string | undefined): Device {
  const { header } = images[0];
  const id = given ?? (header && deviceOfHeader(header).id);
  const device = getDevice(required(id, 'device', 'dlp4500: the order of planes depends on it'));
  const { imageKind } = familyOf(device).formats;
  const foreign = images.find((image) => image.header && image.header.controller !== imageKind)?.header;
  if (!foreign) return device;
  throw invalidOption(
    `An image is for the ${foreign.controller.toUpperCase()}, which does not drive \`device\` ${device.id}.`,
  );
}

function wholeImages(images: readonly Image[], device: Device): FrameReader[] {
  const reads = images.map(({ read }) => read);
  const areHalves = device.controllerCount === 2 && images.every(({ header }) => header?.width === device.width / 2);
  if (!areHalves) return reads;
  if (reads.length % 2 === 0) return reads.flatMap((read, i) => (i % 2 === 0 ? [joinHalves(read, reads[i + 1])] : []));
  throw invalidOption(`Each image of ${device.id} is two files, the primary's and then the secondary's. Give both.`);
}

/** Every slot of every image, since nothing says which are in use. */
function contentsByDepth(images: readonly FrameReader[], device: Device, options: CheckedUnpackOptions): Contents {
  const { depth = 1, format = 'bmp' } = options;
  const slots = placeInImages(device, format, new Array<number>(IMAGE_PLANES).fill(depth), options);
  const own = slots.filter(({ image }) => image === 0);
  const patterns = images.flatMap((read) => own.map(({ bits }) => ({ read, bits })));
  return inOrder(
    patterns,
    patterns.map(() => ({ depth })),
    { device: device.id },
  );
}

function contentsOfImages(files: readonly OpenFile[], options: CheckedUnpackOptions): Contents {
  const tables = files.flatMap(([name, file]) => {
    const reader = isImage(file) ? undefined : tableReaderOf(wholeFile(file));
    return reader ? [{ name, file, reader }] : [];
  });
  const [table, second] = tables.filter(({ reader }) => !tables.some((other) => other.reader.replaces === reader));
  if (second) throw invalidOption(`${table.name} and ${second.name} are both tables of a sequence. Give one.`);
  const imageFiles = files.filter(([, file]) => !tables.some((each) => each.file === file));
  const images = imageFiles.flatMap((file) => imagesIn(file, options));
  if (images.length === 0) throw invalidOption(`${files[0][0]} holds no images. Give the images or the firmware too.`);
  const device = deviceOfImages(images, options.device ?? table?.reader.impliedDevice);
  const whole = wholeImages(images, device);
  if (!table) return contentsByDepth(whole, device, options);
  return named(table.name, () => table.reader.read(wholeFile(table.file), whole, device));
}

export function contentsOfFiles(files: readonly OpenFile[], options: CheckedUnpackOptions): Contents {
  const { format } = options;
  if (format && options.device) checkFormat(getDevice(options.device), format);
  if (format === 'alp' || format === 'polygon') {
    const device = getDevice(
      required(options.device ?? (format === 'polygon' ? '912x1140' : null), 'device', '1024x768'),
    );
    const rows = rowLayout(device, format, options.rowAlign);
    const patterns = files.flatMap(([name, file]) => named(name, () => patternsOfPlanes(device, rows, file)));
    return inOrder(
      patterns,
      patterns.map(() => ({ depth: 1 })),
      { device: device.id },
    );
  }
  const [name, file] = files.find(([, each]) => blockFormatIn(headOf(each))) ?? files[0];
  const block = blockFormatIn(headOf(file));
  if (!block) return contentsOfImages(files, options);
  if (files.length > 1) throw invalidOption(`${name} is a pattern block, a whole sequence. Unpack it by itself.`);
  const bytes = wholeFile(file);
  const device = options.device ?? named(name, () => block.impliedDevice(bytes));
  return block.read([name, bytes], getDevice(device), options);
}
