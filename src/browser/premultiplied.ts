// A VideoFrame of a canvas holds colours that are multiplied by alpha already, and one of a buffer does not. Nothing in
// the frame says which it is, but an ImageBitmap can be asked for plain colours, and these tell.

interface Means {
  readonly stored: number;
  /** What it would be with each colour divided by its alpha. */
  readonly divided: number;
}

/** The mean colour of the pixels that are partly clear. Undefined if there are none. Alpha is the fourth byte. */
function partlyClearMeans(pixels: Uint8Array): Means | undefined {
  let [count, stored, divided] = [0, 0, 0];
  for (let at = 0; at < pixels.length; at += 4) {
    const alpha = pixels[at + 3];
    if (alpha === 255 || alpha === 0) continue;
    const sum = pixels[at] + pixels[at + 1] + pixels[at + 2];
    count++;
    stored += sum;
    divided += (sum * 255) / alpha;
  }
  return count > 0 ? { stored: stored / count, divided: divided / count } : undefined;
}

async function plainColors(video: VideoFrame): Promise<Uint8Array> {
  const bitmap = await createImageBitmap(video, { premultiplyAlpha: 'none', colorSpaceConversion: 'none' });
  const copy = new VideoFrame(bitmap, { timestamp: 0 });
  try {
    const pixels = new Uint8Array(copy.allocationSize());
    await copy.copyTo(pixels);
    return pixels;
  } finally {
    copy.close();
    bitmap.close();
  }
}

/** `pixels` is a copy of the RGBA or BGRA frame. The bitmap only decides, since its colours are rounded. */
export async function isPremultiplied(video: VideoFrame, pixels: Uint8Array): Promise<boolean> {
  const own = partlyClearMeans(pixels);
  const plain = own && partlyClearMeans(await plainColors(video));
  if (!own || !plain) return false;
  return Math.abs(plain.stored - own.divided) < Math.abs(plain.stored - own.stored);
}
