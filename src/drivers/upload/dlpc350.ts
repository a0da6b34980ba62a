import { MicromirrorError } from '../../common/errors.js';
import { packedFile, type PackedSequence, type PackManifest } from '../../sequences/manifest.js';
import { checkSequence, type Dlpc350Sequence } from '../dlpc350-sequence.js';
import { createDlpc350Driver } from '../dlpc350.js';
import type { Transport } from '../transport.js';
import { totalBytes, type SequenceUploadOptions, type Uploader, type UploadOutcome } from './uploader.js';

async function upload(
  packed: PackedSequence,
  transport: Transport,
  options: SequenceUploadOptions,
): Promise<UploadOutcome> {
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
}

function describeErase({ dlpc350 }: PackManifest): string | undefined {
  if (dlpc350?.source !== 'flash') return undefined;
  if (dlpc350.firmwareFile)
    return "This erases the firmware and the images in the board's flash, but not its bootloader.";
  return (
    "This erases the images in the board's flash, and rewrites the sector that they share with the firmware. " +
    "If it is interrupted, you will need TI's firmware file to repair the board."
  );
}

export const DLPC350_UPLOADER: Uploader = {
  table: 'dlpc350',
  storedFormat: 'splash',
  describeErase,
  repairsBoard: ({ dlpc350 }) => Boolean(dlpc350?.firmwareFile),
  upload,
};
