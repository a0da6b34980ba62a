import { roundUp, type Size } from '../../common/size.js';
import type { PlaneData } from '../../pipeline/planes.js';
import type { ModelKernels } from '../../wasm/model-kernels.js';
import { createFullWorkspace } from '../../wasm/full-workspace.js';
import type { Pointer, Workspace } from '../../wasm/workspace.js';

/** Planes of the DMD's size, leftmost mirror in the highest bit. Rows are padded to whole bytes. */
export type Picture = PlaneData;

/** One bit for every mirror. With no picture they are all off, or all on if inverted. */
export interface Bitmap {
  readonly picture: Picture | null;
  readonly plane: number;
  readonly inverted: boolean;
}

export const ALL_OFF: Bitmap = { picture: null, plane: 0, inverted: false };
export const ALL_ON: Bitmap = { ...ALL_OFF, inverted: true };

const PLANES_PER_PASS = 8;
const MIRRORS_PER_BLOCK = 128;
/** So much of each plane is added at a time, so that its sums stay in the cache from one pass to the next. */
const STRIP_BYTES = 4096;
/** Pictures that a sum may keep alive: enough for a long repeating sequence to be added only once. */
const MAX_PENDING_BYTES = 40 * 2 ** 20;
/** Single-precision sums are moved to double precision after this many passes. */
const MAX_PASSES = 512;

/** Entry n is the sum of the weights whose bits are set in n. */
function tableOf(weights: readonly number[]): Float32Array {
  const table = new Float64Array(2 ** PLANES_PER_PASS);
  weights.forEach((weight, bit) => {
    for (let code = 0; code < 1 << bit; code++) table[code + (1 << bit)] = table[code] + weight;
  });
  return Float32Array.from(table);
}

/** The memory and the kernel that a projector's sums share. */
export class SumPool {
  readonly mirrorCount: number;
  /** Sums are kept for the padding of each row too. */
  readonly paddedCount: number;
  readonly #size: Size;
  readonly open = new Set<MirrorSum>();
  readonly #workspace: Workspace<ModelKernels>;
  readonly #planes: Pointer;
  readonly #table: Pointer;
  readonly #spare: Pointer[] = [];

  static async create(size: Size): Promise<SumPool> {
    return new SumPool(await createFullWorkspace<ModelKernels>(), size);
  }

  private constructor(workspace: Workspace<ModelKernels>, size: Size) {
    this.#workspace = workspace;
    this.#size = size;
    this.mirrorCount = size.width * size.height;
    this.paddedCount = roundUp(size.width, 8) * size.height;
    this.#planes = workspace.allocate(PLANES_PER_PASS * STRIP_BYTES);
    this.#table = workspace.allocate(4 * 2 ** PLANES_PER_PASS);
  }

  get memoryBytes(): number {
    return this.#workspace.bytes.length;
  }

  /** To be called before a picture's bytes are overwritten. */
  release(picture: Picture): void {
    for (const sum of this.open) sum.flush(picture);
  }

  borrow(): Pointer {
    const byteLength = 4 * roundUp(this.paddedCount, MIRRORS_PER_BLOCK);
    const sums = this.#spare.pop() ?? this.#workspace.allocate(byteLength);
    this.#workspace.bytes.fill(0, sums, sums + byteLength);
    return sums;
  }

  giveBack(sums: Pointer): void {
    this.#spare.push(sums);
  }

  /** Valid until the next `borrow`. */
  view(sums: Pointer): Float32Array {
    return new Float32Array(this.#workspace.bytes.buffer, sums, this.paddedCount);
  }

  /** Closes up the rows' padding, in place. */
  unpad(sums: Float32Array): Float32Array {
    const { width, height } = this.#size;
    const stride = this.paddedCount / height;
    if (stride === width) return sums;
    for (let row = 1; row < height; row++) sums.copyWithin(row * width, row * stride, row * stride + width);
    return sums.slice(0, this.mirrorCount);
  }

  /** Returns the number of passes. */
  add(sums: Pointer, picture: Picture, weights: Float64Array): number {
    const planeBytes = this.paddedCount / 8;
    const used = [...weights.keys()].filter((plane) => weights[plane] !== 0);
    const groups = Array.from({ length: Math.ceil(used.length / PLANES_PER_PASS) }, (_, pass) => {
      const planes = used.slice(pass * PLANES_PER_PASS, (pass + 1) * PLANES_PER_PASS);
      return { planes, table: tableOf(planes.map((plane) => weights[plane])) };
    });
    for (let start = 0; start < planeBytes; start += STRIP_BYTES) {
      const length = Math.min(STRIP_BYTES, planeBytes - start);
      for (const { planes, table } of groups) {
        planes.forEach((plane, i) => {
          const from = plane * planeBytes + start;
          this.#workspace.write(this.#planes + i * length, picture.data.subarray(from, from + length));
        });
        this.#workspace.write(this.#table, table);
        this.#workspace.kernels.addWeightedPlanes(sums + 32 * start, this.#planes, length, planes.length, this.#table);
      }
    }
    return groups.length;
  }
}

/** A weighted sum of bitmaps for each mirror. Weights gather per plane, and mirrors are touched as late as possible. */
export class MirrorSum {
  readonly #pool: SumPool;
  readonly #pending = new Map<Picture, Float64Array>();
  #pendingBytes = 0;
  #everywhere = 0;
  #recent: Pointer | null = null;
  #passes = 0;
  #earlier: Float64Array | null = null;

  constructor(pool: SumPool) {
    this.#pool = pool;
    pool.open.add(this);
  }

  add({ picture, plane, inverted }: Bitmap, weight: number): void {
    if (inverted) this.#everywhere += weight;
    if (picture) (this.#pending.get(picture) ?? this.#admit(picture))[plane] += inverted ? -weight : weight;
  }

  flush(picture: Picture): void {
    const weights = this.#pending.get(picture);
    if (!weights) return;
    this.#pending.delete(picture);
    this.#pendingBytes -= picture.data.length;
    this.#recent ??= this.#pool.borrow();
    this.#passes += this.#pool.add(this.#recent, picture, weights);
    if (this.#passes < MAX_PASSES) return;
    const recent = this.#pool.view(this.#recent);
    const earlier = (this.#earlier ??= new Float64Array(recent.length));
    for (let i = 0; i < recent.length; i++) earlier[i] += recent[i];
    recent.fill(0);
    this.#passes = 0;
  }

  /** Each mirror's sum over `fullScale`, row by row. */
  read(fullScale: number): Float32Array {
    for (const picture of this.#pending.keys()) this.flush(picture);
    const { mirrorCount, paddedCount } = this.#pool;
    if (fullScale === 0) return new Float32Array(mirrorCount);
    if (this.#recent === null) return new Float32Array(mirrorCount).fill(this.#everywhere / fullScale);
    const result = new Float32Array(paddedCount);
    const recent = this.#pool.view(this.#recent);
    // Rounded as the kernel's weights are, so that an inverted plane leaves exactly nothing.
    const [everywhere, earlier, scale] = [Math.fround(this.#everywhere), this.#earlier, 1 / fullScale];
    for (let i = 0; i < result.length; i++) {
      result[i] = Math.max(0, recent[i] + everywhere + (earlier ? earlier[i] : 0)) * scale;
    }
    return this.#pool.unpad(result);
  }

  close(): void {
    this.#pool.open.delete(this);
    if (this.#recent !== null) this.#pool.giveBack(this.#recent);
    this.#recent = null;
  }

  #admit(picture: Picture): Float64Array {
    for (const oldest of this.#pending.keys()) {
      if (this.#pendingBytes + picture.data.length > MAX_PENDING_BYTES) this.flush(oldest);
    }
    const weights = new Float64Array(picture.planes.length);
    this.#pending.set(picture, weights);
    this.#pendingBytes += picture.data.length;
    return weights;
  }
}
