// Whether two frames show one scene, judged from their thumbnails.
//
// The thresholds are our own. test/pipeline/steady-drives.test.js has the cases that they must tell apart.
import { clamp } from '../../common/size.js';
import { CELL_COUNT, CELLS } from './scene.js';

/** Two cells match if each channel is within this many codes, plus this share of the cell's brightness. */
const [TOLERANCE_CODES, TOLERANCE_SHARE] = [1, 0.06];
/** Motion may also change a cell by this share of its contrast with its neighbours, up to its own brightness. */
const CONTRAST_SHARE = 0.22;
/** A fade moves the median brightness by at most this many codes in a frame. */
const FADE_CODES = 32;
/** A pan is looked for up to this many cells in each direction, by halves. */
const PAN_CELLS = 2;
/** A scene goes on if this share of one frame's lit cells are found in the other. */
const KEPT_SHARE = 0.45;
/** Allowing for a pan or a fade lets unrelated pictures match by chance, so each asks for this much more. */
const [PAN_SHARE, FADE_SHARE] = [0.1, 0.25];
/** A cell no brighter than this is black. */
const BLACK_CODES = 2;
/** A frame with fewer lit cells than this is too empty to judge. */
const LEAST_LIT_CELLS = 12;

/** Codes of red, then green, then blue, each in reading order. */
type Cells = readonly number[];

/** A channel at a cell, or halfway between cells. Past the edge, the edge repeats. */
function valueAt(cells: Cells, channel: number, x: number, y: number): number {
  const [across, down] = [clamp(x, 0, CELLS.width - 1), clamp(y, 0, CELLS.height - 1)];
  const [left, right] = [channel * CELL_COUNT + Math.floor(across), channel * CELL_COUNT + Math.ceil(across)];
  const [upper, lower] = [CELLS.width * Math.floor(down), CELLS.width * Math.ceil(down)];
  return (cells[upper + left] + cells[upper + right] + cells[lower + left] + cells[lower + right]) / 4;
}

interface LitCell {
  readonly x: number;
  readonly y: number;
  readonly brightness: number;
  readonly codes: readonly number[];
  readonly tolerances: readonly number[];
}

/** Black cells are left out, since unrelated pictures share black bars and backgrounds. */
function litCells(cells: Cells): LitCell[] {
  const lit: LitCell[] = [];
  for (let cell = 0; cell < CELL_COUNT; cell++) {
    const [x, y] = [cell % CELLS.width, Math.floor(cell / CELLS.width)];
    const codes = [cells[cell], cells[cell + CELL_COUNT], cells[cell + 2 * CELL_COUNT]];
    const brightness = Math.max(...codes);
    const tolerances = codes.map((code, channel) => {
      const gap = (dx: number, dy: number): number => Math.abs(valueAt(cells, channel, x + dx, y + dy) - code);
      const contrast = Math.max(gap(-1, 0), gap(1, 0), gap(0, -1), gap(0, 1));
      return TOLERANCE_CODES + TOLERANCE_SHARE * brightness + CONTRAST_SHARE * Math.min(contrast, brightness);
    });
    if (brightness > BLACK_CODES) lit.push({ x, y, brightness, codes, tolerances });
  }
  return lit;
}

function medianBrightness(lit: readonly LitCell[]): number {
  return lit.map(({ brightness }) => brightness).sort((a, b) => a - b)[lit.length >> 1];
}

/** Whether enough of the lit cells are in `other`, once that is multiplied by `gain` and moved by up to `reach`. */
function areFoundIn(lit: readonly LitCell[], other: Cells, gain: number, reach: number): boolean {
  const needed = lit.length * (KEPT_SHARE + (reach > 0 ? PAN_SHARE : 0) + (gain !== 1 ? FADE_SHARE : 0));
  for (let dy = -reach; dy <= reach; dy += 0.5) {
    for (let dx = -reach; dx <= reach; dx += 0.5) {
      const found = lit.filter(({ x, y, codes, tolerances }) =>
        codes.every((code, i) => Math.abs(gain * valueAt(other, i, x + dx, y + dy) - code) <= tolerances[i]),
      );
      if (found.length >= needed) return true;
    }
  }
  return false;
}

/** Whether two thumbnails differ by more than a pan, a fade, or a change to a part of the picture such as a caption. */
export function isCut(before: string, after: string): boolean {
  if (before === after) return false;
  const cells = [before, after].map((text) => Array.from(atob(text), (letter) => letter.charCodeAt(0)));
  const lit = cells.map(litCells);
  if (lit.every(({ length }) => length < LEAST_LIT_CELLS)) return false;
  const [early, late] = lit.map(medianBrightness);
  const gains = Math.abs(early - late) <= FADE_CODES ? [1, early / late] : [1];
  const isKept = (reach: number) => (gain: number) =>
    areFoundIn(lit[0], cells[1], gain, reach) || areFoundIn(lit[1], cells[0], 1 / gain, reach);
  return !gains.some(isKept(0)) && !gains.some(isKept(PAN_CELLS));
}
