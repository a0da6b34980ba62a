import { packedFile, type PackedSequence } from '../../sequences/manifest.js';
import { createDlpc900Driver } from '../dlpc900.js';
import type { Transport } from '../transport.js';
import { totalBytes, type SequenceUploadOptions, type Uploader, type UploadOutcome } from './uploader.js';

async function upload(
  packed: PackedSequence,
  transport: Transport,
  options: SequenceUploadOptions,
): Promise<UploadOutcome> {
  const { device, images: listed, patterns, fps, loop, passes, dlpc900: table } = packed.manifest;
  const images = fps === null ? listed.map(({ files }) => files.map((name) => packedFile(packed, name))) : undefined;
  const [triggerEdge] = patterns.flatMap(({ trigger }) => (images && trigger !== 'internal' ? [trigger] : []));
  // A streamed table is that of one frame, and must run again for each.
  const repeatCount = images ? (options.passes ?? (loop ? 0 : (passes ?? 1))) : 0;
  const receiver = options.receiver ?? undefined;
  const driver = createDlpc900Driver(transport, { device });
  await driver.loadSequence(
    { patterns: table?.definitions ?? [], images, repeatCount, triggerEdge, receiver },
    options,
  );
  await driver.startPatterns();
  return images ? { source: 'memory', bytes: totalBytes(images.flat()) } : { source: 'video' };
}

export const DLPC900_UPLOADER: Uploader = {
  table: 'dlpc900',
  storedFormat: 'erle',
  ownOptions: ({ fps }) => (fps === null ? ['passes'] : ['receiver']),
  startOnlyRefusal:
    'a DLPC900 keeps patterns in memory, which cannot be read back and is lost with the power. Upload without it.',
  // The images go to RAM.
  describeErase: () => undefined,
  upload,
};
