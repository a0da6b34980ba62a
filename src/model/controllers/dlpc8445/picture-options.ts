/** From the DLPC8445's display settings to the engine's options. */
import { clamp, formatSize, type Size } from '../../../common/size.js';
import { drawTestPattern, TEST_PATTERN_KINDS } from '../../../patterns/generate/test-patterns.js';
import type { Frame } from '../../../pipeline/frame.js';
import type { Written } from '../../../protocols/commands.js';
import {
  ANGLE_SCALE,
  NITS_SCALE,
  type DLPC8445_QUEUED_COMMANDS,
  type DLPC8445_SETTINGS,
} from '../../../protocols/dlpc8445.js';
import type { PictureOptions } from '../../board.js';
import { cornerOptions, tiltOptions } from '../keystone.js';
import { flipOf, Refusal, windowCorners } from '../picture-commands.js';
import type { Table } from './flash-commands.js';

export type Queued = { [Name in keyof typeof DLPC8445_QUEUED_COMMANDS]?: Written<Table, Name> };
export type Settings = { [Name in keyof typeof DLPC8445_SETTINGS]?: Written<Table, Name> };

/** Pixels of the shifted picture to a mirror, each way. */
const SHIFT_FACTOR = 2;

/** Whether the actuator is to move, where the source allows it. A display that the mirrors can hold needs no shift. */
export function wantsShift(array: Size, { pixelShift, displaySize }: Queued): boolean {
  if (pixelShift && pixelShift.mode !== 'auto') return pixelShift.mode === 'on';
  return !displaySize || displaySize.width > array.width || displaySize.height > array.height;
}

function keystoneOptions(
  array: Size,
  window: number[] | null,
  { keystone, keystoneCorners: corners, keystoneAngles, optics }: Queued,
  scale: number,
): PictureOptions {
  if (keystone?.enabled && corners) {
    const { topLeftX, topLeftY, topRightX, topRightY, bottomRightX, bottomRightY, bottomLeftX, bottomLeftY } = corners;
    // The corners name pixels, so those on the right and at the bottom end one further on.
    const edges = [
      topLeftX,
      topLeftY,
      topRightX + 1,
      topRightY,
      bottomRightX + 1,
      bottomRightY + 1,
      bottomLeftX,
      bottomLeftY + 1,
    ];
    return cornerOptions(
      array,
      edges.map((edge) => edge / scale),
      window,
    );
  }
  const codes = [keystoneAngles?.pitch, keystoneAngles?.yaw, keystoneAngles?.roll, optics?.throwRatio, optics?.offset];
  const [pitch, yaw, roll, throwRatio, lensOffset] = codes.map((code = 0) => code / ANGLE_SCALE);
  return tiltOptions(array, keystone?.enabled ? { pitch, yaw, roll, throwRatio, lensOffset } : null, window);
}

export function geometryOptions(array: Size, queued: Queued): PictureOptions {
  const { crop, inputSize, displaySize, orientation } = queued;
  const scale = wantsShift(array, queued) ? SHIFT_FACTOR : 1;
  const full = { width: array.width * scale, height: array.height * scale };
  const { width, height } = displaySize ?? full;
  if (width > full.width || height > full.height) {
    throw new Refusal('value', `A display of ${formatSize({ width, height })} is larger than ${formatSize(full)}.`);
  }
  if (crop && inputSize && (crop.x + crop.width > inputSize.width || crop.y + crop.height > inputSize.height)) {
    throw new Refusal('value', `The crop does not lie within the input of ${formatSize(inputSize)}.`);
  }
  return {
    crop,
    flip: orientation && flipOf(orientation.longAxisFlip, orientation.shortAxisFlip),
    ...keystoneOptions(array, windowCorners(array, { width: width / scale, height: height / scale }), queued, scale),
  };
}

/** `degamma` is the table that was selected, which HDR overrides. */
export function lightOptions(
  { hdrSource, brightnessRange }: Settings,
  degamma: PictureOptions['degamma'],
): PictureOptions {
  const curve =
    hdrSource?.enabled && (hdrSource.transfer === 'pq' || hdrSource.transfer === 'hlg') ? hdrSource.transfer : null;
  const nits = (code = 0): number | null => (code > 0 ? clamp(code / NITS_SCALE, 10, 10000) : null);
  return {
    degamma: curve ?? degamma,
    degammaFullScale: !curve && Array.isArray(degamma) ? 65535 : null,
    sourcePeakNits: nits(hdrSource?.whiteNits),
    peakNits: nits(brightnessRange?.maxNits),
  };
}

export function solidFrame({ width, height }: Size, { red, green, blue }: Written<Table, 'solidField'>): Frame {
  const data = new Uint16Array(3 * width * height);
  data.set([red, green, blue].map((code) => Math.round((code * 65535) / 1023)));
  for (let done = 3; done < data.length; done *= 2) data.copyWithin(done, 0, done);
  return { data, width, height, format: 'rgb48le' };
}

/** Undefined for the kinds that only this chip has. A ramp always spans the picture. */
export function testPatternFrame(size: Size, values: Written<Table, 'testPattern'>): Frame | undefined {
  const { foreground, background, first, second, third, fourth } = values;
  const kind = TEST_PATTERN_KINDS.at(values.kind);
  const lineWidths = { 'horizontal-lines': [first, second], 'vertical-lines': [1, first] }[kind as string] ?? [
    first,
    third,
  ];
  const shape = {
    lineWidths,
    verticalLineWidths: kind === 'grid' ? [second, fourth] : undefined,
    spacing: [first, first],
    squares: [first, second],
  };
  return kind && drawTestPattern(size, { kind, foreground, background, ...shape });
}
