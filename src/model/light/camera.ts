import { checkArgument, FUNCTION } from '../../common/json-shape.js';
import { MicromirrorError } from '../../common/errors.js';
import {
  checkOption,
  checkOptions,
  flag,
  invalidOption,
  real,
  text,
  type OptionsOf,
} from '../../common/option-table.js';
import { resolveOptions, type ResolvedOptions } from '../../pipeline/options.js';
import type { Board } from '../board.js';
import { formatUs } from '../log.js';
import { Capture, type CaptureLayer } from './capture.js';
import { MirrorSum } from './mirror-sums.js';
import type { Run } from './player.js';

export const DURATION_US = real(0, 1e12, '');
/** A window may miss this much of a sequence and still count as whole. */
const SLACK_US = 0.01;

const TRIGGER_OPTIONS = {
  signal: text('NAME', "the signal to follow (default: the controller's exposure trigger)"),
  activeLow: flag('start on the falling edge'),
  delayUs: { ...DURATION_US, help: 'microseconds from the edge to the start of the exposure (default: 0)' },
  durationUs: { ...DURATION_US, help: 'the exposure in microseconds (default: as long as the signal is active)' },
};

/** `durationUs` fixes the window; without it, the window lasts while the signal is active. */
export type TriggerOptions = OptionsOf<typeof TRIGGER_OPTIONS>;

/** An exposure in progress. */
export interface Shutter {
  close(): Capture;
}

/** Integrates the light that leaves the mirrors. */
export interface Camera {
  /** Starts an exposure, which lasts until it is closed. */
  open(): Shutter;
  /** Lets `durationUs` pass, and returns its light. */
  capture(durationUs: number): Promise<Capture>;
  /** Captures at each trigger until the returned function is called. Simulated time waits for the listener. */
  onTrigger(listener: (capture: Capture) => unknown, options?: TriggerOptions): () => void;
}

/** For one who knows only later whether the picture is wanted. */
export interface PatientShutter extends Shutter {
  stop(): void;
  discard(): void;
}

class OpenShutter {
  readonly startUs: number;
  /** By subframe, then LED. */
  readonly sums = new Map<number, { light: MirrorSum; fullScaleUs: number }>();
  options: ResolvedOptions | undefined;
  endUs: number | undefined;
  /** A sequence of which the shutter saw only a part. */
  cutRun: Run | null;

  constructor(startUs: number, cutRun: Run | null) {
    this.startUs = startUs;
    this.cutRun = cutRun;
  }
}

export class VirtualCamera implements Camera {
  readonly #board: Board;
  readonly #shutters = new Set<OpenShutter>();
  readonly #plainOptions: ResolvedOptions;

  constructor(board: Board) {
    this.#board = board;
    const { device, pictureOptions } = board;
    this.#plainOptions = resolveOptions({
      device: device.id,
      diamondShift: pictureOptions.diamondShift,
      pixelShift: 'off',
    });
    board.clock.observe((durationUs) => {
      for (const shutter of this.#shutters) if (shutter.endUs === undefined) this.#gather(shutter, durationUs);
    });
  }

  open(): PatientShutter {
    const shutter = new OpenShutter(this.#board.clock.nowUs, this.#runInProgress());
    this.#shutters.add(shutter);
    return {
      close: () => this.#close(shutter),
      stop: () => this.#stop(shutter),
      discard: () => this.#discard(shutter),
    };
  }

  async capture(durationUs: number): Promise<Capture> {
    checkOption('durationUs', DURATION_US, durationUs);
    const { clock } = this.#board;
    const shutter = this.open();
    const captured = new Promise<Capture>((resolve) => clock.after(durationUs, () => resolve(shutter.close())));
    await clock.advance(durationUs);
    return captured;
  }

  onTrigger(listener: (capture: Capture) => unknown, options: TriggerOptions = {}): () => void {
    const { clock, signals, chipset } = this.#board;
    checkArgument('listener', FUNCTION, listener);
    const given = checkOptions(TRIGGER_OPTIONS, options);
    const { signal = chipset.triggers?.exposure, activeLow = false, delayUs = 0, durationUs } = given;
    if (!signal)
      throw invalidOption(`The ${chipset.controller} has no trigger output. Name a \`signal\`, such as VSYNC.`);
    signals.get(signal);
    let shutter: Shutter | null = null;
    const finish = async (): Promise<void> => {
      const capture = shutter?.close();
      shutter = null;
      if (capture) await listener(capture);
    };
    // Like a real camera, it ignores a trigger while it is exposing.
    const begin = (): void => {
      if (shutter) return;
      shutter = this.open();
      if (durationUs !== undefined) clock.after(durationUs, finish);
    };
    return signals.listen(({ name, level }) => {
      if (name !== signal) return;
      if (level !== activeLow) clock.after(delayUs, begin);
      else if (durationUs === undefined) clock.after(delayUs, finish);
    });
  }

  #gather(shutter: OpenShutter, durationUs: number): void {
    const { dmd, leds, player, sums } = this.#board;
    for (let led = 0; led < 3; led++) {
      if (leds.light[led] === 0 || !dmd.mirrors) continue;
      const key = 3 * player.subframe + led;
      const sum = shutter.sums.get(key) ?? { light: new MirrorSum(sums), fullScaleUs: 0 };
      shutter.sums.set(key, sum);
      sum.light.add(dmd.mirrors, durationUs * leds.light[led]);
      sum.fullScaleUs += durationUs * leds.whiteLevel;
      shutter.options = player.run?.options ?? shutter.options;
    }
  }

  #runInProgress(): Run | null {
    const { run } = this.#board.player;
    const { nowUs } = this.#board.clock;
    return run?.isWeighted && nowUs > run.startUs + SLACK_US && nowUs < run.endUs - SLACK_US ? run : null;
  }

  #stop(shutter: OpenShutter): void {
    if (shutter.endUs === undefined) shutter.cutRun ??= this.#runInProgress();
    shutter.endUs ??= this.#board.clock.nowUs;
  }

  #discard(shutter: OpenShutter): void {
    this.#shutters.delete(shutter);
    for (const { light } of shutter.sums.values()) light.close();
  }

  #close(shutter: OpenShutter): Capture {
    if (!this.#shutters.has(shutter)) throw new MicromirrorError('CLOSED', 'This shutter is closed. Open another.');
    this.#stop(shutter);
    const { device, sums } = this.#board;
    const { startUs, endUs = startUs } = shutter;
    const durationUs = endUs - startUs;
    this.#warnOfCut(shutter.cutRun, durationUs);
    const subframes = new Set([...shutter.sums.keys()].map((key) => Math.floor(key / 3)));
    const layers = [...(subframes.size > 0 ? subframes : [0])].sort().map((subframe): CaptureLayer => {
      const colors = [0, 1, 2].map((led) => shutter.sums.get(3 * subframe + led));
      const [red, green, blue] = colors.map(
        (sum) => sum?.light.read(sum.fullScaleUs) ?? new Float32Array(sums.mirrorCount),
      );
      return { subframe, light: [red, green, blue], fullScaleUs: colors.map((sum) => sum?.fullScaleUs ?? 0) };
    });
    this.#discard(shutter);
    const window = { startUs, durationUs, width: device.width, height: device.height };
    return new Capture(window, layers, shutter.options ?? this.#plainOptions);
  }

  #warnOfCut(run: Run | null, durationUs: number): void {
    if (!run || durationUs === 0) return;
    const { periodUs, startUs, endUs } = run;
    if (periodUs && Math.abs(durationUs - periodUs * Math.round(durationUs / periodUs)) < 1) return;
    this.#board.log.warning(
      'CAMERA_WINDOW',
      `A camera window of ${formatUs(durationUs)} saw only some planes of a grey picture that takes ` +
        `${formatUs(endUs - startUs)}, so its levels are not linear. Expose for the whole of it.`,
    );
  }
}
