// With `caic: 'brightness'` a frame's three drives are those of `power` over one divisor, so the picture's light goes
// as one over that divisor. Their mean is the least divisor within the power budget. Steadying only ever raises it.
import type { FrameReport } from '../planes.js';
import { isCut } from './cuts.js';
import { dividedDrive, leastDivisor } from './scene.js';

/** The most that the light may change from one frame to the next. */
const STEP = 1.018;
/** Without look-ahead, the light stays down for this many frames, so that a blinking caption dims it only once. */
const HELD_FRAMES = 60;

type Driven = Pick<FrameReport, 'ledDrive' | 'scene'>;

export const LOST_DRIVES_NOTICE =
  'Standard output carries no LED drives, and these planes look right only with theirs. Give a folder as `out`, ' +
  'whose manifest has them, or leave out `caic`, `agc` and `dynamicBlack`.';

/**
 * The brightest drives for a whole sequence that keep both the step and the budget. They depend on the scenes alone,
 * not on the drives given. A frame with no scene, such as a black one, is passed over.
 */
export function steadiedDrives<Frame extends Driven>(frames: readonly Frame[]): readonly Frame[] {
  const scenes = frames.flatMap(({ scene }) => scene ?? []);
  if (scenes.length < 2) return frames;
  const followsOn = scenes.map((scene, i) => i > 0 && !isCut(scenes[i - 1].thumbnail, scene.thumbnail));
  const divisors = scenes.map(leastDivisor);
  for (let i = 1; i < scenes.length; i++) {
    if (followsOn[i]) divisors[i] = Math.max(divisors[i], divisors[i - 1] / STEP);
  }
  for (let i = scenes.length - 1; i > 0; i--) {
    if (followsOn[i]) divisors[i - 1] = Math.max(divisors[i - 1], divisors[i] / STEP);
  }
  let next = 0;
  return frames.map((frame) =>
    frame.scene ? { ...frame, ledDrive: dividedDrive(frame.scene, divisors[next++]) } : frame,
  );
}

/** Steadies frames as they come. The budget comes first: the light falls at once when it must, and rises slowly. */
export class DriveSteadier {
  #thumbnail: string | undefined;
  #recent: number[] = [];
  #divisor = 0;

  next<Frame extends Driven>(frame: Frame): Frame {
    const { scene } = frame;
    if (!scene) return frame;
    if (this.#thumbnail !== undefined && isCut(this.#thumbnail, scene.thumbnail)) {
      this.#recent = [];
      this.#divisor = 0;
    }
    this.#thumbnail = scene.thumbnail;
    this.#recent = [...this.#recent.slice(-HELD_FRAMES), leastDivisor(scene)];
    this.#divisor = Math.max(...this.#recent, this.#divisor / STEP);
    return { ...frame, ledDrive: dividedDrive(scene, this.#divisor) };
  }
}
