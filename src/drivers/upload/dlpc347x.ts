import { getDevice } from '../../devices/devices.js';
import type { Led } from '../../formats/boards/leds.js';
import { packedFile, type PackedPattern, type PackedSequence } from '../../sequences/manifest.js';
import { playbackKey } from '../../sequences/plan.js';
import { createDlpc347xDriver, type Dlpc347xDriver } from '../dlpc347x.js';
import { boardError, unlessRefusal, type Transport } from '../transport.js';
import type { SequenceUploadOptions, Uploader, UploadOutcome } from './uploader.js';

function ledFlags(leds: readonly Led[]): Record<Led, boolean> {
  return { red: leds.includes('red'), green: leds.includes('green'), blue: leds.includes('blue') };
}

/** A least time beyond this is no answer from a controller. */
const PLAUSIBLE_US = 1_000_000;

/** Asks the firmware whether it can show each exposure and its dark times, while the old patterns are still there. */
async function checkTimes({ read }: Dlpc347xDriver, patterns: readonly PackedPattern[]): Promise<void> {
  for (const pattern of new Map(patterns.map((each) => [playbackKey(each), each])).values()) {
    const { source, depth, leds, preDarkUs, postDarkUs } = pattern;
    const exposureUs = pattern.exposureUs ?? 0;
    const sequenceType = `${depth === 1 ? 1 : 8}-bit-${leds.length === 3 ? 'rgb' : 'mono'}` as const;
    const limits = await read('validateExposure', { mode: 'internal', sequenceType, exposureUs }).catch(unlessRefusal);
    if (!limits || limits.minExposureUs === 0 || limits.minExposureUs > PLAUSIBLE_US) continue;
    const { supported, zeroDarkSupported, minExposureUs, minPreDarkUs, minPostDarkUs } = limits;
    const isDarkEnough = (darkUs: number, leastUs: number): boolean =>
      darkUs >= leastUs || (darkUs === 0 && zeroDarkSupported);
    if (supported && isDarkEnough(preDarkUs, minPreDarkUs) && isDarkEnough(postDarkUs, minPostDarkUs)) continue;
    throw boardError(
      `The controller cannot show ${source} for ${exposureUs} µs with dark times of ${preDarkUs} and ${postDarkUs} µs, ` +
        `so nothing was erased. It gives its least times as --exposure-us ${minExposureUs} --pre-dark-us ${minPreDarkUs} ` +
        `--post-dark-us ${minPostDarkUs}. Pack again with times that it supports, or give \`ignoreLimits\`.`,
    );
  }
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
  if (block && !options.ignoreLimits) await checkTimes(driver, patterns);
  // The flash is read only while no patterns play from it.
  await driver.stopPatterns();
  if (block) {
    await driver.precheckFlash('patterns', block.length);
    await driver.uploadPatternBlock(block, options);
  }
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
