/** The equipment around a projector: a video source, and a camera's trigger line. */
import { MicromirrorError } from '../../common/errors.js';
import type { Frame } from '../../pipeline/frame.js';
import type { ModelledProjector, VideoOptions } from '../projector.js';

/** The width of a trigger pulse, and its delay after a pattern is ready. */
const TRIGGER_PULSE_US = 20;
const ROUNDING_US = 0.01;

export interface Source {
  readonly timing: VideoOptions;
  /** Ends the show after this long. If the frames run out first, the last is repeated. */
  readonly durationUs?: number;
  /** Called before each VSYNC. */
  readonly onFrame?: () => void;
}

/** For `catch`: the controller refused or did not answer, which is a finding and does not end the run. */
export function faultOf(error: unknown): MicromirrorError {
  if (error instanceof MicromirrorError && ['BOARD_ERROR', 'TIMEOUT'].includes(error.code)) return error;
  throw error;
}

/** Sends each frame for one period, and the last once more where the controller shows frames one late. */
export async function sendFrames(
  projector: ModelledProjector,
  frames: AsyncIterable<Frame> | Iterable<Frame>,
  { timing, durationUs, onFrame }: Source,
): Promise<void> {
  const endUs = projector.nowUs + (durationUs ?? Infinity) - ROUNDING_US;
  const send = (frame: Frame): Promise<void> => {
    onFrame?.();
    return projector.sendFrame(frame, timing);
  };
  let last: Frame | undefined;
  for await (const frame of frames) {
    await send((last = frame));
    if (projector.nowUs >= endUs) return;
  }
  if (!last) return;
  if (durationUs !== undefined) while (projector.nowUs < endUs) await send(last);
  else if (projector.controller.holdsFrame) await send(last);
}

/** Lets patterns play for `durationUs`, or else until they end or `limitUs` is up, and gives each its trigger. */
export async function answerTriggers(
  projector: ModelledProjector,
  durationUs?: number,
  limitUs = Infinity,
): Promise<void> {
  const { clock, chipset, signals } = projector.board;
  const { sequencer } = projector.controller;
  const endUs = clock.nowUs + (durationUs ?? limitUs);
  const isOver = (): boolean =>
    clock.nowUs >= endUs - ROUNDING_US || (durationUs === undefined && !sequencer.isRunning);
  const toggle = async (): Promise<void> => {
    signals.set(chipset.inputs[0], !signals.get(chipset.inputs[0]));
    await clock.advance(TRIGGER_PULSE_US);
  };
  // The clock moves from event to event, so the end must be one.
  if (endUs < Infinity) clock.at(endUs, () => {});
  for (;;) {
    await clock.advanceUntil(() => isOver() || sequencer.isWaiting);
    if (isOver() || !sequencer.isWaiting) return;
    await clock.advance(Math.max(0, Math.min(sequencer.safeFromUs, endUs) - clock.nowUs));
    if (isOver()) return;
    await clock.advance(TRIGGER_PULSE_US);
    await toggle();
    // If that edge was the wrong one, this level is the idle one, and the next pulse starts from it.
    if (!sequencer.isWaiting) await toggle();
  }
}
