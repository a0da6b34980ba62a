// Uploads the packed sequence to the modelled chipset, and plays it once in front of a camera.
import type { Size } from '../../common/size.js';
import type { UploadProgress } from '../../drivers/progress.js';
import type { Violation } from '../../model/log.js';
import { createModelledProjector } from '../../model/projector.js';
import { checkPlayable, flashOf, wiringOf } from '../../model/session/play-sequence.js';
import { runSession } from '../../model/session/session.js';
import type { PackedSequence } from '../../sequences/manifest.js';
import { toImageData } from './pictures.js';

export interface Light {
  readonly bitmap: ImageBitmap;
  readonly durationUs: number;
}

export interface ModelRun {
  /** The first exposures. */
  readonly lights: readonly Light[];
  readonly exposureCount: number;
  readonly violations: readonly Violation[];
  readonly warnings: readonly Violation[];
}

/** What the worker tells the page on the way. */
export type ModelProgress = UploadProgress | { readonly stage: 'play'; readonly done: number; readonly total: number };

const LIGHT_BOX: Size = { width: 640, height: 480 };
/** About 100 MB of pictures. */
const MAX_LIGHTS = 96;

export async function playOnModel(packed: PackedSequence): Promise<ModelRun> {
  const { manifest } = packed;
  checkPlayable(manifest);
  const board = { ...wiringOf(manifest), device: manifest.device, flash: await flashOf(packed) };
  const projector = await createModelledProjector(board);
  const lights: Light[] = [];
  let exposureCount = 0;
  await runSession(projector, {
    packed,
    timing: {},
    async onCapture(capture) {
      postMessage({ stage: 'play', done: ++exposureCount, total: manifest.patterns.length } satisfies ModelProgress);
      if (lights.length === MAX_LIGHTS) return;
      const picture = await capture.toScreen({ size: LIGHT_BOX, gaps: false, pixelFormat: 'rgba' });
      const bitmap = await createImageBitmap(toImageData(picture.data, picture));
      lights.push({ bitmap, durationUs: capture.durationUs });
    },
  });
  return { lights, exposureCount, violations: projector.violations, warnings: projector.warnings };
}
