// The DLPC350's table, buffer and flash, for patterns that play from flash.
import { DLPC350 } from '../../../devices/controllers/dlpc350.js';
import { DIRECTORY_BYTES } from '../../../formats/boards/dlpc350-flash.js';
import { atLeast, unchecked, type Finding } from '../../../ratings/finding.js';
import {
  checkRoom,
  indexOfLeast,
  runningTotals,
  streamedRate,
  US_PER_SECOND,
  withValue,
  type StorageFacts,
} from '../../check/limits.js';
import { firstUses, groupByImage, isTimed, periodUs, type SequencePlan } from '../../plan.js';

function checkFlashRoom({ patterns, format }: SequencePlan, { imageBytes, blockOffset = 0 }: StorageFacts): Finding {
  if (format !== 'splash' || !imageBytes) {
    return unchecked('flash-bytes', 'The room in flash depends on how the patterns compress, as `format` splash.');
  }
  const { flashBytes, flashImageBytes } = DLPC350.limits;
  const limit = withValue(flashBytes, Math.min(flashImageBytes.value, flashBytes.value - blockOffset));
  const totals = runningTotals(imageBytes, DIRECTORY_BYTES);
  let most = 0;
  const used = patterns.map(({ image }) => (most = Math.max(most, totals[image])));
  return checkRoom('flash-bytes', 'The size of the compressed images in flash', used, limit, 'bytes');
}

/** With more than two images, each must stay up while the next is loaded. */
function checkFlashLoad({ patterns, loop }: SequencePlan, imageLoadUs: number | undefined): Finding {
  const limit = imageLoadUs ? { value: imageLoadUs, source: 'your own measurement' } : DLPC350.limits.imageLoadUs;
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
  const last = images.length - 1;
  // A trigger can be held back until the next image is in.
  const freeRunningUs = shownUs.map((us, i) =>
    images[i].some(({ trigger }) => trigger !== 'internal') ? Infinity : us,
  );
  // The first two images load before the start, so in the first pass nothing loads while image 0 is shown.
  if (Math.min(...freeRunningUs.slice(1, last)) < limit.value) {
    return check(indexOfLeast(freeRunningUs.slice(0, last)), 'broken', 'patterns would bleed into each other');
  }
  const withinPass = check(1 + indexOfLeast(shownUs.slice(1, last)), 'warning', 'the triggers must not come too fast');
  if (!loop || withinPass.status !== 'ok') return withinPass;
  const effect = 'a second pass could start with the wrong image unless `loop` is off';
  const betweenPasses = check(shownUs[0] < shownUs[last] ? 0 : last, 'warning', effect);
  return betweenPasses.status === 'ok' ? withinPass : betweenPasses;
}

/** Checks the length of a burst. The DMD is rated above its streamed rate only for the patterns that the buffer holds. */
function checkBurst({ patterns }: SequencePlan): Finding[] {
  const { burstPatterns, streamedRateHz } = DLPC350.limits;
  const shortestUs = patterns.reduce((least, pattern) => Math.min(least, periodUs(pattern)), Infinity);
  if (shortestUs >= streamedRate(streamedRateHz).shortestPeriodUs) return [];
  const subject = `The number of patterns at ${Math.round(US_PER_SECOND / shortestUs)} Hz, over ${streamedRateHz.value} Hz,`;
  return [checkRoom('burst-patterns', subject, runningTotals(firstUses(patterns).map(Number)), burstPatterns)];
}

export function checkDlpc350Capacity(plan: SequencePlan, facts: StorageFacts): Finding[] {
  const { patterns } = plan;
  const { variableLutEntries, variableImageListEntries, bufferImages } = DLPC350.limits;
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
    checkFlashRoom(plan, facts),
  ];
  if (shown <= bufferImages.value)
    findings.push(checkRoom('buffer', 'The number of images in the buffer', [shown], bufferImages));
  else if (isTimed(plan)) findings.push(checkFlashLoad(plan, facts.imageLoadUs));
  return isTimed(plan) ? [...findings, ...checkBurst(plan)] : findings;
}
