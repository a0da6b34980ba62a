// Corrects uneven light: a mirror's duty is min(1, level * wanted / intensity), or for coherent light its root.
import { inFile, MicromirrorError } from '../../common/errors.js';
import { invalidOption } from '../../common/option-table.js';
import { formatSize, type Size } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { rowShift } from '../../devices/mirror-grid.js';
import { cameraWindow } from '../geometry/aim-options.js';
import { checkPictureSize } from '../geometry/aim.js';
import { cameraPoint, type Calibration } from '../geometry/calibration.js';
import type { ResolvedOptions } from '../options.js';
import type { Plan, StageJob } from '../plan.js';
import { computedRows, LIGHT_WHITE, lineBytesOf, type Rows } from '../rows.js';
import type { Illumination } from './illumination.js';

/** A default level below this would give a picture too dark to be what was meant. */
const LEAST_DEFAULT_LEVEL = 0.1;

interface MirrorLight {
  /** For each mirror, in reading order. */
  readonly intensities: ArrayLike<number>;
  /** The intensity that white is to have, in the same unit. */
  readonly white: number;
}

export function evensLight({ illumination, coherent }: ResolvedOptions): boolean {
  return illumination !== null || coherent;
}

/** Each mirror takes the nearest pixel of a camera's picture, and has no light outside it. */
function seenByCamera(options: ResolvedOptions, picture: Size, data: ArrayLike<number>): Float32Array {
  try {
    checkPictureSize(options, picture);
  } catch (error) {
    throw inFile('`illumination`', error);
  }
  const { width, height, grid } = getDevice(options.device);
  const window = cameraWindow(options);
  const binning = options.cameraBinning ?? 1;
  const intensities = new Float32Array(width * height);
  for (let row = 0; row < height; row++) {
    const shift = grid === 'diamond' ? rowShift(row, options.diamondShift) / 2 : 0;
    for (let column = 0; column < width; column++) {
      const [u, v] = cameraPoint(options.calibration as Calibration, column + shift, row);
      const x = Math.floor((u - window.x + 0.5) / binning);
      const y = Math.floor((v - window.y + 0.5) / binning);
      if (x >= 0 && y >= 0 && x < picture.width && y < picture.height)
        intensities[row * width + column] = data[y * picture.width + x];
    }
  }
  return intensities;
}

function intensitiesOnMirrors(options: ResolvedOptions, map: Illumination): ArrayLike<number> {
  if (!map.data) throw invalidOption('A manifest does not hold the values of its `illumination`. Give the map again.');
  if (options.calibration) return seenByCamera(options, map, map.data);
  const device = getDevice(options.device);
  if (formatSize(map) === formatSize(device)) return map.data;
  throw new MicromirrorError(
    'SIZE_MISMATCH',
    `The illumination is ${formatSize(map)}, but ${device.id} has ${formatSize(device)} mirrors. ` +
      "Give a value for each mirror, or the camera's `calibration`.",
  );
}

/** Undefined without a map. Throws for one that cannot be used. */
export function mirrorLightOf(options: ResolvedOptions): MirrorLight | undefined {
  const { illumination, illuminationLevel } = options;
  if (!illumination) {
    if (illuminationLevel === null) return undefined;
    throw invalidOption("`illuminationLevel` is a share of the measured light's peak. Give `illumination` too.");
  }
  const intensities = intensitiesOnMirrors(options, illumination);
  let peak = 0;
  let dimmest = Infinity;
  for (let i = 0; i < intensities.length; i++) {
    peak = Math.max(peak, intensities[i]);
    if (intensities[i] > 0) dimmest = Math.min(dimmest, intensities[i]);
  }
  if (peak === 0) {
    throw new MicromirrorError(
      'INVALID_FRAME',
      'The illumination is dark on every mirror. Measure it with all mirrors on.',
    );
  }
  if (illuminationLevel === null && dimmest < LEAST_DEFAULT_LEVEL * peak) {
    throw invalidOption(
      `The dimmest lit mirror gets ${Number((dimmest / peak).toPrecision(2))} of the illumination's peak, too little ` +
        'to bring the rest down to. Give an `illuminationLevel`, such as 0.3.',
    );
  }
  return { intensities, white: illuminationLevel === null ? dimmest : illuminationLevel * peak };
}

/** From linear light to levels with eight fraction bits, of which `white` is the top. Sets the job's `clippedMirrors`. */
export function evened(plan: Plan, pictures: Rows[], white: number): Rows[] {
  const { options, workspace, kernels } = plan;
  const { width, height, channels, lineSamples } = pictures[0];
  const measured = mirrorLightOf(options);
  const table = new Float32Array(lineSamples * height).fill(Infinity);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      // Taking a dark frame from a measurement leaves some values below zero.
      const share = measured ? Math.max(measured.intensities[y * width + x], 0) / measured.white : 1;
      table[y * lineSamples + x] = share * LIGHT_WHITE;
    }
  }
  const intensities = workspace.put(table);

  // A row may be read twice, so each keeps its own count.
  const counts = new Int32Array(pictures.length * height);
  let total = 0;
  let job: StageJob;
  plan.onStart((started) => {
    job = started;
    total = 0;
    counts.fill(0);
  });
  return pictures.map((light, subframe) =>
    computedRows(plan, light, (y, target) => {
      const row = intensities + 4 * y * lineSamples;
      const count = kernels.evenLightRow(
        light.read(y),
        row,
        target,
        width,
        lineBytesOf(light),
        channels,
        white,
        options.coherent,
      );
      total += count - counts[subframe * height + y];
      counts[subframe * height + y] = count;
      if (measured) job.clippedMirrors = total;
    }),
  );
}

/** What to tell the user of the frame in which most mirrors fall short. */
export function clippedNotice(share: number, frameCount = 1): string {
  const where = frameCount > 1 ? ', in the worst frame' : '';
  return `${Number((100 * share).toPrecision(3))}% of the mirrors cannot reach the level asked for${where}. Lower \`illuminationLevel\`, or keep the picture where the light is bright.`;
}
