import { roundUp } from '../../common/size.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { PatternPlan } from '../generate/plan.js';
import type { CaptureReader } from './capture-reader.js';
import { fringesOf, type Fringes, type Wave } from './fringes.js';
import { BAND_PIXELS, type CoordinateWriter, type Measurement } from './measurement.js';
import type { DecodeSettings } from './options.js';

/** The most captures that are held at once. A wave with more steps is summed in several passes. */
const MAX_HELD_STEPS = 8;

/** `phases` holds the phase of each wave. */
function unwrapper(
  { workspace }: CaptureReader,
  fringes: Fringes,
  phases: Pointer[],
  tolerance: number,
): CoordinateWriter {
  const { rungs, low, high } = fringes;
  const ladder = workspace.put(
    Float32Array.from(rungs.flatMap((rung) => [rung.period, rung.share, ...rung.multipliers])),
  );
  const bands = workspace.allocate(4 * phases.length);
  return (target, first, count) => {
    workspace.write(bands, Uint32Array.from(phases.map((phase) => phase + 4 * first)));
    workspace.kernels.phaseUnwrap(target, bands, phases.length, 4 * count, ladder, rungs.length, low, high, tolerance);
  };
}

export async function measurePhase(
  plan: PatternPlan,
  reader: CaptureReader,
  settings: DecodeSettings,
): Promise<Measurement> {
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

  const measureWave = async ({ first: firstStep, sines, cosines }: Wave): Promise<Pointer> => {
    const phases = workspace.allocate(4 * pixels);
    const weights = workspace.put(Float32Array.from(sines.flatMap((sine, step) => [sine, cosines[step]])));
    for (let done = 0; done < steps; done += MAX_HELD_STEPS) {
      const taken = Math.min(MAX_HELD_STEPS, steps - done);
      for (let step = 0; step < taken; step++) {
        const capture = await reader.readInto(held + step * captureBytes);
        // With no white, the steps of the first wave bring every pixel near it.
        if (firstStep === 0) reader.measureRange(capture);
      }
      // From trough to crest, a wave is 4 / steps times the length of its sums. Rounding leaves flat light a little.
      const least = (Math.max(settings.minContrast, 1e-6) * reader.fullScale * steps) / 4;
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
    coordinates[fringes.direction] = unwrapper(reader, fringes, phases, settings.maxPhaseError);
  }
  return { coordinates, lit };
}
