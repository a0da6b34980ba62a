// Board files that come without a manifest: each is known by its content, and options say the rest.
import { MicromirrorError } from '../../common/errors.js';
import { integer, invalidOption, required, type CheckedOptions } from '../../common/option-table.js';
import { getDevice, type Device } from '../../devices/devices.js';
import { decodeBoardImage, decodeRuns, takeImage } from '../../formats/boards/board-image.js';
import { hasSignature } from '../../formats/boards/bytes.js';
import { decodeImageBlock, firmwareImages, isFirmware, isImageBlock } from '../../formats/boards/dlpc350-flash.js';
import { imageControllerOf, readImageHeader, type ImageHeader } from '../../formats/boards/image-header.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';
import { deviceOfBlock } from '../../formats/boards/pattern-block-decode.js';
import { BLOCK_SIGNATURE } from '../../formats/boards/pattern-block.js';
import { PATTERN_BLOCK_OPTIONS } from '../../formats/boards/pattern-lines.js';
import { IMAGE_PLANES } from '../../formats/boards/plane-order.js';
import { decodeImage } from '../../formats/images/decode-image.js';
import { detectFormat } from '../../formats/images/detect.js';
import { withWorkspace } from '../../wasm/workspace.js';
import type { NamedFile } from '../pack/images.js';
import { checkFormat, MAX_PATTERNS, PACK_OPTIONS } from '../options.js';
import { rowLayout } from '../pack/plain-planes.js';
import { placeInImages } from '../plan.js';
import { joinHalves, named, namedReader, patternsOfPlanes, type FrameReader } from './pictures.js';
import { contentsByTable, contentsOfBlock, inOrder, tableKindOf, type Contents } from './tables.js';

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

interface Image {
  readonly read: FrameReader;
  readonly header?: ImageHeader;
}

export function imageOf(name: string, bytes: Uint8Array): Image {
  if (detectFormat(bytes)) return { read: namedReader(name, async () => (await decodeImage(bytes))[0]) };
  return { read: namedReader(name, () => decodeBoardImage(bytes)), header: named(name, () => readImageHeader(bytes)) };
}

/** Whether the bytes begin as an image or a block that only a controller takes. */
export function isBoardFile(bytes: Uint8Array): boolean {
  return (
    Boolean(imageControllerOf(bytes)) ||
    hasSignature(bytes, BLOCK_SIGNATURE) ||
    isImageBlock(bytes) ||
    isFirmware(bytes)
  );
}

function imagesIn([name, bytes]: NamedFile, options: CheckedUnpackOptions): Image[] {
  if (detectFormat(bytes) || imageControllerOf(bytes)) return [imageOf(name, bytes)];
  if (isImageBlock(bytes) || isFirmware(bytes)) {
    const images = named(name, () => (isImageBlock(bytes) ? decodeImageBlock(bytes) : firmwareImages(bytes)));
    return images.map((image, i) =>
      imageOf(`${name}, image ${i} at byte ${image.byteOffset - bytes.byteOffset}`, image),
    );
  }
  if (options.format === 'erle') {
    const { width, height, controllerCount } = getDevice(required(options.device, 'device', 'dlp6500'));
    const header = {
      controller: 'dlpc900',
      width: width / controllerCount,
      height,
      compression: 'erle',
      dataBytes: bytes.length,
    } as const;
    const read: FrameReader = () =>
      withWorkspace((workspace: BoardWorkspace) => takeImage(workspace, decodeRuns(workspace, bytes, 0, header)[0]));
    return [{ read: namedReader(name, read), header }];
  }
  throw new MicromirrorError(
    'UNSUPPORTED_FORMAT',
    `${name}: At byte 0, there is no signature of a BMP, PNG, Splc, Spld, PATN, image block or firmware file. ` +
      'For plain planes, give `format` alp or polygon.',
  );
}

function deviceOfImages(images: readonly Image[], given: string | undefined): Device {
  const { header } = images[0];
  const implied =
    header && (header.controller === 'dlpc350' ? 'dlp4500' : header.height === 1600 ? 'dlp9000' : 'dlp6500');
  const device = getDevice(required(given ?? implied, 'device', 'dlp4500: the order of planes depends on it'));
  const foreign = images.find((image) => image.header && image.header.controller !== device.controller)?.header;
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

function contentsOfImages(files: readonly NamedFile[], options: CheckedUnpackOptions): Contents {
  const tables = files.filter(([, bytes]) => tableKindOf(bytes));
  // An `.ini` file holds the lookup table that `pack` writes beside it, and the times too.
  const [table, secondTable] = tables.some(([, bytes]) => tableKindOf(bytes) === 'ini')
    ? tables.filter(([, bytes]) => tableKindOf(bytes) !== 'lut')
    : tables;
  if (secondTable) throw invalidOption(`${table[0]} and ${secondTable[0]} are both tables of a sequence. Give one.`);
  const images = files.filter((file) => !tables.includes(file)).flatMap((file) => imagesIn(file, options));
  if (images.length === 0) throw invalidOption(`${files[0][0]} holds no images. Give the images or the firmware too.`);
  const isDlpc350 = table && tableKindOf(table[1]) !== 'definitions';
  const device = deviceOfImages(images, options.device ?? (isDlpc350 ? 'dlp4500' : undefined));
  const whole = wholeImages(images, device);
  if (!table) return contentsByDepth(whole, device, options);
  return named(table[0], () => contentsByTable(table[1], whole, device));
}

export function contentsOfFiles(files: readonly NamedFile[], options: CheckedUnpackOptions): Contents {
  const { format } = options;
  if (format && options.device) checkFormat(getDevice(options.device), format);
  if (format === 'alp' || format === 'polygon') {
    const device = getDevice(
      required(options.device ?? (format === 'polygon' ? '912x1140' : null), 'device', '1024x768'),
    );
    const rows = rowLayout(device, format, options.rowAlign);
    const patterns = files.flatMap(([name, bytes]) => named(name, () => patternsOfPlanes(device, rows, bytes)));
    return inOrder(
      patterns,
      patterns.map(() => ({ depth: 1 })),
      { device: device.id },
    );
  }
  const block = files.find(([, bytes]) => hasSignature(bytes, BLOCK_SIGNATURE));
  if (!block) return contentsOfImages(files, options);
  if (files.length > 1) throw invalidOption(`${block[0]} is a pattern block, a whole sequence. Unpack it by itself.`);
  const device = options.device ?? named(block[0], () => deviceOfBlock(block[1]));
  return contentsOfBlock(block, getDevice(device), options);
}
