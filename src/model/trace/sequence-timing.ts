import { MicromirrorError } from '../../common/errors.js';
import { parsePackManifest } from '../../sequences/manifest-reader.js';
import type { PackedPattern, PackManifest } from '../../sequences/manifest.js';
import { formatUs } from '../log.js';
import { drawTimingDiagram, type Lane, type Span } from './timing-diagram.js';

/** More would be too narrow to number. */
const MAX_PATTERNS = 64;
/** Pulses whose width says nothing take this share of the diagram. */
const PULSE_SHARE = 0.003;

interface Timed extends Span {
  readonly pattern: PackedPattern;
}

/** Each pattern's exposure. A trigger is taken to come as soon as it may. */
function exposuresOf({ patterns, fps }: PackManifest): Timed[] {
  let nowUs = 0;
  return patterns.slice(0, MAX_PATTERNS).map((pattern, i) => {
    const { exposureUs, preDarkUs, postDarkUs, image, source, depth } = pattern;
    if (exposureUs === null) {
      throw new MicromirrorError('UNSUPPORTED_FORMAT', 'The sequence has no timing. Pack it with `exposureUs`.');
    }
    const startUs = Math.max(nowUs, fps ? (image * 1e6) / fps : 0) + preDarkUs;
    nowUs = startUs + exposureUs + postDarkUs;
    const hint = `Pattern ${i} (${source}): ${depth}-bit, lit for ${formatUs(exposureUs)} from ${formatUs(startUs)}`;
    return { pattern, startUs, endUs: startUs + exposureUs, label: String(i), hint };
  });
}

function imageSpans(exposures: readonly Timed[]): Span[] {
  const spans: Span[] = [];
  for (const { pattern, startUs, endUs } of exposures) {
    const label = String(pattern.image);
    const begun = spans.at(-1)?.label === label ? spans.pop() : undefined;
    spans.push({ startUs: begun?.startUs ?? startUs - pattern.preDarkUs, endUs: endUs + pattern.postDarkUs, label });
  }
  return spans;
}

/** Draws a packed sequence's planned timing as an SVG document, for any device and without simulating it. */
export function drawSequenceTiming(packed: { readonly manifest: PackManifest }): string {
  const manifest = parsePackManifest(packed?.manifest);
  const { device, patterns, fps, packFormat } = manifest;
  const exposures = exposuresOf(manifest);
  const images = imageSpans(exposures);
  const { endUs } = images[images.length - 1];
  const pulse = (startUs: number): Span => ({ startUs, endUs: startUs + PULSE_SHARE * endUs });
  const triggered = exposures.filter(({ pattern }) => pattern.trigger !== 'internal');
  const lanes: Lane[] = [
    { name: 'VSYNC', spans: fps ? images.map(({ startUs }) => pulse(startUs)) : [] },
    { name: 'Trigger in', spans: triggered.map(({ startUs, pattern }) => pulse(startUs - pattern.preDarkUs)) },
    { name: packFormat === 'pattern-block' ? 'Set' : 'Image', spans: images },
    { name: 'Pattern', spans: exposures },
    ...(['red', 'green', 'blue'] as const).map((led) => ({
      name: `LED_${led.toUpperCase()}`,
      spans: exposures.filter(({ pattern }) => pattern.leds.includes(led)).map((span) => ({ ...span, label: '' })),
    })),
  ];
  const count =
    exposures.length < patterns.length ? `The first ${exposures.length} of ${patterns.length}` : patterns.length;
  const title = `${count} pattern${patterns.length === 1 ? '' : 's'} on the ${device}, in ${+(endUs / 1000).toFixed(3)} ms`;
  return drawTimingDiagram([{ title, startUs: 0, endUs, lanes: lanes.filter(({ spans }) => spans.length > 0) }]);
}
