// Asks whether a degamma table can be what its maker meant.
import type { ResolvedOptions } from '../options.js';
import { factsOf, largestOf, tablesOf, usualFullScale } from './tables.js';

/** A measured curve wobbles. A drop of more than this share of its peak is not noise. */
const MOST_WOBBLE = 0.03;
/** A white that is dimmer than this is more likely in another unit than meant. */
const LEAST_WHITE = 0.7;
const CHANNELS = ['red', 'green', 'blue'];

function shown(value: number): number {
  return Number(value.toPrecision(5));
}

function fallOf(table: readonly number[]): string | undefined {
  const allowed = MOST_WOBBLE * largestOf([table]);
  let peak = 0;
  const at = table.findIndex((light) => (peak = Math.max(peak, light)) - light > allowed);
  if (at < 0) return undefined;
  const lowest = table.slice(at).reduce((least, light) => Math.min(least, light));
  const black = table[0] === largestOf([table]) ? ', and black is its brightest entry' : '';
  return `falls from ${shown(peak)} to ${shown(lowest)}, starting at entry ${at + 1} of ${table.length}${black}`;
}

/** What the user should know about the `degamma` table, if there is one. */
export function curveNotices({ degamma, degammaFullScale }: ResolvedOptions): string[] {
  if (typeof degamma !== 'object') return [];
  const { fullScale: fileFullScale, notices: assumed = [] } = factsOf(degamma);
  const notices = [...assumed];
  const tables = tablesOf(degamma);
  const falls = tables.map(fallOf);
  const channel = falls.findIndex((fall) => fall !== undefined);
  if (channel >= 0) {
    notices.push(
      `The \`degamma\` table${tables.length > 1 ? ` for ${CHANNELS[channel]}` : ''} ${falls[channel]}. ` +
        'Light should rise from black to white: check its order, its columns and any number above them.',
    );
  }
  const largest = largestOf(tables);
  const fullScale = degammaFullScale ?? usualFullScale(largest);
  const isChosen = degammaFullScale !== null && degammaFullScale !== fileFullScale;
  if (!isChosen && largest < LEAST_WHITE * fullScale) {
    notices.push(
      `The \`degamma\` table reaches only ${shown(largest)} where ${fullScale} is taken as full light, so white is ` +
        `${Number(((100 * largest) / fullScale).toPrecision(2))}% lit. Set \`degammaFullScale\` to the value that means full light.`,
    );
  }
  return notices;
}
