import { inFile } from '../../common/errors.js';
import { roundUp, type Size } from '../../common/size.js';
import { checkCompression, encodeStoredImage, takeImage, type StoredImage } from '../../formats/boards/board-image.js';
import { IMAGE_KINDS, readImageHeader } from '../../formats/boards/image-header.js';
import { DEFAULT_PLANE_ORDER, IMAGE_PLANES, planeOfBit } from '../../formats/boards/plane-order.js';
import { encodeBmp } from '../../formats/images/bmp-encode.js';
import { encodePng } from '../../formats/images/png-encode.js';
import type { BoardWorkspace } from '../../wasm/board-kernels.js';
import { withFullWorkspace } from '../../wasm/full-workspace.js';
import type { Pointer } from '../../wasm/workspace.js';
import { imageKindOf } from '../families/index.js';
import type { NamedFile, PackedImage } from '../manifest.js';
import type { CheckedPackOptions } from '../options.js';
import { storedByImage, type SequencePlan } from '../plan.js';
import type { FileWriter } from './file-store.js';
import { mergeBytes } from './merge-bytes.js';
import { planeRowBytes, type PlanesLoader } from './planes-loader.js';
import type { SourcePattern } from './source-pattern.js';

type Member = SourcePattern & { readonly bits: readonly string[] };
type LoadedMember = readonly [bits: readonly string[], load: PlanesLoader];

function mergePlanes(workspace: BoardWorkspace, size: Size, members: readonly LoadedMember[]): Pointer {
  const { width, height } = size;
  const planeBytes = planeRowBytes(size) * height;
  const planes = workspace.allocate(IMAGE_PLANES * planeBytes);
  const spare = new Set(Array.from({ length: IMAGE_PLANES }, (_, plane) => planes + plane * planeBytes));
  for (const [bits, load] of members) {
    const targets = bits.map((bit) => planes + planeOfBit(bit) * planeBytes);
    targets.forEach((target) => spare.delete(target));
    load(workspace, targets);
  }
  for (const plane of spare) workspace.bytes.fill(0, plane, plane + planeBytes);
  const scratch = workspace.allocate(3 * roundUp(width, 128));
  const pixels = workspace.allocate(width * 3 * height);
  workspace.kernels.boardMergePlanes(planes, width, height, scratch, pixels);
  return pixels;
}

/** Merges the members into one image, and hands it to `use` in its workspace. */
async function withImage<Result>(
  size: Size,
  members: readonly Member[],
  use: (workspace: BoardWorkspace, image: StoredImage) => Result,
): Promise<Result> {
  const { width, height } = size;
  const isPlain = members.every(({ plain }) => plain);
  const byPlane = DEFAULT_PLANE_ORDER.map((bit) => members.find(({ bits }) => bits[0] === bit)?.plain);
  const loaded: LoadedMember[] = [];
  if (!isPlain) for (const { bits, planes } of members) loaded.push([bits, await planes()]);
  return withFullWorkspace((workspace: BoardWorkspace) => {
    const pixels = isPlain ? mergeBytes(workspace, byPlane, width * height) : mergePlanes(workspace, size, loaded);
    return use(workspace, { pixels, width, height, stride: width * 3 });
  });
}

async function encodeImage(
  { device, format }: SequencePlan,
  members: readonly Member[],
  stem: string,
  options: CheckedPackOptions,
): Promise<NamedFile[]> {
  const kind = imageKindOf(device, format);
  if (!kind) {
    const frame = await withImage(device, members, takeImage);
    return [format === 'png' ? [`${stem}.png`, await encodePng(frame)] : [`${stem}.bmp`, await encodeBmp(frame)]];
  }
  const compression = checkCompression(kind, options.compression ?? 'auto');
  const extension = IMAGE_KINDS[kind].signature.toLowerCase();
  const parts = device.controllerCount === 2 ? ['-primary', '-secondary'] : [''];
  return withImage(device, members, (workspace, image) => {
    const width = image.width / parts.length;
    return parts.map((part, i): NamedFile => {
      const name = `${stem}${part}.${extension}`;
      try {
        const own = { ...image, width, pixels: image.pixels + i * width * 3 };
        return [name, encodeStoredImage(workspace, own, kind, compression)];
      } catch (error) {
        throw inFile(name, error);
      }
    });
  });
}

function describeImage({ device, format }: SequencePlan, files: readonly NamedFile[]): PackedImage {
  const image = { files: files.map(([name]) => name), bytes: files.reduce((sum, [, bytes]) => sum + bytes.length, 0) };
  if (!imageKindOf(device, format)) return image;
  return { ...image, compression: files.map(([, bytes]) => readImageHeader(bytes).compression) };
}

/** Writes the 24-plane images one at a time, each as a file for every controller that takes its own. */
export async function writeImages(
  plan: SequencePlan,
  sources: readonly SourcePattern[],
  options: CheckedPackOptions,
  writer: FileWriter,
): Promise<PackedImage[]> {
  const groups = storedByImage(plan.patterns);
  const digits = Math.max(3, String(groups.length - 1).length);
  const images: PackedImage[] = [];
  for (const group of groups) {
    const members = group.map((i) => ({ ...sources[i], bits: plan.patterns[i].bits }));
    const files = await encodeImage(plan, members, `image-${String(images.length).padStart(digits, '0')}`, options);
    for (const [name, bytes] of files) await writer.write(name, bytes);
    images.push(describeImage(plan, files));
  }
  return images;
}
