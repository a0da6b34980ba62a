import { describeValue, invalidOption, type CheckedOptions } from '../../common/option-table.js';
import { clamp, formatSize } from '../../common/size.js';
import { axisLength } from '../generate/lattice.js';
import type { MODE_OPTIONS } from './options.js';
import { allocateField, elementBytes, type PlacedField, type Surface } from './surface.js';

const MAX_INDEX = 50;
/** Every mode is zero this many waists from its axis. Stopping there keeps its polynomial finite. */
const FARTHEST = 64;

/** A Laguerre-Gauss mode has no nodes across or down, and a Hermite-Gauss mode has no rings or charge. */
interface Mode {
  readonly rings: number;
  readonly charge: number;
  readonly nodes: readonly [across: number, down: number];
}

/** Where modes are drawn, in mirror pitches from the first mirror. */
export interface Beam {
  readonly waist: number;
  readonly x: number;
  readonly y: number;
}

/** Whether the text is meant as a mode's name, valid or not. */
export function isModeName(text: string): boolean {
  return /^(?:[lh]g:|gaussian$)/i.test(text);
}

function parseMode(name: string): Mode {
  const [, family, ...indexes] = /^([lh])g:(\d+),([+-]?\d+)$/i.exec(name.replace(/^gaussian$/i, 'lg:0,0')) ?? [];
  const [first, second] = indexes.map(Number);
  if (Math.max(first, Math.abs(second)) <= MAX_INDEX) {
    if (family?.toLowerCase() === 'l') return { rings: first, charge: second, nodes: [0, 0] };
    if (second >= 0) return { rings: 0, charge: 0, nodes: [first, second] };
  }
  throw invalidOption(
    `${describeValue(name)} is not a mode. Write gaussian, lg:P,L (Laguerre-Gauss, such as lg:0,-2) or hg:M,N ` +
      `(Hermite-Gauss, such as hg:2,1), with whole numbers up to ${MAX_INDEX}.`,
  );
}

export function beamOf(surface: Omit<Surface, 'workspace'>, given: CheckedOptions<typeof MODE_OPTIONS>): Beam {
  const { width, height, lattice } = surface;
  const [column, row] = given.center ?? [(width - 1) / 2, (height - 1) / 2];
  if (column > width - 1 || row > height - 1) {
    throw invalidOption(`\`center\` ${column},${row} is off the array of ${formatSize(surface)} mirrors.`);
  }
  const { x, y } = lattice;
  // A diamond's column zigzags, so it is taken midway between its even and its odd rows.
  const place = column * x.placeStep + (x.firstPlace(0) + x.firstPlace(1)) / 2;
  return { waist: given.waist ?? Math.min(axisLength(x), axisLength(y)) / 6, x: place * x.unit, y: row * y.unit };
}

/** The Hermite polynomial times exp(-t^2 / 2), scaled to stay below 1. */
function hermiteFunction(degree: number, t: number): number {
  let before = 0;
  let value = Math.exp((-t * t) / 2);
  for (let k = 0; k < degree; k++)
    [before, value] = [value, (Math.SQRT2 * t * value - Math.sqrt(k) * before) / Math.sqrt(k + 1)];
  return value;
}

function isCutOff({ lattice }: Surface, beam: Beam, { rings, charge, nodes }: Mode): boolean {
  return (['x', 'y'] as const).some((name, i) => {
    const { places, unit, margin } = lattice[name];
    const room = Math.min(beam[name], (places - 1) * unit - beam[name]) + margin;
    return beam.waist * Math.sqrt(2 * rings + Math.abs(charge) + 1 + nodes[i]) > room;
  });
}

/** Draws a named mode at its waist. Its phase rises by `charge` turns from the x axis towards the y axis. */
export function placeMode(surface: Surface, beam: Beam, name: string, notices: string[]): PlacedField {
  const { workspace, width, height, lattice } = surface;
  const mode = parseMode(name);
  const { rings, charge, nodes } = mode;
  if (isCutOff(surface, beam, mode)) notices.push(`The array's edge cuts off ${name}. Give a smaller \`waist\`.`);
  const scaled = (axis: 'x' | 'y', place: number): number =>
    Math.SQRT2 * clamp((place * lattice[axis].unit - beam[axis]) / beam.waist, -FARTHEST, FARTHEST);
  const columnsByParity = [0, 1].map((row) => {
    const first = lattice.x.firstPlace(row);
    const xs = Float64Array.from({ length: width }, (_, column) => scaled('x', first + column * lattice.x.placeStep));
    return { xs: workspace.put(xs), gains: workspace.put(xs.map((x) => hermiteFunction(nodes[0], x))) };
  });
  const field = allocateField(workspace, width * height, true);
  for (let row = 0; row < height; row++) {
    const { xs, gains } = columnsByParity[row & 1];
    const y = scaled('y', row);
    const target = field.at + row * width * elementBytes(true);
    const gain = hermiteFunction(nodes[1], y);
    workspace.kernels.fieldFromMode(target, width, xs, gains, charge < 0 ? -y : y, gain, rings, Math.abs(charge));
  }
  return field;
}
