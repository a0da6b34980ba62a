import type { Pointer } from '../../wasm/workspace.js';
import type { Plan } from '../plan.js';
import { computedRows, DEEP_WHITE, lineBytesOf, type Rows } from '../rows.js';
import type { Curve } from './curves.js';

/** The light of every code, with `white` for full light. */
export function lightTable(curve: Curve, sampleBytes: number, white: number): Uint16Array {
  const topCode = sampleBytes === 1 ? 255 : DEEP_WHITE;
  const table = new Uint16Array(topCode + 1);
  // Light just short of half a level must not be rounded up to it here, or it would be rounded up again later.
  for (let code = 0; code <= topCode; code++) {
    const light = curve(code / topCode) * white;
    table[code] = Math.round(light) % 256 === 128 ? Math.floor(light) : Math.round(light);
  }
  return table;
}

/** A table in WASM memory, in the form that its look-up kernel takes. */
export interface LookUp {
  readonly entries: Pointer;
  /** Fills it from a u16 for each code. */
  load(table: Pointer): void;
}

export function createLookUp({ workspace, kernels }: Plan, sampleBytes: number): LookUp {
  const entries = workspace.allocate(65536 * (sampleBytes === 2 ? 2 : 4));
  const copy = (table: Pointer): void => void workspace.bytes.copyWithin(entries, table, table + 2 * (DEEP_WHITE + 1));
  return { entries, load: sampleBytes === 2 ? copy : (table) => kernels.buildPairTable(table, entries) };
}

/** Takes one look-up for all channels, or one for each. */
export function lookedUp(plan: Plan, codes: Rows, lookUps: readonly LookUp[]): Rows {
  const kernel = codes.sampleBytes === 2 ? plan.kernels.lookUpDeep : plan.kernels.lookUpBytes;
  const { width, channels, lineSamples } = codes;
  const lineBytes = lineBytesOf(codes);
  return computedRows(plan, { ...codes, sampleBytes: 2 }, (y, target) => {
    const row = codes.read(y);
    for (let channel = 0; channel < channels; channel++) {
      const { entries } = lookUps[channel % lookUps.length];
      kernel(row + channel * lineBytes, entries, target + 2 * channel * lineSamples, width);
    }
  });
}

/** Grey as three equal lines, so that each can go through its own curve. */
export function asThreeLines(plan: Plan, codes: Rows): Rows {
  if (codes.channels === 3) return codes;
  const [lineBytes, byteCount] = [lineBytesOf(codes), codes.width * codes.sampleBytes];
  return computedRows(plan, { ...codes, channels: 3 }, (y, target) => {
    const line = codes.read(y);
    for (let i = 0; i < 3; i++) plan.workspace.bytes.copyWithin(target + i * lineBytes, line, line + byteCount);
  });
}

/** A look-up that never changes. */
export function fixedLookUp(plan: Plan, sampleBytes: number, table: Uint16Array): LookUp {
  const lookUp = createLookUp(plan, sampleBytes);
  lookUp.load(plan.workspace.put(table));
  return lookUp;
}
