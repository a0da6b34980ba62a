// Chooses the samples of a page that make a picture.
import { withFileKernels } from '../../../wasm/file-kernels.js';
import { wholeRange, type NumberPage } from '../numbers.js';
import { chromaUnit, readBlocks, ycbcrToRgb } from './blocks.js';
import type { TiffCodec } from './codecs.js';
import { EXTRA_SAMPLE, numberTypeOf, PHOTOMETRIC, type TiffLayout } from './layout.js';
import type { TiffPicture } from './pictures.js';

export interface TiffNumbers extends NumberPage {
  /** Whether a sample that is neither colour nor alpha holds anything but padding. */
  hasSpareContent(): Promise<boolean>;
}

/** Colour that is premultiplied lies over black already, so its alpha is left out. */
function chosenSamples({ colorSamples, extraSamples }: TiffLayout, { sample }: TiffPicture): number[] {
  if (sample !== undefined) return [sample];
  const alpha = extraSamples.indexOf(EXTRA_SAMPLE.alpha);
  return [...Array(colorSamples).keys(), ...(alpha < 0 ? [] : [colorSamples + alpha])];
}

/** Interleaves one sample from each source. `stepBytes` is a source's pixel, and `at` the sample's place in it. */
function interleave(
  sources: readonly { bytes: Uint8Array; at: number }[],
  stepBytes: number,
  sampleBytes: number,
): Promise<Uint8Array> {
  const count = sources[0].bytes.length / stepBytes;
  const pixelBytes = sources.length * sampleBytes;
  return withFileKernels((workspace) => {
    const [staging, target] = [workspace.allocate(count * stepBytes), workspace.allocate(count * pixelBytes)];
    sources.forEach(({ bytes, at }, i) => {
      if (bytes !== sources[i - 1]?.bytes) workspace.write(staging, bytes);
      const to = target + i * sampleBytes;
      workspace.kernels.copyFilePixels(staging + at, stepBytes, 0, to, pixelBytes, 0, count, 1, sampleBytes);
    });
    return workspace.take(target, count * pixelBytes);
  });
}

export function numbersOf(layout: TiffLayout, picture: TiffPicture, codec: TiffCodec): TiffNumbers {
  const { width, height, samples, colorSamples, extraSamples, isPlanar } = layout;
  const type = numberTypeOf(layout);
  const chosen = chosenSamples(layout, picture);
  const planeOf = (plane: number): Promise<Uint8Array> => readBlocks(layout, { ...picture, plane }, codec);
  let interleaved: Promise<Uint8Array> | undefined;

  async function readSamples(wanted: readonly number[]): Promise<Uint8Array> {
    if (isPlanar) {
      const planes = await Promise.all(wanted.map(async (plane) => ({ bytes: await planeOf(plane), at: 0 })));
      return planes.length === 1 ? planes[0].bytes : interleave(planes, type.bytes, type.bytes);
    }
    const bytes = await (interleaved ??= planeOf(0));
    if (wanted.length === samples) return bytes;
    const sources = wanted.map((sample) => ({ bytes, at: sample * type.bytes }));
    return interleave(sources, samples * type.bytes, type.bytes);
  }

  return {
    width,
    height,
    type,
    channels: chosen.length,
    async read() {
      const bytes = await readSamples(chosen);
      return layout.photometric === PHOTOMETRIC.ycbcr && !chromaUnit(layout)
        ? ycbcrToRgb(bytes, layout, layout)
        : bytes;
    },
    async hasSpareContent() {
      for (let sample = colorSamples; sample < samples && picture.sample === undefined; sample++) {
        if (chosen.includes(sample) || extraSamples[sample - colorSamples] === EXTRA_SAMPLE.premultipliedAlpha)
          continue;
        const range = await wholeRange(await readSamples([sample]), type);
        if (!range || range.least !== range.greatest) return true;
      }
      return false;
    },
  };
}
