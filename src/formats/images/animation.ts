// A frame of an animation is a patch on the frames before it, and libvips draws them all again for each one that it is
// asked for. Here each patch is decoded once, as a still picture, onto a canvas that is kept from page to page.
import type { Rectangle, Size } from '../../common/size.js';
import { withFileKernels } from '../../wasm/file-kernels.js';
import { turnUpright, uprightSize, type ImagePages } from './pixels.js';
import type { Frame } from '../../pipeline/frame.js';

export interface Patch extends Rectangle {
  readonly durationUs: number;
  /** Whether what is underneath may show through. */
  readonly blends: boolean;
  /** What becomes of its rectangle once it has been shown. */
  readonly disposal: 'keep' | 'clear' | 'restore';
  stillFile(): Uint8Array;
}

export interface Animation extends Size {
  readonly orientation: number;
  readonly patches: readonly Patch[];
}

/** What players give a frame that has no duration. */
const DEFAULT_DURATION_US = 100_000;

function visiblePart({ width, height }: Size, patch: Patch): Size {
  return { width: Math.min(patch.width, width - patch.x), height: Math.min(patch.height, height - patch.y) };
}

function clear(canvas: Uint8Array, size: Size, patch: Patch): void {
  const { width, height } = visiblePart(size, patch);
  for (let y = patch.y; y < patch.y + height && width > 0; y++) {
    const start = (y * size.width + patch.x) * 4;
    canvas.fill(0, start, start + width * 4);
  }
}

/** Returns a new canvas. `picture` is rgb24 or rgba. */
function draw(canvas: Uint8Array, size: Size, patch: Patch, picture: Frame): Promise<Uint8Array> {
  const { width, height } = visiblePart(size, { ...patch, width: picture.width, height: picture.height });
  return withFileKernels((workspace) => {
    const { copyFilePixels, blendFileRectangle } = workspace.kernels;
    const target = workspace.put(canvas);
    if (width < 1 || height < 1) return workspace.take(target, canvas.length);
    const step = picture.format === 'rgba' ? 4 : 3;
    const rgba = workspace.allocate(width * height * 4);
    workspace.bytes.fill(255, rgba, rgba + width * height * 4);
    copyFilePixels(workspace.put(picture.data), step, picture.width * step, rgba, 4, width * 4, width, height, step);
    const corner = target + (patch.y * size.width + patch.x) * 4;
    if (patch.blends) blendFileRectangle(rgba, corner, size.width * 4, width, height);
    else copyFilePixels(rgba, 4, width * 4, corner, 4, size.width * 4, width, height, 4);
    return workspace.take(target, canvas.length);
  });
}

function hidesAllBefore({ width, height }: Size, patch: Patch): boolean {
  const covers = patch.x === 0 && patch.y === 0 && patch.width >= width && patch.height >= height;
  return covers && !patch.blends && patch.disposal !== 'restore';
}

export function openAnimation(animation: Animation, decode: (file: Uint8Array) => Promise<Frame>): ImagePages {
  const { width, height, patches, orientation } = animation;
  let durationUs = 0;
  const timestampsUs = patches.map((patch) => {
    const startUs = durationUs;
    durationUs += patch.durationUs || DEFAULT_DURATION_US;
    return startUs;
  });
  /** The canvas as it is before the patch `next` is drawn. */
  let kept: { next: number; canvas: Uint8Array } | undefined;

  async function drawUpTo(page: number): Promise<Frame> {
    const known = kept && kept.next <= page ? kept : undefined;
    let next = page;
    while (next > (known?.next ?? 0) && !hidesAllBefore(animation, patches[next])) next--;
    let canvas = known?.next === next ? known.canvas : new Uint8Array(width * height * 4);
    for (; ; next++) {
      const patch = patches[next];
      const shown = await draw(canvas, animation, patch, await decode(patch.stillFile()));
      if (patch.disposal !== 'restore') canvas = next === page ? shown.slice() : shown;
      if (patch.disposal === 'clear') clear(canvas, animation, patch);
      if (next < page) continue;
      kept = { next: page + 1, canvas };
      return turnUpright({ data: shown, width, height, format: 'rgba' }, orientation);
    }
  }

  // One at a time, so that pages which are asked for together build on each other.
  let queue: Promise<unknown> = Promise.resolve();
  function readPage(page: number): Promise<Frame> {
    const frame = queue.then(() => drawUpTo(page));
    queue = frame.then(
      () => undefined,
      () => undefined,
    );
    return frame;
  }
  const timing = patches.length > 1 ? { timestampsUs, durationUs } : {};
  return { ...uprightSize(animation, orientation), pageCount: patches.length, ...timing, readPage };
}
