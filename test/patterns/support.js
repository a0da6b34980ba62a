import { mirrorToPosition } from '../../src/index.ts';
import { generatePatterns } from '../../src/patterns/index.ts';

/** The level of every mirror in one channel, read from the planes bit by bit. */
export function levelsOf({ width, height, rowBytes, planes }, channel = 'mono') {
  const levels = new Uint8Array(width * height);
  for (const { data, bit } of planes.filter((plane) => plane.channel === channel)) {
    for (let y = 0, i = 0; y < height; y++) {
      for (let x = 0; x < width; x++) levels[i++] |= ((data[y * rowBytes + (x >> 3)] >> (7 - (x & 7))) & 1) << bit;
    }
  }
  return levels;
}

export async function allLevels(kind, options) {
  return Array.from(await generatePatterns(kind, options), (planes) => levelsOf(planes));
}

/** `value(column, row)` for every mirror or pixel. */
export function mapPixels({ width, height }, value, Type = Uint8Array) {
  const values = new Type(width * height);
  for (let i = 0; i < values.length; i++) values[i] = value(i % width, Math.floor(i / width));
  return values;
}

/** Much faster than `toEqual` on large arrays. -1 if they are the same. */
export function firstDifference(actual, expected) {
  return actual.length === expected.length ? actual.findIndex((value, i) => !Object.is(value, expected[i])) : 0;
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** What a perfect camera with a pixel per mirror sees. */
export function perfectCaptures(set) {
  return Promise.all(Array.from({ length: set.length }, (_, index) => set.picture(index)));
}

export const mirrorAt = ({ width }, index) => ({ column: index % width, row: Math.floor(index / width) });
export const litMirrors = (device, levels) =>
  [...levels.keys()].filter((i) => levels[i]).map((i) => mirrorAt(device, i));

/** Whether two mirrors share an edge. */
export function areJoined(device, a, b, diamondShift) {
  const [p, q] = [a, b].map((mirror) => mirrorToPosition(device, mirror, diamondShift));
  return Math.abs(Math.hypot(p.x - q.x, p.y - q.y) - 1) < 1e-9;
}
