import { counted } from '../common/wording.js';
import { openPackedFile } from '../sequences/lazy-files.js';
import type { Dlpc350Entry, PackedPattern, PackManifest } from '../sequences/manifest.js';
import { columns } from './columns.js';

/** "G0", "G1-G5", or "G6-G7 R0". */
function bitRanges(bits: readonly string[]): string {
  const follows = (i: number): boolean => i > 0 && bits[i] === bits[i - 1][0] + (Number(bits[i - 1][1]) + 1);
  return bits
    .map((bit, i) => (!follows(i) ? ` ${bit}` : follows(i + 1) ? '' : `-${bit}`))
    .join('')
    .trim();
}

function entryInWords({ trigger, patternNumber, leds, swapBuffer, blackFill }: Dlpc350Entry): string {
  const flags = [...(swapBuffer ? ['swap'] : []), ...(blackFill ? ['black fill'] : [])];
  return [`number ${patternNumber}`, `trigger ${trigger}`, leds.join('+') || 'no LED', ...flags].join(', ');
}

function patternRow({ dlpc350, dlpc900 }: PackManifest, pattern: PackedPattern, index: number): Record<string, string> {
  const { source, depth, image, slot, bits, direction } = pattern;
  const entry = dlpc350?.entries[index];
  const definition = dlpc900?.definitions[index];
  return {
    Pattern: `${index}`,
    Source: source,
    Depth: `${depth}`,
    ...(bits.length > 0 && { Image: `${image}`, Bits: bitRanges(bits) }),
    ...(direction && { Set: `${image}`, Place: `${slot}`, Direction: direction }),
    ...(entry && { 'LUT bytes': entry.bytes, Word: entry.word, Meaning: entryInWords(entry) }),
    ...(definition && { Definition: definition.bytes }),
  };
}

/** Where each pattern went, and what each file costs. */
export function packSummary(manifest: PackManifest, files: ReadonlyMap<string, Uint8Array>, out: string): string {
  const { patterns, images, device, packFormat } = manifest;
  const rows = patterns.map((pattern, index) => patternRow(manifest, pattern, index));
  const headings = Object.keys(rows[0]);
  const compressions = new Map(images.flatMap((image) => image.files.map((name, i) => [name, image.compression?.[i]])));
  const bytesOf = (name: string): number => openPackedFile({ manifest, files }, name).byteLength;
  const fileRows = manifest.files.map((name) => [name, `${bytesOf(name)}`, compressions.get(name) ?? '']);
  return [
    columns([headings, ...rows.map((row) => headings.map((heading) => row[heading] ?? ''))]),
    columns([['File', 'Bytes', images[0]?.compression ? 'Compression' : ''], ...fileRows]),
    `Packed ${counted(patterns.length, 'pattern')} for ${device} as ${packFormat} into ${out}.`,
  ].join('\n\n');
}
