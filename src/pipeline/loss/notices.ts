// What pattern mode says when a picture loses content. A frame gets one of these at most.
import { LOSSY_ENDING } from '../frame.js';

/** Adds a notice of loss to a frame's others. It joins one on a lossy coding, which may well be its cause. */
export function addLoss(notices: string[], loss: string): void {
  const lossy = notices.findIndex((notice) => notice.endsWith(LOSSY_ENDING));
  if (lossy < 0) notices.push(loss);
  else notices[lossy] += ` ${loss}`;
}

export const ALPHA_NOTICE =
  'The picture is black, and its shape is only in its transparency, which is shown as black too. ' +
  'Save the alpha channel as a grey picture, or lay the picture over white.';

/** `mayBePacked` is for 8-bit RGB, which is also how a board's frames hold up to 24 patterns. */
export function colorNotice(mayBePacked: boolean): string {
  return (
    'The picture has colours, and mono keeps only their luma, in which red and blue are dark. Set `color` to rgb ' +
    'for a pattern of each, or `threshold` to 0 to turn every colour on at depth 1.' +
    (mayBePacked ? ' If it is a 24-bit frame of packed patterns, split it with "micromirror unpack" first.' : '')
  );
}

function topBits(depth: number): string {
  return depth === 1 ? 'top bit' : `top ${depth} bits`;
}

export function greysNotice(depth: number, sampleBits: number): string {
  const cut = depth === 1 ? `cut at ${2 ** (sampleBits - 1)} into off and on` : `cut to their ${topBits(depth)}`;
  const cures = [
    depth < 8 ? 'Raise `depth` or choose a `dither` to keep them' : 'Choose a `dither` to keep them',
    ...(depth === 1 ? ['or set `threshold` to say where to cut (0 turns every label on)'] : []),
  ];
  return `The picture has more greys than depth ${depth} holds, and they are ${cut}. ${cures.join(', ')}.`;
}

/** For values that fill only the low bits of their samples. `usedBits` is the OR of them all. */
export function lowBitsNotice(depth: number, sampleBits: number, usedBits: number): string {
  const bits = 32 - Math.clz32(usedBits);
  // Cameras have an even number of bits, and levels have those of the depth.
  const stored = bits <= depth ? depth : sampleBits === 8 ? bits : Math.max(bits + (bits % 2), 8);
  return (
    `The values fit ${stored} bits but are stored in ${sampleBits}, and pattern mode keeps the ${topBits(depth)} of ` +
    `those ${sampleBits}. If ${2 ** stored - 1} means white, scale them to the full range: multiply them by ` +
    `${2 ** (sampleBits - stored)}${depth === 1 ? ', or set `threshold`' : ''}.`
  );
}

export function blankNotice(isInverted: boolean, cure: string): string {
  return `Every mirror is ${isInverted ? 'on once inverted' : 'off'}, though the picture is not black. ${cure}`;
}

/** The cause and cure of a blank pattern, when nothing more exact is known. */
export function blankCure(depth: number, usedBits: number, threshold: number | null): string {
  if (threshold !== null) return `No stored value is above \`threshold\` ${threshold}. Lower it.`;
  if (usedBits === 1)
    return 'It holds only 0 and 1: set `depth` to 1 to take it as a mask, or scale it to the full range.';
  return (
    `Pattern mode keeps the ${topBits(depth)} of each value. Scale the values to the full range, raise \`depth\`, ` +
    `${depth === 1 ? 'set `threshold` (0 turns every label on) ' : ''}or choose a \`dither\`.`
  );
}
