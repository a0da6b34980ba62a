import type { Size } from '../../common/size.js';
import type { YcbcrMatrix } from '../../pipeline/frame.js';
import type { DataPlane } from '../../pipeline/pixel-formats.js';
import { withWorkspace, type Pointer } from '../../wasm/workspace.js';
import { componentMix, type Coding } from './component-mix.js';
import type { StreamKernels, StreamWorkspace } from '../../wasm/stream-kernels.js';
import { componentBits, isChroma, layoutByteLength, tightPlanes, type Component } from './sample-layout.js';
import { allocateRows, RowCodec, type ComponentRows } from './sample-rows.js';

/** A change of layout: from RGB or grey to anything, or from YCbCr to YCbCr with the same chroma steps. */
export interface Repacking extends Size {
  readonly bytes: Uint8Array;
  /** Where the source's planes lie, if its rows are padded. */
  readonly sourcePlanes?: readonly DataPlane[];
  readonly source: Coding;
  readonly target: Coding;
  /** For luma and chroma from RGB. */
  readonly matrix: YcbcrMatrix;
  readonly isInterlaced?: boolean;
  /** Keeps the target's lowest and highest codes free. */
  readonly reservesExtremes?: boolean;
}

/** The horizontal chroma filter's weights are 1, 2, 1. */
const CHROMA_FILTER_SUM = 4;

function rowOf(bytes: Uint8Array, { offset, stride, rowBytes }: DataPlane, y: number): Uint8Array {
  return bytes.subarray(offset + y * stride, offset + y * stride + rowBytes);
}

/**
 * The picture rows whose mean is a row of 4:2:0 chroma, which lies midway between rows 2n and 2n + 1.
 * In a woven frame it belongs to one field, whose rows lie a half and one and a half rows from there.
 */
function rowsOfChroma(chromaRow: number, { height, isInterlaced }: Repacking): number[] {
  const field = isInterlaced ? chromaRow % 2 : 0;
  const near = Math.min(chromaRow * 2 + field, height - 1);
  if (!isInterlaced) return [near, Math.min(near + 1, height - 1)];
  const far = field === 0 ? near + 2 : chromaRow * 2 - 1;
  return near % 2 === field ? [near, near, near, far < height ? far : near] : [far, far, far, far];
}

class Repacker {
  readonly #workspace: StreamWorkspace;
  readonly #job: Repacking;
  readonly #sourcePlanes: readonly DataPlane[];
  readonly #reader: RowCodec;
  readonly #writer: RowCodec;
  readonly #source: ComponentRows;
  /** The source's colours, filtered down to the target's chroma. */
  readonly #sums: ComponentRows;
  /** The source's depths, if its alpha is to be laid over black. */
  readonly #flattened?: Map<Component, number>;
  readonly #halvesChroma: boolean;

  constructor(workspace: StreamWorkspace, job: Repacking) {
    const [source, target] = [job.source.layout, job.target.layout];
    this.#workspace = workspace;
    this.#job = job;
    this.#sourcePlanes = job.sourcePlanes ?? tightPlanes(source, job);
    this.#reader = new RowCodec(workspace, source, job.width);
    this.#writer = new RowCodec(workspace, target, job.width);
    this.#source = allocateRows(workspace, job.width);
    this.#sums = allocateRows(workspace, job.width);
    this.#halvesChroma = source.model === 'rgb' && target.chromaStepX === 2;
    const sourceBits = componentBits(source.planes);
    if (sourceBits.has('alpha') && !componentBits(target.planes).has('alpha')) this.#flattened = sourceBits;
  }

  run(): Uint8Array {
    const { layout } = this.#job.target;
    const bytes = new Uint8Array(layoutByteLength(layout, this.#job));
    if (layout.chromaStepY === 1) {
      this.#writePlanes(bytes, 0, layout.planes.length, (y) => this.#readRows([y], this.#halvesChroma));
    } else {
      this.#writePlanes(bytes, 0, 1, (y) => this.#readRows([y], false));
      this.#writePlanes(bytes, 1, layout.planes.length, (y) =>
        this.#readRows(this.#halvesChroma ? rowsOfChroma(y, this.#job) : [y * 2], this.#halvesChroma),
      );
    }
    return bytes;
  }

  #readRows(pictureRows: number[], sumsChroma: boolean): void {
    const { kernels } = this.#workspace;
    const { bytes, source, width } = this.#job;
    const rows = this.#source;
    pictureRows.forEach((y, n) => {
      source.layout.planes.forEach((plane, i) => {
        const planeRow = i === 0 ? y : Math.floor(y / source.layout.chromaStepY);
        this.#reader.read(plane, rowOf(bytes, this.#sourcePlanes[i], planeRow), rows);
      });
      this.#flattened?.forEach((bits, component) => {
        if (component !== 'alpha') kernels.streamOverBlack(rows[component], rows.alpha, 2 ** bits - 1, width);
      });
      if (!sumsChroma) return;
      for (const color of ['r', 'g', 'b'] as const)
        kernels.streamSumChroma(rows[color], this.#sums[color], n > 0, width);
    });
  }

  /** Returns what computes a component into `rows`. If it is the source's as it stands, `rows` is pointed there. */
  #planMix(component: Component, rows: ComponentRows): (() => void) | undefined {
    const { source, target, matrix, width, reservesExtremes } = this.#job;
    const { inputs, weights, offset, greatest } = componentMix(source, target, component, matrix);
    if (inputs.length === 1 && weights[0] === 1 && offset === 0 && !reservesExtremes) {
      rows[component] = this.#source[inputs[0]];
      return undefined;
    }
    const isSummed = this.#halvesChroma && isChroma(component);
    const summedRows = target.layout.chromaStepY === 2 ? rowsOfChroma(0, this.#job).length : 1;
    const divisor = isSummed ? CHROMA_FILTER_SUM * summedRows : 1;
    const margin = reservesExtremes ? 1 : 0;
    const [first, second, third] = [0, 1, 2].map(
      (i): Pointer => (isSummed ? this.#sums : this.#source)[inputs[i] ?? 'y'],
    );
    const terms = this.#workspace.put(
      Float32Array.of(...[0, 1, 2].map((i) => (weights[i] ?? 0) / divisor), offset, margin, greatest - margin),
    );
    const count = isChroma(component) ? Math.ceil(width / target.layout.chromaStepX) : width;
    return () => this.#workspace.kernels.streamMix(first, second, third, terms, rows[component], count);
  }

  /** Writes the target's planes from `start` to before `end`, which have equally many rows. */
  #writePlanes(bytes: Uint8Array, start: number, end: number, readSource: (y: number) => void): void {
    const { target, width } = this.#job;
    const planes = target.layout.planes.slice(start, end);
    const places = tightPlanes(target.layout, this.#job).slice(start, end);
    const rows = allocateRows(this.#workspace, width);
    const mixes = [...componentBits(planes).keys()].map((component) => this.#planMix(component, rows));
    const lastLuma = rows.y + (width - 1) * 4;
    for (let y = 0; y < places[0].rows; y++) {
      readSource(y);
      for (const mix of mixes) mix?.();
      // Packed 4:2:2 holds whole pairs, so at an odd width the last luma is repeated.
      this.#workspace.bytes.copyWithin(lastLuma + 4, lastLuma, lastLuma + 4);
      planes.forEach((plane, i) => this.#writer.write(plane, rows, rowOf(bytes, places[i], y)));
    }
  }
}

/** Works a row at a time, so it needs little WASM memory at any height. */
export function repack(job: Repacking): Promise<Uint8Array> {
  return withWorkspace<StreamKernels, Uint8Array>((workspace) => new Repacker(workspace, job).run());
}
