import { unsupported, type SeekableFile } from '../../../common/bytes.js';
import type { MicromirrorError } from '../../../common/errors.js';
import type { Frame } from '../../../pipeline/frame.js';
import { applyColorProfile, parseColorProfile, UNUSED_PROFILE_NOTICE } from '../color-profile.js';
import { lossyNotice, type ImageUse } from '../image-use.js';
import { numberReader } from '../numbers.js';
import { turnUpright, uprightSize, withNotices, withoutInks, type ImagePages } from '../pixels.js';
import { TAG, TiffReader } from '../tiff-directory.js';
import { chromaUnit } from './blocks.js';
import { PORTABLE_CODECS, type TiffCodecs } from './codecs.js';
import { COMPRESSION, numberTypeOf, PHOTOMETRIC, layoutOf, type TiffLayout } from './layout.js';
import { withMeaning } from './meaning.js';
import { listPictures, type TiffPicture } from './pictures.js';
import { numbersOf, type TiffNumbers } from './samples.js';

/** What a platform can read beyond the portable code. */
export interface TiffPlatform {
  readonly codecs: TiffCodecs;
  /** The compressions that `decodePage` knows. */
  readonly pageCompressions?: readonly number[];
  /** Decodes a whole directory, upright, whose compression has no codec or whose colours need a library. */
  decodePage?(layout: TiffLayout): Promise<Frame>;
}

const SPARE_SAMPLE_NOTICE =
  'It has a channel that is neither colour nor alpha, which is not used. If that is a picture, save it as a page.';
const COMPRESSION_NAMES: Record<number, string> = { 2: 'CCITT', 3: 'CCITT', 4: 'CCITT', 6: 'old JPEG', 34712: 'JPEG 2000', 34887: 'LERC', 34925: 'LZMA', 34933: 'PNG', 50001: 'WebP', 50002: 'JPEG XL' }; // prettier-ignore

function unreadable({ compression, photometric, bits }: TiffLayout, knowsCompression: boolean): MicromirrorError {
  const kind = knowsCompression
    ? `colours of kind ${photometric} in this layout of ${bits}-bit samples`
    : `${COMPRESSION_NAMES[compression] ?? `type ${compression}`} compression`;
  return unsupported(
    `A TIFF with ${kind} cannot be read here. Save it as grey or RGB, with Deflate, LZW or no compression.`,
  );
}

/** Whether the colours are of a kind that needs no library. */
function hasPlainColors(layout: TiffLayout, { mode }: ImageUse): boolean {
  const { photometric, bits, samples, colorSamples, isPlanar } = layout;
  if (photometric === PHOTOMETRIC.inks) return bits === 8 && colorSamples === 4 && mode === 'pattern';
  if (photometric === PHOTOMETRIC.ycbcr) return bits === 8 && samples === 3 && !(isPlanar && chromaUnit(layout));
  return photometric <= PHOTOMETRIC.palette;
}

function codingNotice({ compression }: TiffLayout, use: ImageUse): string | undefined {
  if (compression === COMPRESSION.jpeg || compression === COMPRESSION.oldJpeg) return lossyNotice('JPEG', use);
  return undefined;
}

/** Reads a TIFF or BigTIFF a picture at a time. The pictures may differ in size and depth. */
export function openTiff(
  source: SeekableFile,
  use: ImageUse,
  platform: TiffPlatform = { codecs: PORTABLE_CODECS },
): ImagePages {
  const reader = new TiffReader(source);
  const { pictures, writer, notice } = listPictures(reader, use);
  const layoutAt = ({ directoryAt }: TiffPicture): TiffLayout =>
    layoutOf(reader, reader.directoryAt(directoryAt).fields);

  function ownNumbers(picture: TiffPicture, layout = layoutAt(picture)): TiffNumbers | undefined {
    const codec = platform.codecs[layout.compression];
    const isDeepJpeg = layout.compression === COMPRESSION.jpeg && layout.bits !== 8;
    return codec && !isDeepJpeg && hasPlainColors(layout, use) ? numbersOf(layout, picture, codec) : undefined;
  }
  const frameOf = numberReader(pictures.length, (index) => ownNumbers(pictures[index]), use);

  function decodeByPlatform(picture: TiffPicture, layout: TiffLayout): Promise<Frame> | undefined {
    const { kind, bytes } = numberTypeOf(layout);
    const isWholeDirectory = layout.sliceCount === 1 && picture.sample === undefined && picture.shiftBytes === 0;
    const isKnown = kind === 'uint' && bytes <= 2 && platform.pageCompressions?.includes(layout.compression);
    return isWholeDirectory && isKnown ? platform.decodePage?.(layout) : undefined;
  }

  async function decode(picture: TiffPicture, layout: TiffLayout): Promise<Frame> {
    const numbers = ownNumbers(picture, layout);
    const profileBytes = use.mode === 'video' ? reader.bytes(layout.directory, TAG.iccProfile) : undefined;
    const channels = layout.photometric === PHOTOMETRIC.palette ? 3 : layout.colorSamples;
    const profile = profileBytes && parseColorProfile(profileBytes, channels);
    const decoded = !numbers || (profileBytes && !profile) ? decodeByPlatform(picture, layout) : undefined;
    if (decoded) return decoded;
    if (!numbers) {
      const { compression } = layout;
      throw unreadable(
        layout,
        compression in platform.codecs || Boolean(platform.pageCompressions?.includes(compression)),
      );
    }
    let frame =
      layout.photometric === PHOTOMETRIC.inks
        ? await withoutInks(await numbers.read(), layout)
        : await withMeaning(await frameOf(numbers), layout, writer, use);
    // Programs disagree on whether a profile's curves hold for floats, so those stay as they are.
    if (profile && (profile.isSrgb || numbers.type.kind !== 'float')) frame = await applyColorProfile(frame, profile);
    else if (profileBytes) frame = withNotices(frame, UNUSED_PROFILE_NOTICE);
    const upright = await turnUpright(frame, reader.orientation(layout.directory));
    return withNotices(upright, (await numbers.hasSpareContent()) ? SPARE_SAMPLE_NOTICE : undefined);
  }

  const first = layoutAt(pictures[0]);
  return {
    ...uprightSize(first, reader.orientation(first.directory)),
    pageCount: pictures.length,
    async readPage(index) {
      const picture = pictures[index];
      const layout = layoutAt(picture);
      return withNotices(await decode(picture, layout), picture.notice, codingNotice(layout, use), notice);
    },
  };
}
