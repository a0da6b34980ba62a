// From a page's stored values to light: palettes, odd depths, and grey in which white is zero.
import type { Frame } from '../../../pipeline/frame.js';
import { pixelLayout, type PackedLayout } from '../../../pipeline/pixel-formats.js';
import { withFileKernels } from '../../../wasm/file-kernels.js';
import type { ImageUse } from '../image-use.js';
import { applyPalette, isIdentityPalette, paletteNotice, withNotices, type PaletteEntry } from '../pixels.js';
import { TAG } from '../tiff-directory.js';
import { PHOTOMETRIC, type TiffLayout } from './layout.js';
import type { TiffContents } from './pictures.js';

type Writer = TiffContents['writer'];

const BOOL_NOTICE =
  'tifffile marks a bool mask as white-is-zero, so viewers show it inverted. Here True turns a mirror on. ' +
  "For what viewers show, use `invert`; to leave no doubt, save it with photometric='minisblack'.";
const INVERTING_TABLE_NOTICE =
  'It is read as ImageJ shows it, through an inverting lookup table, so a stored 0 turns a mirror on. ' +
  'For the stored values, use `invert`.';
const UNUSED_TABLE_NOTICE =
  'Its palette is taken as a lookup table for display, so the stored values are used. ' +
  'For the colours that it shows, save it as RGB.';

function paletteOf({ reader, directory }: TiffLayout): PaletteEntry[] {
  const values = reader.numbers(directory, TAG.colorMap);
  const length = Math.floor(values.length / 3);
  // The entries should have 16 bits, but some programs write 8.
  const shift = values.some((value) => value > 255) ? 8 : 0;
  return Array.from({ length: Math.min(length, 256) }, (_, i) => {
    const [red, green, blue] = [0, 1, 2].map((channel) => values[channel * length + i] >> shift);
    return [red, green, blue, 255];
  });
}

async function throughPalette(frame: Frame, layout: TiffLayout, writer: Writer, use: ImageUse): Promise<Frame> {
  if (frame.format !== 'gray') return withNotices(frame, UNUSED_TABLE_NOTICE);
  const palette = paletteOf(layout);
  if (isIdentityPalette(palette)) return frame;
  const isPattern = use.mode === 'pattern';
  if (isPattern && writer === 'ImageJ') return withNotices(frame, UNUSED_TABLE_NOTICE);
  const shown = await withFileKernels((workspace) =>
    applyPalette(workspace, workspace.put(frame.data), frame, palette, 'TIFF'),
  );
  return withNotices(shown, isPattern ? paletteNotice(palette) : undefined);
}

export async function withMeaning(frame: Frame, layout: TiffLayout, writer: Writer, use: ImageUse): Promise<Frame> {
  const { photometric, bits } = layout;
  if (photometric === PHOTOMETRIC.palette) return throughPalette(frame, layout, writer, use);
  const isWhiteZero = photometric === PHOTOMETRIC.whiteIsZero;
  const isBoolMask = isWhiteZero && bits === 1 && writer === 'tifffile';
  const needsStretch = bits > 1 && bits % 8 !== 0;
  if (isBoolMask) return withNotices(frame, BOOL_NOTICE);
  if (!isWhiteZero && !needsStretch) return frame;
  const { samples, sampleBytes } = pixelLayout(frame.format) as PackedLayout;
  const count = frame.width * frame.height;
  const data = await withFileKernels((workspace) => {
    const { scalePnmSamples, invertFileSamples } = workspace.kernels;
    const pixels = workspace.put(frame.data);
    const length = count * samples;
    if (needsStretch) scalePnmSamples(pixels, length, sampleBytes, 2 ** bits - 1);
    if (isWhiteZero) invertFileSamples(pixels, count, samples * sampleBytes, sampleBytes);
    return workspace.take(pixels, length * sampleBytes);
  });
  const isInvertedByTable = isWhiteZero && writer === 'ImageJ' && use.mode === 'pattern';
  return withNotices({ ...frame, data }, isInvertedByTable ? INVERTING_TABLE_NOTICE : undefined);
}
