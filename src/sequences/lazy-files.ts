// Lets the files of a packed sequence stay where they are stored until they are wanted.
import { sourceOf, type SeekableFile } from '../common/bytes.js';
import { packedFile, type PackedSequence } from './manifest.js';

/** Stands in the map for a file that is not in memory. */
const UNREAD = new Uint8Array(0);

export function wholeFile(file: SeekableFile): Uint8Array {
  return file.read(0, file.byteLength);
}

/** A map that reads a file each time that its bytes are asked for, and keeps none. */
export class LazyFiles extends Map<string, Uint8Array> {
  readonly #stored: ReadonlyMap<string, SeekableFile>;

  constructor(stored: ReadonlyMap<string, SeekableFile>) {
    super();
    this.#stored = stored;
    for (const name of stored.keys()) this.set(name, UNREAD);
  }

  /** Undefined for a name that is missing, or that the caller has given other bytes. */
  open(name: string): SeekableFile | undefined {
    return super.get(name) === UNREAD ? this.#stored.get(name) : undefined;
  }

  override get(name: string): Uint8Array | undefined {
    const file = this.open(name);
    return file ? wholeFile(file) : super.get(name);
  }

  override *entries(): MapIterator<[string, Uint8Array]> {
    for (const name of this.keys()) yield [name, this.get(name) as Uint8Array];
  }

  override *values(): MapIterator<Uint8Array> {
    for (const [, bytes] of this) yield bytes;
  }

  override [Symbol.iterator](): MapIterator<[string, Uint8Array]> {
    return this.entries();
  }

  override forEach(visit: (bytes: Uint8Array, name: string, files: this) => void, thisArg?: unknown): void {
    for (const [name, bytes] of this) visit.call(thisArg, bytes, name, this);
  }
}

/** One file of a packed sequence, of which nothing is read yet if it is not in memory. */
export function openPackedFile(packed: PackedSequence, name: string): SeekableFile {
  const stored = packed.files instanceof LazyFiles ? packed.files.open(name) : undefined;
  return stored ?? sourceOf(packedFile(packed, name));
}
