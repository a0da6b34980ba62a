import { roundUp } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { PatternPlan } from '../generate/plan.js';
import type { CaptureReader } from './capture-reader.js';
import { fringesOf, type Fringes, type Wave } from './fringes.js';
import { BAND_PIXELS, type Measurement } from './measurement.js';
import type { DecodeSettings } from './options.js';

/** The most captures that are held at once. A wave with more steps is summed in several passes. */
const MAX_HELD_STEPS = 8;

/** Gives a function that unwraps the phases of `count` pixels. It takes the address of those of each wave. */
function unwrapper(
  { workspace }: CaptureReader,
  { waves, rungs, low, high }: Fringes,
  { maxPhaseError }: DecodeSettings,
): (target: Pointer, phases: Pointer[], count: number) => void {
  const ladder = workspace.put(
    Float32Array.from(rungs.flatMap((rung) => [rung.period, rung.share, ...rung.multipliers])),
  );
  const list = workspace.allocate(4 * waves.length);
  return (target, phases, count) => {
    workspace.write(list, Uint32Array.from(phases));
    workspace.kernels.phaseUnwrap(
      target,
      list,
      waves.length,
      4 * count,
      ladder,
      rungs.length,
      low,
      high,
      maxPhaseError,
    );
  };
}

function putWeights({ workspace }: CaptureReader, { sines, cosines }: Wave): Pointer {
  return workspace.put(Float32Array.from(sines.flatMap((sine, step) => [sine, cosines[step]])));
}

/** From trough to crest, a wave is 4 / steps times the length of its sums. Rounding leaves flat light a little. */
function leastLength(reader: CaptureReader, { minContrast }: DecodeSettings, steps: number): number {
  return (Math.max(minContrast, 1e-6) * reader.fullScale * steps) / 4;
}

/** For captures that come one at a time. The phases of the whole picture are kept for each wave. */
async function measureInTurn(plan: PatternPlan, reader: CaptureReader, settings: DecodeSettings): Promise<Measurement> {
  const { steps = 0, references } = plan.given;
  const { workspace, pixels, sampleBytes } = reader;
  const { kernels } = workspace;
  // The gap between captures takes what a row's last vector writes past its end.
  const captureBytes = roundUp(pixels * sampleBytes, 64) + 64;
  const held = workspace.allocate(Math.min(steps, MAX_HELD_STEPS) * captureBytes);
  const isOnePass = steps <= MAX_HELD_STEPS;
  const cosineSums = workspace.allocate(4 * (isOnePass ? BAND_PIXELS : pixels));
  const lit = workspace.allocate(pixels);
  workspace.bytes.fill(255, lit, lit + pixels);

  const measureWave = async (wave: Wave): Promise<Pointer> => {
    const phases = workspace.allocate(4 * pixels);
    const weights = putWeights(reader, wave);
    for (let done = 0; done < steps; done += MAX_HELD_STEPS) {
      const taken = Math.min(MAX_HELD_STEPS, steps - done);
      for (let step = 0; step < taken; step++) {
        const capture = await reader.readInto(held + step * captureBytes);
        // With no white, the steps of the first wave bring every pixel near it.
        if (wave.first === 0) reader.measureRange(capture);
      }
      const least = leastLength(reader, settings, steps);
      for (let first = 0; first < pixels; first += BAND_PIXELS) {
        const count = Math.min(BAND_PIXELS, pixels - first);
        const sums = [phases + 4 * first, cosineSums + (isOnePass ? 0 : 4 * first)] as const;
        const captures = [held + first * sampleBytes, captureBytes, sampleBytes, count] as const;
        kernels.phaseAddSteps(...sums, ...captures, weights + 8 * done, taken, done === 0);
        if (done + taken === steps) kernels.phaseFinishWave(...sums, lit + first, count, least);
      }
    }
    return phases;
  };

  // The fringes give their own contrast, so the references only tell the camera's range.
  if (references) {
    reader.measureRange(await reader.readInto(held));
    await reader.readInto(held + captureBytes);
  }
  const coordinates: Measurement['coordinates'] = {};
  for (const fringes of fringesOf(plan)) {
    const phases: Pointer[] = [];
    for (const wave of fringes.waves) phases.push(await measureWave(wave));
    const unwrap = unwrapper(reader, fringes, settings);
    coordinates[fringes.direction] = (target, first, count) => {
      const bands = phases.map((phase) => phase + 4 * first);
      unwrap(target, bands, count);
    };
  }
  return { coordinates, startBand: (first) => lit + first };
}

/** For captures that stay in memory. A band goes through all its waves while it is in cache. */
async function measureInBands(
  plan: PatternPlan,
  reader: CaptureReader,
  settings: DecodeSettings,
): Promise<Measurement> {
  const { steps = 0, references } = plan.given;
  const { workspace, sampleBytes, bandBytes } = reader;
  const { phaseAddSteps, phaseFinishWave } = workspace.kernels;
  const bands = workspace.allocate(steps * bandBytes);
  const [cosineSums, lit] = [workspace.allocate(4 * BAND_PIXELS), workspace.allocate(BAND_PIXELS)];
  if (references) reader.measureLentRange((await reader.lend(2))[0]);

  const coordinates: Measurement['coordinates'] = {};
  for (const fringes of fringesOf(plan)) {
    const waves: { captures: Uint8Array[]; weights: Pointer }[] = [];
    for (const wave of fringes.waves) {
      const captures = await reader.lend(steps);
      if (wave.first === 0) for (const capture of captures) reader.measureLentRange(capture);
      waves.push({ captures, weights: putWeights(reader, wave) });
    }
    const phases = waves.map(() => workspace.allocate(4 * BAND_PIXELS));
    const unwrap = unwrapper(reader, fringes, settings);
    coordinates[fringes.direction] = (target, first, count) => {
      waves.forEach(({ captures, weights }, i) => {
        reader.copyBands(captures, first, count, bands);
        phaseAddSteps(phases[i], cosineSums, bands, bandBytes, sampleBytes, count, weights, steps, true);
        phaseFinishWave(phases[i], cosineSums, lit, count, leastLength(reader, settings, steps));
      });
      unwrap(target, phases, count);
    };
  }
  const startBand = (_first: number, count: number): Pointer => {
    workspace.bytes.fill(255, lit, lit + count);
    return lit;
  };
  return { coordinates, startBand };
}

export function measurePhase(plan: PatternPlan, reader: CaptureReader, settings: DecodeSettings): Promise<Measurement> {
  return (reader.canLend ? measureInBands : measureInTurn)(plan, reader, settings);
}
