import { joinBytes } from '../../../common/bytes.js';
import { MicromirrorError } from '../../../common/errors.js';
import { formatSize } from '../../../common/size.js';
import { decodeBoardImage } from '../../../formats/boards/board-image.js';
import type { Frame } from '../../../pipeline/frame.js';
import type { PictureOptions } from '../../board.js';
import type { Picture } from '../../light/mirror-sums.js';
import { Failure, type Chip, type Commands, type Setting } from './chip.js';

const SIDES = ['primary', 'secondary'];
const SIGNATURE = 'Spld';
/** In an image's header: none, RLE or enhanced RLE. */
const COMPRESSION = { offset: 25, max: 2 };

interface Transfer {
  readonly image: number;
  readonly chunks: Uint8Array[];
  missingBytes: number;
}

interface StoredImage {
  /** The left controller's first. */
  readonly files: (Uint8Array | undefined)[];
  /** Whether it came after the latest pattern definition and the latest table set-up. */
  isFresh: boolean;
  sliced?: { flip: PictureOptions['flip']; picture: Picture };
}

function sideBySide(parts: readonly Frame[]): Frame {
  if (parts.length === 1) return parts[0];
  const [{ width, height }] = parts;
  const rowBytes = 3 * width;
  const data = new Uint8Array(parts.length * rowBytes * height);
  for (let y = 0; y < height; y++) {
    for (const [side, part] of parts.entries()) {
      data.set(part.data.subarray(y * rowBytes, (y + 1) * rowBytes), (y * parts.length + side) * rowBytes);
    }
  }
  return { data, width: parts.length * width, height, format: 'rgb24' };
}

/** The 24-plane images in the controllers' memory. They come over USB on the fly, or from flash. */
export class ImageMemory {
  readonly #chip: Chip;
  readonly #images = new Map<number, StoredImage>();
  /** Why an image that was sent is no use any more. */
  readonly #losses = new Map<number, string>();
  #transfers: (Transfer | undefined)[] = [];

  constructor(chip: Chip) {
    this.#chip = chip;
  }

  readonly commands: Commands = {
    write: {
      beginPrimaryImage: (values) => this.#begin(0, values),
      primaryImageChunk: (values) => this.#add(0, values),
      beginSecondaryImage: (values) => this.#begin(1, values),
      secondaryImageChunk: (values) => this.#add(1, values),
    },
    read: {},
  };

  clear(): void {
    this.#images.clear();
    this.#losses.clear();
    this.#transfers = [];
  }

  /** Marks every image as older than the table. */
  age(): void {
    for (const image of this.#images.values()) image.isFresh = false;
  }

  /** Forgets the images that were laid out for an earlier table. */
  dropAged(): void {
    const reason = 'must be sent again, since the count of entries, a depth, an image index or a bit position changed';
    for (const [index, { isFresh }] of this.#images) if (!isFresh) this.#drop(index, reason);
  }

  /** Decodes and keeps an image whose last chunk has come. */
  async finishTransfer(): Promise<void> {
    const side = this.#transfers.findIndex((transfer) => transfer?.missingBytes === 0);
    const transfer = this.#transfers[side];
    if (!transfer) return;
    this.#transfers[side] = undefined;
    const file = joinBytes(transfer.chunks);
    const { width, height, controllerCount } = this.#chip.facts;
    await this.#decode(file, transfer.image, width / controllerCount, height);
    const { files = [] } = this.#images.get(transfer.image) ?? {};
    files[side] = file;
    this.#images.set(transfer.image, { files, isFresh: true });
  }

  /** Refuses an image that is not whole in memory. */
  require(index: number): void {
    const { files = [] } = this.#images.get(index) ?? {};
    const side = SIDES.slice(0, this.#chip.facts.controllerCount).find((_, i) => !files[i]);
    if (!side) return;
    const isUnfinished = this.#transfers.some((transfer) => transfer?.image === index);
    const unsent = `was not sent${isUnfinished ? ' in full' : ''} to the ${side} controller`;
    throw new Failure('absent', `Image ${index} ${this.#losses.get(index) ?? unsent}.`);
  }

  /** Copies an image from flash, where our layout keeps it whole even for a pair. */
  loadFromFlash(index: number): void {
    if (this.#images.has(index)) return;
    const file = this.#chip.store.item('splash', index);
    if (!file) throw new Failure('notInFlash', `The flash has no image ${index}.`);
    this.#images.set(index, { files: [file], isFresh: true });
  }

  /** An image's planes, or null if it is damaged. */
  async picture(index: number, flip: PictureOptions['flip']): Promise<Picture | null> {
    const { facts, display, board } = this.#chip;
    const image = this.#images.get(index);
    if (!image) return null;
    if (image.sliced && image.sliced.flip === flip) return image.sliced.picture;
    const files = image.files.filter((file) => file !== undefined);
    const parts: Frame[] = [];
    try {
      for (const file of files) parts.push(await this.#decode(file, index, facts.width / files.length, facts.height));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      board.log.violation('FLASH_IMAGE', error.message);
      return null;
    }
    image.sliced = { flip, picture: await display.slice(sideBySide(parts), { flip }) };
    return image.sliced.picture;
  }

  #drop(index: number, reason: string): void {
    this.#images.delete(index);
    this.#losses.set(index, reason);
  }

  #begin(side: number, { image, byteLength }: Setting<'beginPrimaryImage'>): void {
    const { id, controllerCount } = this.#chip.facts;
    if (side >= controllerCount) throw new Failure('state', `The ${id} has no secondary controller.`);
    if (byteLength === 0) throw new Failure('value', 'The size must count the header and the data, and is 0.');
    const reason = `was sent before image ${image}, but images must go from the highest index down`;
    for (const index of this.#images.keys()) if (index < image) this.#drop(index, reason);
    const old = this.#images.get(image);
    if (old) old.files[side] = undefined;
    this.#losses.delete(image);
    this.#transfers[side] = { image, chunks: [], missingBytes: byteLength };
  }

  /** A bad chunk ends its transfer, so that the rest of them fail too. */
  #add(side: number, { byteLength, data }: Setting<'primaryImageChunk'>): void {
    const transfer = this.#transfers[side];
    if (!transfer) throw new Failure('state', 'No image has been begun, or it has all its bytes.');
    if (data.length !== byteLength || byteLength > transfer.missingBytes) {
      this.#transfers[side] = undefined;
      const sizes = `gives its length as ${byteLength} and has ${data.length} bytes`;
      throw new Failure('length', `A chunk ${sizes}; image ${transfer.image} lacks ${transfer.missingBytes}.`);
    }
    transfer.chunks.push(data);
    transfer.missingBytes -= byteLength;
  }

  async #decode(file: Uint8Array, index: number, width: number, height: number): Promise<Frame> {
    if (String.fromCharCode(...file.subarray(0, SIGNATURE.length)) !== SIGNATURE) {
      throw new Failure('imageData', `Image ${index} does not start with "${SIGNATURE}".`);
    }
    const frame = await decodeBoardImage(file).catch((error: unknown) => {
      if (!(error instanceof MicromirrorError)) throw error;
      const kind = file[COMPRESSION.offset] > COMPRESSION.max ? 'compression' : 'imageData';
      throw new Failure(kind, `Image ${index} cannot be decoded. ${error.message}`);
    });
    if (frame.width === width && frame.height === height) return frame;
    const wanted = `${formatSize({ width, height })} for the ${this.#chip.facts.id}`;
    throw new Failure('imageData', `Image ${index} is ${formatSize(frame)}, and must be ${wanted}.`);
  }
}
