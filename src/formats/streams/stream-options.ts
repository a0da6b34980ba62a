import { choice, invalidOption, type OptionsOf } from '../../common/option-table.js';
import { sizeOption, type Size } from '../../common/size.js';
import type { Eye } from '../../pipeline/frame.js';
import { PIXEL_FORMATS, type PixelFormat } from '../../pipeline/pixel-formats.js';
import { BUS_FORMATS, isBusFormat, type BusFormatName } from './bus-formats.js';
import { layoutOfFormat, type SampleLayout } from './sample-layout.js';
import { isVByOne, LINK_OPTIONS, linkLayout, type LinkSettings } from './v-by-one.js';

/** FFmpeg's pixel formats, and those of the controllers' input ports. */
export type StreamFormat = PixelFormat | BusFormatName | 'bt656';

const STREAM_FORMATS = [...PIXEL_FORMATS, ...Object.keys(BUS_FORMATS), 'bt656'] as StreamFormat[];

export const STREAM_OPTIONS = {
  pixelFormat: {
    ...choice(STREAM_FORMATS, 'the layout of raw frames, such as rgb24, yuv420p, pdata-rgb666, bt656 or vbyone-mode3'),
    placeholder: 'NAME',
  },
  size: sizeOption('the size of raw frames'),
  ...LINK_OPTIONS,
};

/** How to read bytes that do not describe themselves. Without `pixelFormat`, a stream is taken for Y4M. */
export type StreamOptions = OptionsOf<typeof STREAM_OPTIONS>;

export function checkLinkIsUsed(settings: LinkSettings & { pixelFormat?: StreamFormat }): void {
  const unused = Object.keys(LINK_OPTIONS).find((name) => name in settings);
  if (unused && !isVByOne(settings.pixelFormat)) {
    throw invalidOption(
      `\`${unused}\` is for V-by-One. Leave it out, or give a \`pixelFormat\` such as vbyone-mode2-rgb.`,
    );
  }
}

/** The layout of a format whose frames are pixels alone. */
export function layoutOfStream(
  format: PixelFormat | BusFormatName,
  { width }: Size,
  settings: LinkSettings,
  eye?: Eye,
): SampleLayout {
  if (!isBusFormat(format)) return layoutOfFormat(format);
  const { layout } = BUS_FORMATS[format];
  if (width % layout.chromaStepX !== 0) {
    throw invalidOption(`${format} sends chroma for pairs of pixels, so the width must be even, not ${width}.`);
  }
  return isVByOne(format) ? linkLayout(layout, width, settings, eye) : layout;
}
