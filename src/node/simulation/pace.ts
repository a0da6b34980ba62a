// Tells the user how a simulation is getting on, since a line of a script can ask for an hour of it.
import type { ModelledProjector } from '../../model/projector.js';
import type { SessionPlan } from '../../model/session/session.js';
import type { SimulateOptions } from './options.js';

/** The wall clock is read once in this many signal edges. */
const EDGES_PER_LOOK = 1024;
/** The pace is judged after this long, and a run with more than `LONG_MS` left draws a notice. */
const JUDGE_AFTER_MS = 2000;
const LONG_MS = 20_000;

/** The simulated time that is known beforehand. Frames report their own progress. */
function plannedUs({ script = [], packed, durationUs }: SessionPlan): number {
  const delaysUs = script.map((step) => (step.kind === 'delay' ? step.durationUs : 0));
  const passUs = (packed?.manifest.patterns ?? []).map(
    (each) => (each.exposureUs ?? 0) + each.preDarkUs + each.postDarkUs,
  );
  return [...delaysUs, ...(durationUs === undefined ? passUs : [durationUs])].reduce((sum, us) => sum + us, 0);
}

function roughly(durationMs: number): string {
  return durationMs < 90_000 ? `${Math.round(durationMs / 1000)} s` : `${Math.round(durationMs / 60_000)} minutes`;
}

export function watchPace(
  projector: ModelledProjector,
  plan: SessionPlan,
  { onProgress, onNotice }: Pick<SimulateOptions, 'onProgress' | 'onNotice'>,
): void {
  const [startMs, totalUs] = [performance.now(), plannedUs(plan)];
  let edgeCount = 0;
  let frameCount = 0;
  let isTold = false;
  projector.board.log.exposureListeners.add(() => frameCount++);
  projector.signals.listen(() => {
    if (++edgeCount % EDGES_PER_LOOK !== 0) return;
    const fraction = projector.nowUs < totalUs ? projector.nowUs / totalUs : undefined;
    if (!plan.frames) onProgress?.({ frameCount, fraction });
    const elapsedMs = performance.now() - startMs;
    const leftMs = fraction ? elapsedMs * (1 / fraction - 1) : 0;
    if (isTold || elapsedMs < JUDGE_AFTER_MS || leftMs < LONG_MS) return;
    isTold = true;
    onNotice?.(
      `Simulating ${Number((totalUs / 1e6).toPrecision(4))} s will take about ${roughly(leftMs)} more, and trace.vcd ` +
        "grows all the while. For a quicker run, shorten `durationUs` or the script's delays.",
    );
  });
}
