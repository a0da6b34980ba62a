import { choice, invalidOption, type CheckedOptions } from '../../common/option-table.js';
import type { Eye } from '../../pipeline/frame.js';
import type { SampleLayout } from './sample-layout.js';

export const LINK_OPTIONS = {
  lanes: choice([1, 2, 4, 8], 'V-by-One: the lanes in use (default: 1)'),
  laneOrder: choice([1, 2], "V-by-One: the DLPC8445's lane configuration (default: 1)"),
  byteMode: choice([3, 4, 5], 'V-by-One: bytes in a word (default: 4)'),
};

export type LinkSettings = CheckedOptions<typeof LINK_OPTIONS>;

/** DLPC8445 table 6-2, configuration 2: the logical lane on each physical lane, from physical lane 0 up. */
const SECOND_LANE_ORDER = [7, 6, 5, 4, 3, 2, 0, 1];
/** 3D_L/R_Ref. That 1 means left is our choice, after the DLPC3479's 3DR pin. */
const LEFT_EYE_BIT = 1 << 24;
/** 3DEN. */
const STEREO_BIT = 1 << 25;

export function isVByOne(pixelFormat: string | undefined): boolean {
  return pixelFormat?.startsWith('vbyone') ?? false;
}

/** Fits a data map to a link: its bytes per word, its lanes, and the 3D bits of a frame to be packed. */
export function linkLayout(map: SampleLayout, width: number, settings: LinkSettings, eye?: Eye): SampleLayout {
  const { lanes = 1, laneOrder = 1, byteMode = 4 } = settings;
  const { fields } = map.planes[0];
  if (laneOrder === 2 && settings.lanes === undefined)
    throw invalidOption('`laneOrder` 2 needs `lanes`: 1, 2, 4 or 8.');
  if (width % lanes !== 0) {
    throw invalidOption(
      `A row of ${width} pixels does not divide among ${lanes} lanes. Change \`lanes\` or the width.`,
    );
  }
  if (byteMode === 3 && (eye || fields.some(({ at }) => at >= 24))) {
    const needed = eye ? 'the 3D bits' : 'the low bits of this mode';
    throw invalidOption(`\`byteMode\` 3 has no D[31:24], which hold ${needed}. Use 4 or 5.`);
  }
  return {
    ...map,
    planes: [{ unitBytes: byteMode, fields }],
    pixelOrder: laneOrder === 2 ? SECOND_LANE_ORDER.filter((lane) => lane < lanes) : undefined,
    setBits: eye ? STEREO_BIT | (eye === 'left' ? LEFT_EYE_BIT : 0) : 0,
  };
}

/** The eye that the 3D bits of a frame's first pixel name, if they are enabled. */
export function linkEye({ planes: [{ unitBytes }], pixelOrder }: SampleLayout, bytes: Uint8Array): Eye | undefined {
  if (unitBytes === 3) return undefined;
  const word = bytes[(pixelOrder?.indexOf(0) ?? 0) * unitBytes + 3] << 24;
  if (!(word & STEREO_BIT)) return undefined;
  return word & LEFT_EYE_BIT ? 'left' : 'right';
}
