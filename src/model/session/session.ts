/** One run from power-up to park, with everything that is observed of it. */
import type { ScriptStep } from '../../formats/text/batch-script.js';
import type { PackedSequence } from '../../sequences/manifest.js';
import type { Frame } from '../../pipeline/frame.js';
import { controllerModelOf } from '../controllers/index.js';
import { STILL_PERIOD_US } from '../display.js';
import type { Capture } from '../light/capture.js';
import type { DutyCycle } from '../light/duty-cycle.js';
import type { Exposure } from '../log.js';
import type { ModelledProjector } from '../projector.js';
import { RunDiagram } from '../trace/run-diagram.js';
import { ExposureCamera, type CameraPlan } from './exposure-camera.js';
import { answerTriggers, faultOf, sendFrames } from './host.js';
import { hasPatternModes, playSequence, type Playback } from './play-sequence.js';
import { ScriptRunner, type ScriptRead } from './script.js';

const LISTED_EXPOSURES = 100_000;
/** Patterns that a script started may never end. */
const SCRIPTED_PATTERNS_US = 1e6;

export interface SessionPlan extends CameraPlan, Playback {
  readonly script?: readonly ScriptStep[];
  readonly frames?: AsyncIterable<Frame> | Iterable<Frame>;
  readonly packed?: PackedSequence;
  readonly onEcho?: (text: string) => void;
}

export interface SessionResult {
  readonly reads: readonly ScriptRead[];
  readonly exposures: readonly Exposure[];
  readonly exposureCount: number;
  readonly screen: Capture;
  readonly dutyCycle: DutyCycle;
  readonly diagram: string;
}

class Session {
  readonly #projector: ModelledProjector;
  readonly #plan: SessionPlan;
  readonly #camera: ExposureCamera;
  readonly #diagram: RunDiagram;
  readonly #script: ScriptRunner;
  readonly #exposures: Exposure[] = [];
  #exposureCount = 0;
  /** A packed sequence's last frame may have spare patterns, which are dark and of no interest. */
  #wantedCount = Infinity;

  constructor(projector: ModelledProjector, plan: SessionPlan) {
    this.#projector = projector;
    this.#plan = plan;
    this.#camera = new ExposureCamera(projector, plan);
    this.#diagram = new RunDiagram(projector.signals);
    this.#script = new ScriptRunner(projector);
  }

  async run(): Promise<SessionResult> {
    const projector = this.#projector;
    const { log, dmd, device } = projector.board;
    log.exposureListeners.add((exposure) => this.#onExposure(exposure));
    // A failure to boot is in the log.
    if (!(await projector.powerOn().catch(faultOf))) await this.#show();
    const dutyCycle = dmd.dutyCycle();
    const screen = this.#camera.lastExposure();
    await projector.powerOff();
    await this.#camera.settle();
    this.#warnOfLopsided(dutyCycle);
    const diagram = this.#diagram.draw(device.id, projector.nowUs, log.violations);
    const [exposures, exposureCount] = [this.#exposures, this.#exposureCount];
    return { reads: this.#script.reads, exposures, exposureCount, screen, dutyCycle, diagram };
  }

  async #show(): Promise<void> {
    const projector = this.#projector;
    const { script = [], frames, packed, onEcho, timing, durationUs, startOnly } = this.#plan;
    await this.#script.run(script, onEcho);
    if ((packed ?? frames) && script.length === 0) {
      const isUploaded = packed && hasPatternModes(packed.manifest);
      if (!isUploaded) await controllerModelOf(projector.board).selectVideo?.(projector);
    }
    if (this.#exposureCount === 0) projector.dmd.restartDutyCycle();
    if (packed) await this.#play(packed, { timing, durationUs, startOnly });
    else if (frames) await sendFrames(projector, frames, { timing, durationUs, onFrame: () => this.#camera.forget() });
    else await answerTriggers(projector, durationUs, SCRIPTED_PATTERNS_US);
    await projector.wait(projector.controller.display.overhangUs);
    if (projector.controller.display.isStill) await this.#exposeStill();
  }

  async #play(packed: PackedSequence, playback: Playback): Promise<void> {
    const { manifest } = packed;
    if (playback.durationUs === undefined && hasPatternModes(manifest)) {
      this.#wantedCount = this.#exposureCount + manifest.patterns.length * (manifest.passes ?? 1);
    }
    const fault = await playSequence(this.#projector, packed, playback).catch(faultOf);
    if (fault) this.#projector.board.log.violation('UPLOAD_FAILED', fault.message);
  }

  /** A test pattern or a splash screen has no exposures of its own, so one of its frames is taken. */
  async #exposeStill(): Promise<void> {
    const { clock, player } = this.#projector.board;
    await clock.advance(player.run ? Math.max(0, player.run.endUs - clock.nowUs) : 0);
    this.#diagram.addExposure({ kind: 'frame', startUs: clock.nowUs, durationUs: STILL_PERIOD_US });
    this.#camera.expose(STILL_PERIOD_US);
    await clock.advance(STILL_PERIOD_US);
    await this.#camera.settle();
  }

  #onExposure(exposure: Exposure): void {
    if (this.#exposureCount++ === 0) this.#projector.dmd.restartDutyCycle();
    if (this.#exposures.length < LISTED_EXPOSURES) this.#exposures.push(exposure);
    this.#diagram.addExposure(exposure);
    if (this.#exposureCount <= this.#wantedCount) this.#camera.expose(exposure.durationUs);
  }

  /** With no light at all, the mirrors' time says nothing of the user's content. */
  #warnOfLopsided({ lopsidedMirrors, onShare, mostOnShare }: DutyCycle): void {
    if (lopsidedMirrors === 0 || (mostOnShare === 0 && this.#exposureCount === 0)) return;
    this.#projector.board.log.warning(
      'DUTY_CYCLE_LOPSIDED',
      `${lopsidedMirrors} of ${onShare.length} mirrors spent over 90% of the time on one side. Kept up, that ` +
        "shortens the DMD's life: add inverse patterns, or use standby when idle.",
    );
  }
}

/** Powers up, runs the script, shows the frames or the packed sequence, and parks. */
export function runSession(projector: ModelledProjector, plan: SessionPlan): Promise<SessionResult> {
  return new Session(projector, plan).run();
}
