// Gray and binary codes. A bit is read against its inverse, or else against the level half way between the references.
import { clamp, roundUp } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import { codeBits } from '../generate/codes.js';
import type { PatternPlan } from '../generate/plan.js';
import { AXIS_OF, directionsOf, type Direction } from '../generate/recipe.js';
import type { CaptureReader } from './capture-reader.js';
import { BAND_PIXELS, type CoordinateWriter, type Measurement } from './measurement.js';
import type { DecodeSettings } from './options.js';

/** A code is held in two bytes. */
const MOST_BITS = 16;

/** The codes of one direction, as they grow. */
interface Codes {
  readonly bits: number;
  /** Adds `bitCount` bits from bit `top` down. The captures of each lie `step` after those of the one before. */
  add(top: number, bitCount: number, light: Pointer, against: Pointer, step: number, count: number): void;
  readonly finish: CoordinateWriter;
}

function codesOf(
  { description, lattice, given }: PatternPlan,
  reader: CaptureReader,
  { minBitContrast, keepEdges }: DecodeSettings,
  direction: Direction,
  pixels: number,
): Codes {
  const { cell = 1, inverse } = given;
  const { workspace, sampleBytes } = reader;
  const { codeAddBits, codeFinish } = workspace.kernels;
  const bits = codeBits(lattice, direction, cell);
  const { places } = lattice[AXIS_OF[direction]];
  const isGray = description.kind === 'gray-code';
  const [low, high] = [0, 1].map(() => workspace.allocate(2 * roundUp(pixels, 32)));
  return {
    bits,
    add(top, bitCount, light, against, step, count) {
      const least = Math.ceil((inverse ? minBitContrast : minBitContrast / 2) * reader.fullScale);
      const againstStep = inverse ? step : 0;
      const addTo = (blocks: Pointer, from: number, to: number): void => {
        const captures = [light + from * step, step, against + from * againstStep, againstStep] as const;
        codeAddBits(blocks, ...captures, (top + 1 - to) & 7, to - from, count, least, keepEdges, sampleBytes);
      };
      const highCount = clamp(top - 7, 0, bitCount);
      if (highCount > 0) addTo(high, 0, highCount);
      if (highCount < bitCount) addTo(low, highCount, bitCount);
    },
    finish: (target, first, count) =>
      codeFinish(target, low + 2 * first, high + 2 * first, count, bits, isGray, keepEdges, cell, places),
  };
}

function leastContrast(reader: CaptureReader, { minContrast }: DecodeSettings): number {
  return Math.max(Math.ceil(minContrast * reader.fullScale), 1);
}

/** For captures that come one at a time. Each adds its bit to the codes of the whole picture. */
async function measureInTurn(plan: PatternPlan, reader: CaptureReader, settings: DecodeSettings): Promise<Measurement> {
  const { inverse, references } = plan.given;
  const { workspace, pixels, sampleBytes } = reader;
  const { kernels } = workspace;
  const [light, against] = [reader.allocateCapture(), reader.allocateCapture()];
  const lit = workspace.allocateZeroed(pixels);
  const markLit = (bright: Pointer, dark: Pointer): void =>
    kernels.codeMarkLit(lit, bright, dark, pixels, leastContrast(reader, settings), sampleBytes);

  if (references) {
    const [white, black] = [await reader.readInto(against), await reader.readInto(light)];
    reader.measureRange(white);
    markLit(white, black);
    if (!inverse) kernels.codeMidLevel(white, black, pixels, sampleBytes);
  }

  const coordinates: Measurement['coordinates'] = {};
  for (const direction of directionsOf(plan.given)) {
    const codes = codesOf(plan, reader, settings, direction, pixels);
    for (let bit = codes.bits - 1; bit >= 0; bit--) {
      await reader.readInto(light);
      if (inverse) await reader.readInto(against);
      if (!references) {
        // Between them, the first pattern and its inverse light all that white would.
        if (reader.names.length === 2) [light, against].forEach((capture) => reader.measureRange(capture));
        markLit(light, against);
        markLit(against, light);
      }
      codes.add(bit, 1, light, against, pixels * sampleBytes, pixels);
    }
    coordinates[direction] = codes.finish;
  }
  return { coordinates, startBand: (first) => lit + first };
}

/** For captures that stay in memory, with references. A band goes through all its bits while it is in cache. */
async function measureInBands(
  plan: PatternPlan,
  reader: CaptureReader,
  settings: DecodeSettings,
): Promise<Measurement> {
  const { inverse } = plan.given;
  const { workspace, sampleBytes } = reader;
  const { kernels } = workspace;
  const references = await reader.lend(2);
  reader.measureLentRange(references[0]);
  const [white, lit] = [workspace.allocate(2 * reader.bandBytes), workspace.allocate(BAND_PIXELS)];
  const black = white + reader.bandBytes;

  const coordinates: Measurement['coordinates'] = {};
  const capturesPerBit = inverse ? 2 : 1;
  const step = capturesPerBit * reader.bandBytes;
  const bands = workspace.allocate(MOST_BITS * step);
  for (const direction of directionsOf(plan.given)) {
    const codes = codesOf(plan, reader, settings, direction, BAND_PIXELS);
    const captures = await reader.lend(capturesPerBit * codes.bits);
    coordinates[direction] = (target, first, count) => {
      reader.copyBands(captures, first, count, bands);
      codes.add(codes.bits - 1, codes.bits, bands, inverse ? bands + reader.bandBytes : white, step, count);
      codes.finish(target, 0, count);
    };
  }
  const startBand = (first: number, count: number): Pointer => {
    reader.copyBands(references, first, count, white);
    workspace.bytes.fill(0, lit, lit + count);
    kernels.codeMarkLit(lit, white, black, count, leastContrast(reader, settings), sampleBytes);
    if (!inverse) kernels.codeMidLevel(white, black, count, sampleBytes);
    return lit;
  };
  return { coordinates, startBand };
}

export function measureCodes(plan: PatternPlan, reader: CaptureReader, settings: DecodeSettings): Promise<Measurement> {
  return (plan.given.references && reader.canLend ? measureInBands : measureInTurn)(plan, reader, settings);
}
