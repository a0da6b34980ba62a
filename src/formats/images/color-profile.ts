// The ICC profiles of displays, cameras and editors are a curve for each channel and a matrix. Applying those here, in
// floats, keeps 16 bits exact: sharp goes by way of Display P3, which moves even the colours of an sRGB picture.
import { latin1, viewOf } from '../../common/bytes.js';
import { frameBytes, type Frame } from '../../pipeline/frame.js';
import { pixelLayout, type PackedLayout } from '../../pipeline/pixel-formats.js';
import { withFileKernels } from '../../wasm/file-kernels.js';

/** From a code to light, both 0 to 1. */
type Curve = (code: number) => number;

export interface ColorProfile {
  /** One for grey, three for colour. */
  readonly curves: readonly Curve[];
  /** Row by row, from the profile's light to sRGB's. */
  readonly matrix: readonly number[];
  readonly isSrgb: boolean;
}

export const UNUSED_PROFILE_NOTICE =
  'Its colour profile is not applied, so the values are taken as stored. Set `degamma` to suit, or convert it to sRGB.';

const TAG_LIST_AT = 128;
const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1];
/** From XYZ under D50, as profiles give their primaries, to the light of sRGB. */
const XYZ_TO_SRGB = [
  [3.1341, -1.6174, -0.4906],
  [-0.9788, 1.9163, 0.0334],
  [0.072, -0.229, 1.4054],
];
/** The many sRGB profiles differ by this much, in their matrices and in the codes that their curves stand for. */
const SRGB_TOLERANCE = 0.003;
const PARAMETER_COUNTS = [1, 3, 4, 5, 7];
const ROOT_STEPS = 4096;
const PART_PIXELS = 2 ** 20;

function srgbCode(light: number): number {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}

function fixedNumbers(tag: Uint8Array, at: number, length: number): number[] {
  return Array.from({ length }, (_, i) => viewOf(tag).getInt32(at + i * 4) / 65536);
}

function curveOf(tag: Uint8Array): Curve {
  const view = viewOf(tag);
  if (latin1(tag, 0, 4) === 'curv') {
    const length = view.getUint32(8);
    const entries = Array.from({ length: Math.min(length, 65536) }, (_, i) => view.getUint16(12 + i * 2));
    if (length < 2) return (code) => code ** (length === 0 ? 1 : entries[0] / 256);
    return (code) => {
      const place = code * (entries.length - 1);
      const low = entries[Math.floor(place)];
      return (low + (entries[Math.ceil(place)] - low) * (place % 1)) / 65535;
    };
  }
  const form = view.getUint16(8);
  if (latin1(tag, 0, 4) !== 'para' || form > 4) throw new RangeError('Unknown curve');
  // The letters are those of the ICC's specification.
  const [g, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = fixedNumbers(tag, 12, PARAMETER_COUNTS[form]);
  const power: Curve = (code) => Math.max(a * code + b, 0) ** g;
  return form < 3 ? (code) => power(code) + c : (code) => (code >= d ? power(code) + e : c * code + f);
}

function readProfile(bytes: Uint8Array, channels: number): ColorProfile | undefined {
  const view = viewOf(bytes);
  const tags = new Map<string, Uint8Array>();
  for (let i = 0, at = TAG_LIST_AT + 4; i < view.getUint32(TAG_LIST_AT); i++, at += 12) {
    tags.set(latin1(bytes, at, at + 4), bytes.subarray(view.getUint32(at + 4)).subarray(0, view.getUint32(at + 8)));
  }
  const letters = { 'GRAYXYZ ': ['k'], 'RGB XYZ ': ['r', 'g', 'b'] }[latin1(bytes, 16, 24)];
  // Where a profile has tables as well, they are what counts.
  if (!letters || letters.length > channels || tags.has('A2B0')) return undefined;
  const tag = (name: string): Uint8Array => tags.get(name) ?? new Uint8Array(0);
  const curves = letters.map((letter) => curveOf(tag(`${letter}TRC`)));
  const primaries = letters.length === 3 && letters.map((letter) => fixedNumbers(tag(`${letter}XYZ`), 8, 3));
  const exact = !primaries
    ? IDENTITY
    : XYZ_TO_SRGB.flatMap((row) => {
        const shares = primaries.map(([x, y, z]) => row[0] * x + row[1] * y + row[2] * z);
        // Rounding in the profile must not tint white.
        return shares.map((share) => share / (shares[0] + shares[1] + shares[2]));
      });
  const isNear = (value: number, wanted: number): boolean => Math.abs(value - wanted) < SRGB_TOLERANCE;
  const matrix = exact.every((value, i) => isNear(value, IDENTITY[i])) ? IDENTITY : exact;
  const codes = Array.from({ length: 33 }, (_, i) => i / 32);
  const hasSrgbCurves = curves.every((curve) => codes.every((code) => isNear(srgbCode(curve(code)), code)));
  if (!matrix.every(Number.isFinite)) return undefined;
  return { curves, matrix, isSrgb: hasSrgbCurves && matrix === IDENTITY };
}

/** Undefined for a profile of another kind, a damaged one, or one of colour for a picture of one channel. */
export function parseColorProfile(bytes: Uint8Array, channels: number): ColorProfile | undefined {
  try {
    return readProfile(bytes, channels);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Converts a decoded frame to sRGB, in place. */
export async function applyColorProfile(frame: Frame, profile: ColorProfile): Promise<Frame> {
  if (profile.isSrgb) return frame;
  const { samples, sampleBytes } = pixelLayout(frame.format) as PackedLayout;
  const channels = samples < 3 ? 1 : 3;
  const levels = 256 ** sampleBytes;
  const lights = new Float32Array(channels * levels).map((_, i) => {
    const curve = profile.curves[Math.floor(i / levels)] ?? profile.curves[0];
    return Math.min(curve((i % levels) / (levels - 1)) || 0, 1);
  });
  const codes = new Float32Array(ROOT_STEPS + 2).map((_, i) => srgbCode((i / ROOT_STEPS) ** 2) * (levels - 1));
  const pixelBytes = samples * sampleBytes;
  const bytes = frameBytes(frame);
  for (let at = 0; at < bytes.length; at += PART_PIXELS * pixelBytes) {
    const part = bytes.subarray(at, at + PART_PIXELS * pixelBytes);
    await withFileKernels((workspace) => {
      const tables = [part, lights, Float32Array.from(profile.matrix), codes];
      const [pixels, curves, matrix, encoding] = tables.map((table) => workspace.put(table));
      const count = part.length / pixelBytes;
      workspace.kernels.applyFileProfile(pixels, count, pixelBytes, sampleBytes, channels, curves, matrix, encoding);
      part.set(workspace.bytes.subarray(pixels, pixels + part.length));
    });
  }
  return frame;
}
