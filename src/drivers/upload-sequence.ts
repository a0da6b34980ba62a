import { MicromirrorError } from '../common/errors.js';
import { describeValue, flag, invalidOption, pickOptions } from '../common/option-table.js';
import { getDevice } from '../devices/devices.js';
import type { Led } from '../formats/boards/leds.js';
import { packedFile, type PackedSequence, type PackFormat, type PackManifest } from '../sequences/manifest.js';
import { createDlpc347xDriver } from './dlpc347x.js';
import { checkSequence, type Dlpc350Sequence } from './dlpc350-sequence.js';
import { createDlpc350Driver } from './dlpc350.js';
import { createDlpc900Driver } from './dlpc900.js';
import type { ProgressOptions } from './progress.js';
import type { Transport } from './transport.js';

export const SEQUENCE_UPLOAD_OPTIONS = {
  startOnly: flag('leave the flash alone and start what an earlier upload put there, as after a power cycle'),
};

/** How `uploadSequence` goes about it. */
export interface SequenceUploadOptions extends ProgressOptions {
  /** Leaves the flash alone, and starts what an earlier upload put there. The default is false. */
  readonly startOnly?: boolean | null;
}

/** What an upload did. */
export interface UploadReport {
  readonly device: string;
  readonly patterns: number;
  /** Where the controller takes the patterns from. */
  readonly source: 'flash' | 'memory' | 'video';
  /** Bytes of patterns or firmware that were sent. */
  readonly bytes: number;
  /** How they were checked afterwards. The DLPC900's memory cannot be read, so it is only asked for errors. */
  readonly verified: 'read-back' | 'checksum' | 'no';
  readonly notices: readonly string[];
}

type Outcome = Pick<UploadReport, 'source'> & Partial<UploadReport>;
type Uploader = (packed: PackedSequence, transport: Transport, options: SequenceUploadOptions) => Promise<Outcome>;

const totalBytes = (files: readonly Uint8Array[]): number => files.reduce((sum, file) => sum + file.length, 0);

function unsupported(message: string): MicromirrorError {
  return new MicromirrorError('UNSUPPORTED_FORMAT', message);
}

/** Refuses a sequence that no command can put on its board, before the board is touched. */
export function checkUploadable({ device, packFormat, patterns, fps, ...tables }: PackManifest): void {
  if (tables.dlpc347x?.mode === 'splash') {
    throw unsupported(
      "Splash patterns are part of the controller's firmware image, whose layout TI does not publish. " +
        "Add the BMP files to the firmware with TI's GUI.",
    );
  }
  const stored: PackFormat | undefined =
    (tables.dlpc347x && 'pattern-block') ?? (tables.dlpc350 && 'splash') ?? (tables.dlpc900 && 'erle');
  if (!stored) {
    throw unsupported(
      `There is no upload of ${packFormat} files to the ${device}. Load them with the board's own software.`,
    );
  }
  if (fps === null && packFormat !== stored) {
    throw unsupported(
      `The ${device} cannot load ${packFormat} files. Pack again with --format ${stored}, or with --fps to stream them.`,
    );
  }
  if (patterns.some((pattern) => pattern.exposureUs === null)) {
    throw unsupported('The sequence was packed without timing, so it cannot be played. Pack again with --exposure-us.');
  }
}

/** What uploading the sequence would erase from a board's flash, for asking first; undefined if nothing. */
export function describeErase({ dlpc347x, dlpc350 }: PackManifest): string | undefined {
  if (dlpc347x?.mode === 'internal') return "This erases the patterns in the board's flash.";
  if (dlpc350?.source !== 'flash') return undefined;
  if (dlpc350.firmwareFile)
    return "This erases the firmware and the images in the board's flash, but not its bootloader.";
  return (
    "This erases the images in the board's flash, and rewrites the sector that they share with the firmware. " +
    "If it is interrupted, you will need TI's firmware file to repair the board."
  );
}

function ledFlags(leds: readonly Led[]): Record<Led, boolean> {
  return { red: leds.includes('red'), green: leds.includes('green'), blue: leds.includes('blue') };
}

const toDlpc347x: Uploader = async (packed, transport, options) => {
  const { device, patterns, loop, dlpc347x: table } = packed.manifest;
  const [{ depth, leds, exposureUs, preDarkUs, postDarkUs, trigger }] = patterns;
  const block = table?.blockFile && !options.startOnly ? packedFile(packed, table.blockFile) : undefined;
  const driver = createDlpc347xDriver(transport, { device });
  await driver.connect();
  await (block ? driver.uploadPatternBlock(block, options) : driver.stopPatterns());
  await driver.write('triggerOut', { trigger: 'out1', enabled: true });
  await driver.write('triggerOut', { trigger: 'out2', enabled: true });

  if (table?.mode === 'internal') {
    const isTriggered = trigger !== 'internal';
    await driver.write('triggerIn', { enabled: isTriggered, activeHigh: trigger !== 'falling' });
    await driver.write('patternReady', { enabled: isTriggered, activeHigh: true });
    await driver.startPatterns({ repeat: loop, entryIndex: table.revision === 'c' });
    return { source: 'flash', ...(block && { bytes: block.length, verified: 'read-back' }) };
  }
  const { width, height } = getDevice(device);
  await driver.write('sourceFormat', { format: 'rgb888-24' });
  await driver.write('inputSize', { width, height });
  await driver.write('patternConfiguration', {
    sequenceType: depth === 1 ? '1-bit-mono' : '8-bit-mono',
    patternCount: patterns.filter(({ image }) => image === 0).length,
    ...ledFlags(leds),
    exposureUs: exposureUs as number,
    preDarkUs,
    postDarkUs,
  });
  await driver.write('operatingMode', { mode: 'external-pattern' });
  await driver.checkStatus();
  return { source: 'video' };
};

const toDlpc350: Uploader = async (packed, transport, options) => {
  const { images, loop, dlpc350: table } = packed.manifest;
  // A streamed table is that of one frame, and must run again for each.
  const sequence = { ...table, loop: loop || table?.source === 'video' } as Dlpc350Sequence;
  checkSequence(sequence);
  const driver = createDlpc350Driver(transport);
  const notices: string[] = [];
  let written: Uint8Array[] = [];
  if (sequence.source === 'video' || options.startOnly) await driver.connect();
  else if (table?.firmwareFile) {
    // Nothing is asked of the application first, so that this can repair a board that has none.
    written = [packedFile(packed, table.firmwareFile)];
    await driver.writeFirmware(written[0], options);
  } else {
    written = images.map(({ files }) => packedFile(packed, files[0]));
    await driver.connect();
    await driver.writeImages(written, options);
    if (transport.dryRun) notices.push("On a board, the flash offsets come from its firmware's table and will differ.");
  }
  if (sequence.source === 'flash' && !transport.dryRun) {
    // The count is one byte, in which a full flash of 256 images reads as 0.
    const { count } = await driver.read('imageCount');
    if (count < images.length % 256) {
      throw new MicromirrorError(
        'BOARD_ERROR',
        `The flash holds ${count} images, and the sequence has ${images.length}. Upload it without \`startOnly\`.`,
      );
    }
  }
  const warnings = await driver.loadSequence(sequence);
  await driver.startPatterns();
  notices.push(...warnings.map((warning) => `The controller warns that ${warning}.`));
  return {
    source: sequence.source,
    notices,
    ...(written.length > 0 && { bytes: totalBytes(written), verified: 'checksum' }),
  };
};

const toDlpc900: Uploader = async (packed, transport, options) => {
  const { images: listed, fps, loop, dlpc900: table } = packed.manifest;
  const images = fps === null ? listed.map(({ files }) => files.map((name) => packedFile(packed, name))) : undefined;
  const driver = createDlpc900Driver(transport);
  await driver.loadSequence(
    { patterns: table?.definitions ?? [], images, repeatCount: loop || !images ? 0 : 1 },
    options,
  );
  await driver.startPatterns();
  return images ? { source: 'memory', bytes: totalBytes(images.flat()) } : { source: 'video' };
};

/** Sends a packed sequence over a transport and starts it. It erases flash without asking: see `describeErase`. */
export async function uploadSequence(
  packed: PackedSequence,
  transport: Transport,
  options: SequenceUploadOptions = {},
): Promise<UploadReport> {
  if (!packed?.manifest || !(packed.files instanceof Map)) {
    throw invalidOption(`Give what packPatterns or readPackedFolder returns, not ${describeValue(packed)}.`);
  }
  const { manifest } = packed;
  pickOptions(SEQUENCE_UPLOAD_OPTIONS, options);
  checkUploadable(manifest);
  const uploader = manifest.dlpc350 ? toDlpc350 : manifest.dlpc900 ? toDlpc900 : toDlpc347x;
  const outcome = await uploader(packed, transport, options);
  const report: UploadReport = {
    device: manifest.device,
    patterns: manifest.patterns.length,
    bytes: 0,
    verified: 'no',
    notices: [],
    ...outcome,
  };
  return transport.dryRun ? { ...report, verified: 'no' } : report;
}
