import { DLPC350 } from '../../../devices/controllers/dlpc350.js';
import type { Board } from '../../board.js';
import type { Picture } from '../../light/mirror-sums.js';
import { formatUs } from '../../log.js';

/** Decoded images that are kept, so that a short loop is decoded once. */
const KEPT_IMAGES = 6;

interface Half {
  readonly index: number;
  readonly picture: Picture | null;
  readonly loadedAtUs: number;
  /** What the load is overwriting. */
  readonly previous: Picture | null;
}

/** The first rows of one picture over the rest of another. */
function partlyLoaded(picture: Picture, previous: Picture | null, share: number): Picture {
  const data = previous?.data.slice() ?? new Uint8Array(picture.data.length);
  const planeBytes = picture.rowBytes * picture.height;
  const loadedBytes = picture.rowBytes * Math.floor(share * picture.height);
  for (let start = 0; start < data.length; start += planeBytes) {
    data.set(picture.data.subarray(start, start + loadedBytes), start);
  }
  return { ...picture, data };
}

/** The display memory's two halves: one is shown while the next image of the list loads from flash into the other. */
export class ImageBuffer {
  /** When the first two images are in. */
  readonly readyAtUs: number;
  readonly #board: Board;
  readonly #list: readonly number[];
  readonly #decode: (index: number) => Promise<Picture | null>;
  readonly #decoded = new Map<number, Picture | null>();
  readonly #loadUs: number;
  #halves: [shown: Half, next: Half] | null = null;
  #place = 0;

  constructor(board: Board, list: readonly number[], decode: (index: number) => Promise<Picture | null>) {
    this.#board = board;
    this.#list = list;
    this.#decode = decode;
    this.#loadUs = board.wiring.imageLoadUs ?? DLPC350.limits.imageLoadUs.value;
    this.readyAtUs = board.clock.nowUs + new Set(list.slice(0, 2)).size * this.#loadUs;
  }

  /** Whether the shown half is still being loaded. */
  get isLate(): boolean {
    return this.#halves !== null && this.#board.clock.nowUs < this.#halves[0].loadedAtUs;
  }

  /** When the loads that are under way will be over. */
  get settledAtUs(): number {
    return Math.max(0, ...(this.#halves ?? []).map(({ loadedAtUs }) => loadedAtUs));
  }

  /** Moves on to the next image of the list, or at the first call to its first. */
  async swap(): Promise<void> {
    const { nowUs } = this.#board.clock;
    const isFirst = this.#halves === null;
    const shown = this.#halves?.[1] ?? (await this.#load(this.#list[0], nowUs, null));
    const freed = this.#halves?.[0];
    const index = this.#list[++this.#place % this.#list.length];
    const loadedAtUs = isFirst ? nowUs : nowUs + this.#loadUs;
    const next = freed?.index === index ? freed : await this.#load(index, loadedAtUs, freed?.picture ?? null);
    this.#halves = [shown, next];
  }

  /** What the shown half holds now. A load that is not over is reported, and leaves rows of the earlier image. */
  read(): Picture | null {
    if (!this.#halves) return null;
    const { index, picture, previous, loadedAtUs } = this.#halves[0];
    if (!picture || !this.isLate) return picture;
    const { clock, log } = this.#board;
    log.violation(
      'IMAGE_NOT_LOADED',
      `Flash image ${index} was shown before it had loaded, so patterns bleed into each other. The buffer holds two ` +
        `images, and each must be shown for the ${formatUs(this.#loadUs)} that the next takes to load.`,
    );
    return partlyLoaded(picture, previous, 1 - (loadedAtUs - clock.nowUs) / this.#loadUs);
  }

  async #load(index: number, loadedAtUs: number, previous: Picture | null): Promise<Half> {
    const decoded = this.#decoded;
    const picture = decoded.has(index) ? (decoded.get(index) ?? null) : await this.#decode(index);
    decoded.set(index, picture);
    if (decoded.size > KEPT_IMAGES) decoded.delete([...decoded.keys()][0]);
    return { index, picture, loadedAtUs, previous };
  }
}
