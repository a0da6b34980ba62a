import type { Device } from '../devices/devices.js';
import { rowShift, type DiamondShift, type Position } from '../devices/mirror-grid.js';
import type { Frame } from '../pipeline/frame.js';
import { withWorkspace, type Pointer, type Workspace } from '../wasm/workspace.js';
import { LIGHT_BYTES, type PreviewKernels } from '../wasm/preview-kernels.js';
import { mirrorCoverage } from './mirror-coverage.js';
import { planView, type View, type ViewSettings } from './view.js';

/** What every mirror gives during one subframe, in rows from the top. */
export interface MirrorLayer {
  /** Floats in one array for grey or in three for red, green and blue; or one array of grey or rgb24 bytes. */
  readonly light: readonly Float32Array[] | readonly [Uint8Array];
  /** The layer's shift in mirror pitches, each under one. */
  readonly offset?: Position;
}

/** Light on the mirrors of a device. */
export interface MirrorScene {
  readonly device: Device;
  readonly diamondShift: DiamondShift;
  /** Takes a mirror's three values to linear sRGB, row by row. */
  readonly matrix: readonly number[];
  /** They share the frame's time equally, so they are averaged. */
  readonly layers: readonly MirrorLayer[];
}

export type Picture = Frame & { readonly data: Uint8Array<ArrayBuffer> };

/** Gaps are dark grey, not black, so that mirrors which are off can be counted too. */
const GAP_LIGHT = 0.025;
const LAST_CODE = 4095;

let srgbCodes: Uint8Array | undefined;

/** Indexed by the square root of light, which spreads the entries almost evenly over the codes. */
function srgbTable(): Uint8Array {
  return (srgbCodes ??= Uint8Array.from({ length: LAST_CODE + 1 }, (_, i) => {
    const light = (i / LAST_CODE) ** 2;
    return Math.round(255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));
  }));
}

interface PlacedLayer {
  readonly light: MirrorLayer['light'];
  /** The offset in pixels. */
  readonly shift: Position;
  /** A row of pixels crosses two rows of diamonds, so the last even and the last odd row are kept. */
  readonly recent: { row: number; readonly light: Pointer }[];
}

/** Draws from the top down, holding a few rows at a time. */
class MirrorPainter {
  readonly #workspace: Workspace<PreviewKernels>;
  readonly #scene: MirrorScene;
  readonly #view: View;
  readonly #background: number;
  readonly #layers: PlacedLayer[];
  readonly #colors: Pointer;
  readonly #coverage: Pointer;
  readonly #samples: Pointer[];
  /** The row being drawn. Shifted mirrors may hang over either end. */
  readonly #pixels: Pointer;

  constructor(workspace: Workspace<PreviewKernels>, scene: MirrorScene, view: View, whiteLevel: number) {
    const { zoom, reach, drawn } = view;
    this.#workspace = workspace;
    this.#scene = scene;
    this.#view = view;
    this.#background = view.hasGaps ? GAP_LIGHT : 0;
    const pixelsPerPitch = view.isDiamond ? zoom * Math.SQRT1_2 : zoom;
    this.#layers = scene.layers.map(({ light, offset = { x: 0, y: 0 } }) => ({
      light,
      shift: { x: Math.round(offset.x * pixelsPerPitch), y: Math.round(offset.y * pixelsPerPitch) },
      recent: [0, 1].map(() => ({ row: -1, light: workspace.allocate(reach.width * LIGHT_BYTES) })),
    }));
    // A mirror replaces the background that it covers, so that is taken off its light.
    const primaries = [0, 1, 2].flatMap((i) => [...[0, 3, 6].map((row) => scene.matrix[row + i] / whiteLevel), 0]);
    this.#colors = workspace.put(
      Float32Array.of(...primaries, ...[1, 1, 1, 0].map((lane) => -lane * this.#background)),
    );
    this.#coverage = workspace.put(mirrorCoverage(view));
    this.#samples = [0, 1, 2].map(() => workspace.allocate(reach.width * 4));
    const overhangBytes = 2 * zoom * LIGHT_BYTES;
    this.#pixels = workspace.allocateZeroed(drawn.width * LIGHT_BYTES + 2 * overhangBytes) + overhangBytes;
  }

  paint(pixelBytes: number): Uint8Array<ArrayBuffer> {
    const { drawn, shown } = this.#view;
    const rowBytes = shown.width * pixelBytes;
    const codes = this.#workspace.put(srgbTable());
    const encoded = this.#workspace.allocate(rowBytes);
    const { kernels, bytes } = this.#workspace;
    const data = new Uint8Array(rowBytes * shown.height);
    for (let y = 0; y < shown.height; y++) {
      kernels.previewFillRow(this.#pixels, this.#background, drawn.width);
      const [top, bottom] = [y, y + 1].map((edge) => (edge * drawn.height) / shown.height);
      for (let line = Math.floor(top); line < bottom; line++) {
        const share = (Math.min(line + 1, bottom) - Math.max(line, top)) / (bottom - top);
        for (const layer of this.#layers) this.#addLine(layer, line - layer.shift.y, share / this.#layers.length);
      }
      if (shown.width < drawn.width) kernels.previewShrinkRow(this.#pixels, drawn.width, shown.width);
      kernels.previewEncodeRow(this.#pixels, shown.width, codes, LAST_CODE, encoded, pixelBytes);
      data.set(bytes.subarray(encoded, encoded + rowBytes), y * rowBytes);
    }
    return data;
  }

  /** Adds the mirrors that a line of the unshifted drawing crosses. */
  #addLine(layer: PlacedLayer, line: number, weight: number): void {
    const { kernels } = this.#workspace;
    const { crop, reach, zoom, rowStep, isDiamond } = this.#view;
    const lowest = crop.y + Math.floor(line / rowStep);
    const highest = isDiamond ? lowest - 1 : lowest;
    for (let row = Math.max(highest, reach.y); row <= lowest && row < reach.y + reach.height; row++) {
      const indent = isDiamond ? rowShift(row, this.#scene.diamondShift) * rowStep : 0;
      const start = this.#pixels + ((reach.x - crop.x) * zoom + indent + layer.shift.x) * LIGHT_BYTES;
      const coverage = this.#coverage + (line - (row - crop.y) * rowStep) * zoom * 4;
      kernels.previewStampRow(this.#lightOfRow(layer, row), reach.width, coverage, zoom, weight, start);
    }
  }

  #lightOfRow({ light, recent }: PlacedLayer, row: number): Pointer {
    const kept = recent[row % 2];
    if (kept.row === row) return kept.light;
    const { device } = this.#scene;
    const { reach } = this.#view;
    const interleaved = light[0].length / (device.width * device.height);
    const start = (row * device.width + reach.x) * interleaved;
    light.forEach((values, i) =>
      this.#workspace.write(this.#samples[i], values.subarray(start, start + reach.width * interleaved)),
    );
    const [red, green, blue] = [0, 1, 2].map((i) => this.#samples[i % light.length] + (i % interleaved));
    const sampleBytes = light[0].BYTES_PER_ELEMENT;
    const stepBytes = sampleBytes * interleaved;
    this.#workspace.kernels.previewLightRow(
      red,
      green,
      blue,
      stepBytes,
      sampleBytes === 4,
      this.#colors,
      kept.light,
      reach.width,
    );
    kept.row = row;
    return kept.light;
  }
}

/** Draws each mirror at its true place and shape, summing in linear light, and encodes the result as sRGB. */
export async function drawMirrors(scene: MirrorScene, settings: ViewSettings): Promise<Picture> {
  const hasShiftedLayers = scene.layers.some(({ offset }) => offset && (offset.x !== 0 || offset.y !== 0));
  const view = planView(scene.device, hasShiftedLayers, settings);
  const { pixelFormat: format = 'rgb24', whiteLevel = 1 } = settings;
  const data = await withWorkspace<PreviewKernels, Picture['data']>((workspace) =>
    new MirrorPainter(workspace, scene, view, whiteLevel).paint(format === 'rgba' ? 4 : 3),
  );
  return { data, ...view.shown, format };
}
