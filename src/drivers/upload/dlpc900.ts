import { packedFile, type PackedSequence } from '../../sequences/manifest.js';
import { createDlpc900Driver } from '../dlpc900.js';
import type { Transport } from '../transport.js';
import { totalBytes, type SequenceUploadOptions, type Uploader, type UploadOutcome } from './uploader.js';

async function upload(
  packed: PackedSequence,
  transport: Transport,
  options: SequenceUploadOptions,
): Promise<UploadOutcome> {
  const { images: listed, fps, loop, dlpc900: table } = packed.manifest;
  const images = fps === null ? listed.map(({ files }) => files.map((name) => packedFile(packed, name))) : undefined;
  const driver = createDlpc900Driver(transport);
  await driver.loadSequence(
    { patterns: table?.definitions ?? [], images, repeatCount: loop || !images ? 0 : 1 },
    options,
  );
  await driver.startPatterns();
  return images ? { source: 'memory', bytes: totalBytes(images.flat()) } : { source: 'video' };
}

export const DLPC900_UPLOADER: Uploader = {
  table: 'dlpc900',
  storedFormat: 'erle',
  // The images go to RAM.
  describeErase: () => undefined,
  upload,
};
