// The lookup table, the image block and the other files that a DLPC350 needs beside its images.
import { joinBytes } from '../../../common/bytes.js';
import { DLPC350 } from '../../../devices/controllers/dlpc350.js';
import { hex, hexBytes } from '../../../formats/boards/bytes.js';
import {
  encodeImageBlock,
  findImageBlock,
  firmwareImages,
  replaceFirmwareImages,
} from '../../../formats/boards/dlpc350-flash.js';
import { encodeSolution, type TimedLutEntry } from '../../../formats/boards/dlpc350-ini.js';
import { encodeLutEntry, lutWord, type LutEntry } from '../../../formats/boards/dlpc350-lut.js';
import type { Dlpc350Entry, Dlpc350Table, NamedFile } from '../../manifest.js';
import { darkAfterUs, groupByImage, isTimed, tablePatterns, type SequencePlan } from '../../plan.js';
import type { FamilyTables } from '../family.js';

/** The addresses in a block are absolute. Without firmware to go by, it is built for 1 MB into the flash. */
const DEFAULT_BLOCK_ADDRESS = 0xf9100000;

function lutEntries(plan: SequencePlan): Dlpc350Entry[] {
  const patterns = tablePatterns(plan);
  return patterns.map(({ image, slot, depth, leds, trigger, exposureUs, clear }, i) => {
    const darkUs = darkAfterUs(patterns, i);
    const isLast = i === patterns.length - 1;
    const isStreamed = plan.fps !== null;
    // Without a black fill, a pattern stays on while the board waits.
    const clearsForTrigger = clear !== false && patterns[(i + 1) % patterns.length].trigger !== 'internal';
    const waitsAfter = (isLast && (isStreamed || !plan.loop)) || clearsForTrigger;
    const entry: LutEntry = {
      trigger: isStreamed ? (i === 0 ? 'rising' : 'none') : trigger,
      patternNumber: slot,
      depth,
      leds,
      invert: false,
      blackFill: darkUs > 0 || waitsAfter,
      swapBuffer: i === 0 || patterns[i - 1].image !== image,
      sharesExposure: false,
    };
    const periodUs = exposureUs === null ? null : exposureUs + darkUs;
    return {
      ...entry,
      bytes: hexBytes(encodeLutEntry(entry)),
      word: `0x${hex(lutWord(entry), 6)}`,
      exposureUs,
      periodUs,
    };
  });
}

function writeTable(
  plan: SequencePlan,
  images: readonly Uint8Array[],
  firmware?: Uint8Array,
): [Dlpc350Table, NamedFile[]] {
  const entries = lutEntries(plan);
  const source = plan.fps === null ? 'flash' : 'video';
  const imageList = source === 'flash' ? groupByImage(plan.patterns).map(([first]) => plan.patterns[first].image) : [];
  const isFixed =
    entries.length <= DLPC350.limits.lutEntries.value &&
    imageList.length <= DLPC350.limits.imageListEntries.value &&
    entries.every(
      ({ exposureUs, periodUs }) => exposureUs === entries[0].exposureUs && periodUs === entries[0].periodUs,
    );
  const triggerMode = source === 'flash' ? (isFixed ? 1 : 3) : isFixed ? 0 : 4;

  const hasBlock = plan.format === 'splash';
  const address = firmware ? findImageBlock(firmware).address : DEFAULT_BLOCK_ADDRESS;
  const table: Dlpc350Table = {
    source,
    triggerMode,
    imageList,
    entries,
    blockFile: hasBlock ? 'image-block.bin' : null,
    blockAddress: hasBlock ? address : null,
    firmwareFile: firmware ? 'firmware.bin' : null,
  };
  const files: NamedFile[] = [];
  if (table.blockFile) {
    files.push(
      [table.blockFile, encodeImageBlock(images, address)],
      ['lut.bin', joinBytes(entries.map(encodeLutEntry))],
    );
  }
  if (isTimed(plan)) {
    const timed = entries as readonly LutEntry[] as readonly TimedLutEntry[];
    const text = encodeSolution({ source, triggerMode, loop: plan.loop, imageList, entries: timed });
    files.push(['sequence.ini', new TextEncoder().encode(text)]);
  }
  if (firmware && table.firmwareFile) files.push([table.firmwareFile, replaceFirmwareImages(firmware, images)]);
  return [table, files];
}

export const DLPC350_TABLES: FamilyTables = {
  write({ plan, images, options }, readFile) {
    const inBlock = plan.format === 'splash' ? images.map(({ files }) => readFile(files[0])) : [];
    const [dlpc350, files] = writeTable(plan, inBlock, options.firmware);
    return [{ dlpc350 }, files];
  },
  notices: ({ plan }) =>
    plan.format === 'splash' && !isTimed(plan)
      ? ['Without `exposureUs` no .ini file can be written, and the sequence cannot be uploaded.']
      : [],
  fileChecks: ({ dlpc350 }) =>
    dlpc350?.firmwareFile ? [[dlpc350.firmwareFile, (bytes) => firmwareImages(bytes)]] : [],
};
