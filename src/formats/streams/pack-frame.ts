import { MicromirrorError } from '../../common/errors.js';
import { checkOptions, invalidOption, required, type OptionsOf } from '../../common/option-table.js';
import { checkFrame, frameBytes, FRAME_PROPERTIES, type Frame } from '../../pipeline/frame.js';
import { dataPlanes } from '../../pipeline/pixel-formats.js';
import { addTiming, systemOfSize } from './bt656.js';
import { repack } from './repack.js';
import { layoutOfFormat, type SampleLayout } from './sample-layout.js';
import { LINK_OPTIONS } from './v-by-one.js';
import { checkLinkIsUsed, layoutOfStream, STREAM_OPTIONS, type StreamFormat } from './stream-options.js';

const PACK_FRAME_OPTIONS = {
  pixelFormat: STREAM_OPTIONS.pixelFormat,
  matrix: FRAME_PROPERTIES.matrix,
  range: FRAME_PROPERTIES.range,
  ...LINK_OPTIONS,
};

/** The format to pack to, the matrix and range if it is YCbCr, and the link if it is V-by-One. */
export type PackFrameOptions = OptionsOf<typeof PACK_FRAME_OPTIONS> & { pixelFormat: StreamFormat };

function sampling({ model, chromaStepX, chromaStepY }: SampleLayout): string {
  return `${model} ${chromaStepX} ${chromaStepY}`;
}

/**
 * Packs an RGB or grey frame into any pixel or bus format, or a YCbCr frame into one with the same chroma sampling.
 */
export async function packFrame(frame: Frame, options: PackFrameOptions): Promise<Uint8Array> {
  const settings = checkOptions(PACK_FRAME_OPTIONS, options);
  const format = required(settings.pixelFormat, 'pixelFormat', 'yuv420p or pdata-rgb666');
  checkLinkIsUsed(settings);
  checkFrame(frame);
  const { width, height } = frame;
  const system = format === 'bt656' ? systemOfSize(frame) : undefined;
  const from = layoutOfFormat(frame.format);
  const to = layoutOfStream(format === 'bt656' ? 'uyvy422' : format, frame, settings, frame.eye);

  const ownMatrix = frame.matrix ?? (height >= 720 ? 'bt709' : 'bt601');
  const ownRange = frame.range ?? 'limited';
  const { matrix = ownMatrix, range = ownRange } = settings;
  if (from.model === 'ycbcr' && (sampling(from) !== sampling(to) || matrix !== ownMatrix)) {
    throw new MicromirrorError(
      'UNSUPPORTED_FORMAT',
      `A ${ownMatrix} ${frame.format} frame packs only to YCbCr with the same matrix and chroma sampling, ` +
        `which ${matrix} ${format} is not. Pack from RGB, such as rgb24 or rgb48le.`,
    );
  }
  if (system && range === 'full') throw invalidOption('BT.656 is limited range. Set `range` to limited.');

  const bytes = await repack({
    width,
    height,
    bytes: frameBytes(frame),
    sourcePlanes: dataPlanes(frame.format, width, height, frame.stride),
    source: { layout: from, range: ownRange },
    target: { layout: to, range },
    matrix,
    isInterlaced: frame.fieldOrder !== undefined,
    reservesExtremes: system !== undefined,
  });
  return system ? addTiming(bytes, system) : bytes;
}
