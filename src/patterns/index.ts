export * from '../formats/boards/index.js';
export type { CheckReport, Finding } from '../ratings/finding.js';
export { checkPacked, checkSequence, type SequenceFigures } from '../sequences/check/sequence.js';
export {
  checkThermal,
  nominalDutyCycle,
  thermalLoad,
  type ThermalLoad,
  type ThermalOptions,
} from '../ratings/thermal.js';
export { checkVideoTiming, type VideoTiming } from '../ratings/video-timing.js';
export type { Calibration } from '../pipeline/geometry/calibration.js';
export { calibrate, type CalibrateOptions, type CalibrateResult, type DecodedMap } from './calibrate/calibrate.js';
export { decodeCaptures, type Correspondence } from './decode/decode-captures.js';
export type { DecodeOptions } from './decode/options.js';
export { correspondencePicture } from './decode/picture.js';
export { PATTERN_KINDS, type PatternKind } from './generate/kinds.js';
export type { GenerateOptions } from './generate/options.js';
export { generatePatterns, type PatternSet } from './generate/pattern-set.js';
export type { PatternSetDescription } from './generate/plan.js';
export { createHologramEngine, type HologramEngine, type HologramField } from './holograms/engine.js';
export type { ComplexField, PolarField } from './holograms/fields.js';
export type { HologramDescription, HologramOptions } from './holograms/options.js';
export type { PatternInput } from '../sequences/pack/inputs.js';
export type { PackedPattern, PackedSequence, PackFormat, PackManifest } from '../sequences/manifest.js';
export type { PackOptions, PatternOptions } from '../sequences/options.js';
export { checkPatterns, packPatterns, type PackResult } from '../sequences/pack/pack.js';
export { parseSequence } from '../sequences/sequence-file.js';
export type { Sequence } from '../sequences/sequence.js';
export { unpackPatterns, type UnpackedSequence, type UnpackOptions } from '../sequences/unpack/unpack.js';
