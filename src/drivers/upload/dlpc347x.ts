import { getDevice } from '../../devices/devices.js';
import type { Led } from '../../formats/boards/leds.js';
import { packedFile, type PackedSequence } from '../../sequences/manifest.js';
import { createDlpc347xDriver } from '../dlpc347x.js';
import type { Transport } from '../transport.js';
import type { SequenceUploadOptions, Uploader, UploadOutcome } from './uploader.js';

function ledFlags(leds: readonly Led[]): Record<Led, boolean> {
  return { red: leds.includes('red'), green: leds.includes('green'), blue: leds.includes('blue') };
}

async function upload(
  packed: PackedSequence,
  transport: Transport,
  options: SequenceUploadOptions,
): Promise<UploadOutcome> {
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
}

export const DLPC347X_UPLOADER: Uploader = {
  table: 'dlpc347x',
  storedFormat: 'pattern-block',
  refusal: ({ dlpc347x }) =>
    dlpc347x?.mode === 'splash'
      ? "Splash patterns are part of the controller's firmware image, whose layout TI does not publish. " +
        "Add the BMP files to the firmware with TI's GUI."
      : undefined,
  describeErase: ({ dlpc347x }) =>
    dlpc347x?.mode === 'internal' ? "This erases the patterns in the board's flash." : undefined,
  upload,
};
