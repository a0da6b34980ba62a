// JPEG, WebP and GIF. The browser decodes single pictures, and their pixels come back by WebCodecs, not through a
// canvas. Colour profiles and animations are left to the code that Node uses.

import { MicromirrorError } from '../common/errors.js';
import { corrupt, joinBytes, latin1, unsupported } from '../common/bytes.js';
import { openAnimation } from '../formats/images/animation.js';
import { applyColorProfile, parseColorProfile } from '../formats/images/color-profile.js';
import { parseGif } from '../formats/images/gif-patches.js';
import type { ImageUse } from '../formats/images/image-use.js';
import { readJpeg } from '../formats/images/jpeg-segments.js';
import { turnUpright } from '../formats/images/pixels.js';
import { exifOrientation } from '../formats/images/tiff-directory.js';
import { webpChunks } from '../formats/images/webp-chunks.js';
import { parseWebpAnimation } from '../formats/images/webp-patches.js';
import type { Frame } from '../pipeline/frame.js';
import { gatherChannels } from './rearrange.js';
import { copyPixels, orientationOf } from './video-frame.js';

export type NativeFormat = 'jpeg' | 'webp' | 'gif';

const NAMES = { jpeg: 'JPEG', webp: 'WebP', gif: 'GIF' };
/** In a JPEG's segment, this follows the mark and the length. Then come the part's number and the count of parts. */
const PROFILE_LABEL = 'ICC_PROFILE\0';
const PROFILE_PART_AT = 4 + PROFILE_LABEL.length;

/** Chromium ignores a WebP's EXIF. It is blanked, so that a browser which heeds it does not turn the picture twice. */
function takeWebpOrientation(data: Uint8Array): number {
  const exif = webpChunks(data).find(({ type }) => type === 'EXIF')?.data;
  const orientation = exifOrientation(exif);
  exif?.fill(0);
  return orientation;
}

function profileOf(data: Uint8Array, format: NativeFormat): Uint8Array | undefined {
  if (format === 'gif') return undefined;
  if (format === 'webp') return webpChunks(data).find(({ type }) => type === 'ICCP')?.data;
  const parts = readJpeg(data)
    .segments.filter(({ bytes }) => latin1(bytes, 4, PROFILE_PART_AT) === PROFILE_LABEL)
    .sort((a, b) => a.bytes[PROFILE_PART_AT] - b.bytes[PROFILE_PART_AT]);
  return parts.length > 0 ? joinBytes(parts.map(({ bytes }) => bytes.subarray(PROFILE_PART_AT + 2))) : undefined;
}

/** Gives rgb24 or rgba: the stored values, or the browser's conversion of them to sRGB. */
async function decodePixels(file: Blob, isConverted: boolean): Promise<Frame> {
  const colorSpaceConversion = isConverted ? 'default' : 'none';
  const bitmap = await createImageBitmap(file, { colorSpaceConversion, premultiplyAlpha: 'none' });
  const video = new VideoFrame(bitmap, { timestamp: 0 });
  try {
    const name = String(video.format);
    const isStored = !isConverted && /^(RGB|BGR)/.test(name);
    const frame = await copyPixels(video, 'rgba', isStored ? undefined : 'RGBA');
    const colors = isStored && name.startsWith('B') ? [2, 1, 0] : [0, 1, 2];
    const [starts, format] = name.endsWith('X') ? [colors, 'rgb24' as const] : [[...colors, 3], 'rgba' as const];
    // Chromium leaves a JPEG's pixels as they are stored, and marks the frame as turned.
    return await turnUpright(await gatherChannels(frame, starts, 4, format), orientationOf(video));
  } finally {
    video.close();
    bitmap.close();
  }
}

async function decodeStill(data: Uint8Array, format: NativeFormat, { mode }: ImageUse): Promise<Frame> {
  const orientation = format === 'webp' ? takeWebpOrientation(data) : 1;
  const profileBytes = mode === 'video' ? profileOf(data, format) : undefined;
  const profile = profileBytes && parseColorProfile(profileBytes, 3);
  const file = new Blob([data as Uint8Array<ArrayBuffer>], { type: `image/${format}` });
  // Profiles of tables, such as a printer's, are left to the browser.
  const frame = await decodePixels(file, profileBytes !== undefined && !profile);
  return turnUpright(profile ? await applyColorProfile(frame, profile) : frame, orientation);
}

export async function* decodeNatively(data: Uint8Array, format: NativeFormat, use: ImageUse): AsyncGenerator<Frame> {
  if (typeof VideoFrame === 'undefined') {
    throw unsupported(`${NAMES[format]} needs WebCodecs, which is missing here. Use a current browser, or PNG.`);
  }
  const decode = (file: Uint8Array): Promise<Frame> =>
    decodeStill(file, format, use).catch((cause: unknown) => {
      throw cause instanceof MicromirrorError ? cause : corrupt(NAMES[format], 'the browser cannot decode it', cause);
    });
  const animation = format === 'gif' ? parseGif(data) : format === 'webp' && parseWebpAnimation(data);
  if (!animation) return yield decode(data);
  const { pageCount, readPage, timestampsUs, durationUs: endUs = 0 } = openAnimation(animation, decode);
  for (let page = 0; page < pageCount; page++) {
    const timestampUs = timestampsUs?.[page];
    const frame = await readPage(page);
    if (timestampUs === undefined) yield frame;
    else yield { ...frame, timestampUs, durationUs: (timestampsUs?.[page + 1] ?? endUs) - timestampUs };
  }
}
