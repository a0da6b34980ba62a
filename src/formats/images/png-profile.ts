import type { Frame } from '../../pipeline/frame.js';
import { applyColorProfile, parseColorProfile, UNUSED_PROFILE_NOTICE, type ColorProfile } from './color-profile.js';
import { inflate } from '../../common/inflate.js';
import { withNotices } from './pixels.js';
import { readPngHeader } from './png-chunks.js';

const MAX_PROFILE_BYTES = 2 ** 24;
const HAS_COLOR = 2;

/** `chunk` is the data of the iCCP chunk: a name, a zero, the method of compression and the profile. */
export async function readPngProfile(file: Uint8Array, chunk: Uint8Array): Promise<ColorProfile | undefined> {
  const bytes = await inflate(chunk.slice(chunk.indexOf(0) + 2), MAX_PROFILE_BYTES).catch(() => undefined);
  return bytes && parseColorProfile(bytes, readPngHeader(file).colorType & HAS_COLOR ? 3 : 1);
}

export async function inSrgb(frame: Frame, profile: ColorProfile | undefined): Promise<Frame> {
  return profile ? applyColorProfile(frame, profile) : withNotices(frame, UNUSED_PROFILE_NOTICE);
}
