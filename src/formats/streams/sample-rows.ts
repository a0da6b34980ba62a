import type { Pointer } from '../../wasm/workspace.js';
import type { StreamWorkspace } from '../../wasm/stream-kernels.js';
import { holdsPairs, type Component, type SampleLayout, type SamplePlane } from './sample-layout.js';

/** One row of a picture in WASM memory: for each component, a 32-bit integer per sample. */
export type ComponentRows = Record<Component, Pointer>;

const COMPONENTS: Component[] = ['r', 'g', 'b', 'alpha', 'y', 'cb', 'cr', 'cbcr'];
/** The chroma filter writes one word before its row. */
const LEAD_BYTES = 16;
const MAX_UNIT_BYTES = 8;

export function allocateRows(workspace: StreamWorkspace, width: number): ComponentRows {
  const allocate = (): Pointer => workspace.allocateZeroed(LEAD_BYTES + width * 4) + LEAD_BYTES;
  return Object.fromEntries(COMPONENTS.map((component) => [component, allocate()])) as ComponentRows;
}

/** The table of streamReorderLanes that makes word i of each group take word `order[i]`. */
function byteOrder(order: readonly number[]): Uint8Array {
  return Uint8Array.from({ length: 32 }, (_, byte) => {
    const place = (byte >> 2) % order.length;
    return byte + (order[place] - place) * 4;
  });
}

/** Moves rows between the bytes of one layout and component rows. */
export class RowCodec {
  readonly #workspace: StreamWorkspace;
  readonly #setBits: number;
  readonly #bytes: Pointer;
  /** The low and the high 32 bits of each unit. */
  readonly #words: Pointer[];
  readonly #laneOrders?: { readonly toWire: Pointer; readonly fromWire: Pointer };

  constructor(workspace: StreamWorkspace, { pixelOrder, setBits = 0 }: SampleLayout, width: number) {
    this.#workspace = workspace;
    this.#setBits = setBits;
    this.#bytes = workspace.allocate(width * MAX_UNIT_BYTES);
    this.#words = [workspace.allocateZeroed(width * 4), workspace.allocateZeroed(width * 4)];
    if (pixelOrder) {
      const inverse = pixelOrder.map((_, pixel) => pixelOrder.indexOf(pixel));
      this.#laneOrders = { toWire: workspace.put(byteOrder(pixelOrder)), fromWire: workspace.put(byteOrder(inverse)) };
    }
  }

  read(plane: SamplePlane, row: Uint8Array, rows: ComponentRows): void {
    const { kernels, bytes } = this.#workspace;
    const { unitBytes, fields } = plane;
    const count = row.length / unitBytes;
    bytes.set(row, this.#bytes);
    kernels.streamLoadWords(this.#bytes, unitBytes, this.#words[0], count);
    if (fields.some(({ at }) => at >= 32)) kernels.streamLoadWords(this.#bytes + 4, unitBytes, this.#words[1], count);
    if (this.#laneOrders) kernels.streamReorderLanes(this.#words[0], this.#laneOrders.fromWire, count);
    fields.forEach(({ component, at, bits, from }, i) => {
      const isBegun = fields.findIndex((other) => other.component === component) < i;
      kernels.streamMoveBits(this.#words[at >> 5], at & 31, rows[component], from, bits, isBegun, count);
    });
    if (holdsPairs(plane)) kernels.streamUnzip(rows.cbcr, rows.cb, rows.cr, count / 2);
  }

  write(plane: SamplePlane, rows: ComponentRows, row: Uint8Array): void {
    const { kernels, bytes } = this.#workspace;
    const { unitBytes, fields } = plane;
    const count = row.length / unitBytes;
    if (holdsPairs(plane)) kernels.streamZip(rows.cb, rows.cr, rows.cbcr, count / 2);
    fields.forEach(({ component, at, bits, from }, i) => {
      const isBegun = fields.findIndex((other) => other.at >> 5 === at >> 5) < i;
      kernels.streamMoveBits(rows[component], from, this.#words[at >> 5], at & 31, bits, isBegun, count);
    });
    if (this.#laneOrders) kernels.streamReorderLanes(this.#words[0], this.#laneOrders.toWire, count);
    kernels.streamStoreWords(this.#words[0], this.#words[1], this.#setBits, this.#bytes, unitBytes, count);
    row.set(bytes.subarray(this.#bytes, this.#bytes + row.length));
  }
}
