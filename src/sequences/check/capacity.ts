// Tables, buffers and flash, for patterns that play from the board's memory.
import {
  DLPC3479_LIMITS,
  DLPC347X_LIMITS,
  DLPC350_LIMITS,
  DLPC900_LIMITS,
  isDlpc347x,
  type Limit,
} from '../../devices/pattern-limits.js';
import { DIRECTORY_BYTES } from '../../formats/boards/dlpc350-flash.js';
import { groupByImage, isTimed, periodUs, type Plan } from '../plan.js';
import { atLeast, atMost, unchecked, type Finding } from '../../ratings/finding.js';
import { indexOfLeast, shortestPeriodUs, US_PER_SECOND, withValue } from './timing.js';

export interface StorageFacts {
  /** The size of each image's files, if they have been made. */
  readonly imageBytes?: readonly number[];
  /** Where the user's DLPC350 firmware has its image block. */
  readonly blockOffset?: number;
  readonly imageLoadUs?: number;
}

function runningTotals(amounts: readonly number[], start = 0): number[] {
  let total = start;
  return amounts.map((amount) => (total += amount));
}

/** `used` is how much is taken once each pattern is in, so that the cure can be the count that fits. */
function checkRoom(code: string, subject: string, used: readonly number[], limit: Limit, unit = ''): Finding {
  const count = used.findIndex((amount) => amount > limit.value);
  const finding = atMost({ code, subject, value: used[used.length - 1], limit, unit, nearest: { count } });
  if (count >= 0 || unit === '') return finding;
  return { ...finding, message: `${finding.message} That leaves ${limit.value - used[used.length - 1]} ${unit}.` };
}

function checkDlpc350Flash({ patterns, format }: Plan, { imageBytes, blockOffset = 0 }: StorageFacts): Finding {
  if (format !== 'splash' || !imageBytes) {
    return unchecked('flash-bytes', 'The room in flash depends on how the patterns compress, as `format` splash.');
  }
  const { flashBytes, flashImageBytes } = DLPC350_LIMITS;
  const limit = withValue(flashBytes, Math.min(flashImageBytes.value, flashBytes.value - blockOffset));
  const totals = runningTotals(imageBytes, DIRECTORY_BYTES);
  const used = patterns.map(({ image }) => totals[image]);
  return checkRoom('flash-bytes', 'The size of the compressed images in flash', used, limit, 'bytes');
}

/** With more than two images, each must stay up while the next is loaded. */
function checkFlashLoad({ patterns, loop }: Plan, imageLoadUs: number | undefined): Finding {
  const limit = imageLoadUs ? { value: imageLoadUs, source: 'your own measurement' } : DLPC350_LIMITS.imageLoadUs;
  const images = groupByImage(patterns).map((group) => group.map((i) => patterns[i]));
  const shownUs = images.map((image) => image.reduce((total, pattern) => total + periodUs(pattern), 0));
  const check = (index: number, miss: 'warning' | 'broken', effect: string): Finding => {
    const [first, ...others] = images[index];
    const safePeriodUs = Math.ceil(limit.value / (others.length + 1));
    return atLeast({
      code: 'flash-load',
      subject: `The time for which image ${index} is shown while the next loads`,
      value: shownUs[index],
      limit,
      unit: 'µs',
      miss,
      advice:
        `The buffer holds two of the ${images.length} images, so ${effect}. The shortest safe period is ` +
        `${safePeriodUs} µs a pattern; if you have measured a faster load, give \`imageLoadUs\`.`,
      nearest: { exposureUs: Math.max(1, safePeriodUs - first.preDarkUs - first.postDarkUs) },
    });
  };
  const shortest = indexOfLeast(shownUs.slice(0, -1));
  const isTriggered = images[shortest].some(({ trigger }) => trigger !== 'internal');
  const withinPass = isTriggered
    ? check(shortest, 'warning', 'the triggers must not come too fast')
    : check(shortest, 'broken', 'patterns would bleed into each other');
  if (!loop || withinPass.status !== 'ok') return withinPass;
  const effect = 'a second pass could start with the wrong image unless `loop` is off';
  const betweenPasses = check(images.length - 1, 'warning', effect);
  return betweenPasses.status === 'ok' ? withinPass : betweenPasses;
}

/** The DMD's highest rate is for what the buffer holds. Beyond that, the rate of a stream is the most it is rated for. */
function checkBurst({ patterns }: Plan): Finding[] {
  const { burstPatterns, streamedRateHz } = DLPC350_LIMITS;
  const shortestUs = patterns.reduce((least, pattern) => Math.min(least, periodUs(pattern)), Infinity);
  if (shortestUs >= shortestPeriodUs(streamedRateHz)) return [];
  const subject = `The number of patterns at ${Math.round(US_PER_SECOND / shortestUs)} Hz, over ${streamedRateHz.value} Hz,`;
  return [
    checkRoom(
      'burst-patterns',
      subject,
      patterns.map((_, i) => i + 1),
      burstPatterns,
    ),
  ];
}

function checkDlpc350(plan: Plan, facts: StorageFacts): Finding[] {
  const { patterns } = plan;
  const { variableLutEntries, variableImageListEntries, bufferImages } = DLPC350_LIMITS;
  let shown = 0;
  const imagesShown = patterns.map(({ image }, i) => (image === patterns[i - 1]?.image ? shown : ++shown));
  const findings = [
    checkRoom(
      'table-entries',
      'The number of table entries',
      patterns.map((_, i) => i + 1),
      variableLutEntries,
    ),
    checkRoom('images', 'The number of images', imagesShown, variableImageListEntries),
    checkDlpc350Flash(plan, facts),
  ];
  if (shown <= bufferImages.value)
    findings.push(checkRoom('buffer', 'The number of images in the buffer', [shown], bufferImages));
  else if (isTimed(plan)) findings.push(checkFlashLoad(plan, facts.imageLoadUs));
  return isTimed(plan) ? [...findings, ...checkBurst(plan)] : findings;
}

function checkDlpc347x({ device, format, patterns }: Plan): Finding[] {
  const flashMb = DLPC3479_LIMITS.flashBytes.value / 2 ** 20;
  const whole = device.controller === 'dlpc3479' ? ` The whole flash is at most ${flashMb} MB.` : '';
  const flash = unchecked(
    'flash-bytes',
    `The share of flash that the firmware leaves for patterns is unknown.${whole}`,
  );
  if (format !== 'pattern-block') return [flash];
  const entries = patterns.map(({ image }) => image + 1);
  const findings = [
    checkRoom('table-entries', 'The number of table entries', entries, DLPC347X_LIMITS.orderEntries),
    flash,
  ];
  if (device.controller === 'dlpc3479') return findings;
  return [
    ...findings,
    unchecked('set-size', `The capacity of a set on ${device.id} is unknown; the DLP4710's is used.`),
  ];
}

export function checkCapacity(plan: Plan, facts: StorageFacts): Finding[] {
  const { device, patterns } = plan;
  if (device.controller === 'dlpc350') return checkDlpc350(plan, facts);
  if (isDlpc347x(device)) return checkDlpc347x(plan);
  if (device.controller !== 'dlpc900') return [unchecked('memory', `The pattern memory of ${device.id} is unknown.`)];
  const planes = runningTotals(patterns.map(({ depth }) => depth));
  return [
    checkRoom('memory', 'The number of binary planes', planes, DLPC900_LIMITS.memoryPlanes),
    checkRoom(
      'images',
      'The number of images',
      patterns.map(({ image }) => image + 1),
      DLPC900_LIMITS.images,
    ),
  ];
}
