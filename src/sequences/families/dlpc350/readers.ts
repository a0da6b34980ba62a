// Reads a DLPC350's tables and flash images back.
import type { Device } from '../../../devices/devices.js';
import { decodeImageBlock, firmwareImages, isFirmware, isImageBlock } from '../../../formats/boards/dlpc350-flash.js';
import { decodeSolution, imageListPositions, isSolution, type Solution } from '../../../formats/boards/dlpc350-ini.js';
import {
  bitsOfEntry,
  decodeLutEntry,
  isShowable,
  LUT_ENTRY_BYTES,
  type LutEntry,
} from '../../../formats/boards/dlpc350-lut.js';
import { imageAt, inOrder, type Contents } from '../../unpack/contents.js';
import type { FrameReader, StoredPattern } from '../../unpack/pictures.js';
import type { ArchiveReader, TableReader } from '../family.js';
import { sequenceOfSolution, SOLUTION_DEVICE, stepOfEntry } from './solution.js';

function lutEntriesOf(bytes: Uint8Array): LutEntry[] {
  return Array.from({ length: bytes.length / LUT_ENTRY_BYTES }, (_, i) =>
    decodeLutEntry(bytes.subarray(i * LUT_ENTRY_BYTES)),
  );
}

/** Recognises a lookup table. It has no signature, but other bytes rarely decode to entries that are all valid. */
function isLut(bytes: Uint8Array): boolean {
  const count = bytes.length / LUT_ENTRY_BYTES;
  const hasSpareBits = (byte: number, i: number): boolean => i % LUT_ENTRY_BYTES === 2 && byte > 0x0f;
  return Number.isInteger(count) && count > 0 && !bytes.some(hasSpareBits) && lutEntriesOf(bytes).every(isShowable);
}

function contentsBySolution(solution: Solution, images: readonly FrameReader[], device: Device): Contents {
  const { entries, imageList, source } = solution;
  const { steps } = sequenceOfSolution(solution);
  const defaults = { device: device.id, loop: solution.loop };
  const positions = imageListPositions(entries);
  const patternsOf = (imageFor: (entry: number) => FrameReader): StoredPattern[] =>
    entries.map((entry, i) => ({ read: imageFor(i), bits: bitsOfEntry(entry) }));
  if (source === 'flash') {
    return inOrder(
      patternsOf((i) => imageAt(images, imageList[positions[i]], `Entry ${i}`)),
      steps,
      defaults,
    );
  }
  return inOrder(
    images.flatMap((image) => patternsOf(() => image)),
    images.flatMap(() => steps),
    defaults,
  );
}

/** A lookup table has no list of images, so they are taken to be shown in order. */
function contentsByLut(entries: readonly LutEntry[], images: readonly FrameReader[], device: Device): Contents {
  const positions = imageListPositions(entries);
  const patterns = entries.map((entry, i) => ({
    read: imageAt(images, positions[i], `Entry ${i}`),
    bits: bitsOfEntry(entry),
  }));
  return inOrder(patterns, entries.map(stepOfEntry), { device: device.id });
}

const LUT_READER: TableReader = {
  recognises: isLut,
  impliedDevice: SOLUTION_DEVICE,
  read: (bytes, images, device) => contentsByLut(lutEntriesOf(bytes), images, device),
};

/** An `.ini` file holds the lookup table that `pack` writes beside it, and the times too. */
const SOLUTION_READER: TableReader = {
  recognises: (bytes) => isSolution(bytes),
  impliedDevice: SOLUTION_DEVICE,
  replaces: LUT_READER,
  read: (bytes, images, device) => contentsBySolution(decodeSolution(bytes), images, device),
};

export const DLPC350_TABLE_READERS: readonly TableReader[] = [SOLUTION_READER, LUT_READER];

export const DLPC350_ARCHIVE_READERS: readonly ArchiveReader[] = [
  { recognises: (bytes) => isImageBlock(bytes), images: (bytes) => decodeImageBlock(bytes) },
  { recognises: (bytes) => isFirmware(bytes), images: (bytes) => firmwareImages(bytes) },
];
