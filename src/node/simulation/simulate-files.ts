import { join } from 'node:path';
import { checkInputPaths } from '../files/list-inputs.js';
import { checkOptions, required } from '../../common/option-table.js';
import { encodePng } from '../../formats/images/png-encode.js';
import type { Capture, CaptureWindow } from '../../model/light/capture.js';
import type { DutyCycle } from '../../model/light/duty-cycle.js';
import type { Exposure, Violation } from '../../model/log.js';
import type { ScriptRead } from '../../model/session/script.js';
import { runSession } from '../../model/session/session.js';
import { withFolderLock } from '../files/folder-lock.js';
import { openOutputFolder, type OutputFolder } from '../files/output-folder.js';
import { checkCallbacks } from '../progress.js';
import { SIMULATE_OPTIONS, type SimulateOptions } from './options.js';
import { watchPace } from './pace.js';
import { setUp, type SetUp } from './set-up.js';
import { withTrace } from './trace-file.js';

const OWN_NAME = /^(report\.json|trace\.vcd|timing\.svg|(screen|duty-cycle)\.png)$/;
const CAPTURE_NAME = /^capture-\d+\.png$/;
const TRACE_NAME = 'trace.vcd';
const FLASH_NAME = 'flash.bin';

/** The `report.json` of a simulation. Times are microseconds from PROJ_ON. */
export interface SimulationReport {
  readonly format: 'micromirror-simulation';
  readonly version: 1;
  readonly device: string;
  readonly durationUs: number;
  readonly violations: readonly Violation[];
  readonly warnings: readonly Violation[];
  readonly reads: readonly ScriptRead[];
  readonly dutyCycle: Pick<DutyCycle, 'leastOnShare' | 'mostOnShare' | 'lopsidedMirrors'>;
  readonly exposureCount: number;
  /** The first 100,000. */
  readonly exposures: readonly Exposure[];
  readonly captures: readonly (CaptureWindow & { readonly file: string })[];
  readonly files: readonly string[];
}

async function simulateInto(
  folder: OutputFolder,
  { projector, plan }: SetUp,
  options: SimulateOptions,
): Promise<SimulationReport> {
  const captures: SimulationReport['captures'][number][] = [];
  async function writeCapture(capture: Capture): Promise<void> {
    const file = `capture-${String(captures.length).padStart(6, '0')}.png`;
    captures.push({ file, startUs: capture.startUs, durationUs: capture.durationUs });
    await folder.stage(file, await encodePng(capture.toFrame()));
  }
  watchPace(projector, plan, options);
  const trace = { path: folder.stagingPath(TRACE_NAME), shownPath: join(folder.path, TRACE_NAME) };
  const { screen, dutyCycle, diagram, ...seen } = await withTrace(trace, projector, () =>
    runSession(projector, { ...plan, onEcho: options.onEcho, onCapture: options.captures ? writeCapture : undefined }),
  );
  await folder.stage('timing.svg', diagram);
  await folder.stage('screen.png', await encodePng(await screen.toScreen()));
  await folder.stage('duty-cycle.png', await encodePng(await dutyCycle.toHeatMap()));
  if (options.saveFlash) await folder.stage(FLASH_NAME, projector.flash.save());

  const { device, nowUs, violations, warnings } = projector;
  const [leastOnShare, mostOnShare] = [dutyCycle.leastOnShare, dutyCycle.mostOnShare].map((share) => +share.toFixed(4));
  return {
    format: 'micromirror-simulation',
    version: 1,
    device: device.id,
    durationUs: nowUs,
    violations,
    warnings,
    dutyCycle: { leastOnShare, mostOnShare, lopsidedMirrors: dutyCycle.lopsidedMirrors },
    ...seen,
    captures,
    files: folder.written,
  };
}

/** Runs the modelled chipset on pictures, video or a packed folder, and writes what the `simulate` command writes. */
export async function simulateFiles(
  inputs: string | readonly string[],
  options: SimulateOptions,
): Promise<SimulationReport> {
  const { onEcho, onProgress, onNotice, ...rest } = options ?? {};
  checkCallbacks({ onEcho, onProgress, onNotice });
  const given = checkOptions(SIMULATE_OPTIONS, rest);
  const out = required(given.out, 'out', 'run');
  checkInputPaths(inputs);
  const ready = await setUp(typeof inputs === 'string' ? [inputs] : inputs, given, { onProgress, onNotice });
  const willWrite = (name: string): boolean =>
    OWN_NAME.test(name) || (CAPTURE_NAME.test(name) && !!given.captures) || (name === FLASH_NAME && !!given.saveFlash);
  return withFolderLock(out, async () => {
    const folder = await openOutputFolder(out, { force: given.force, inputs: ready.paths, willWrite });
    try {
      const report = await simulateInto(folder, ready, { ...given, out, onEcho, onProgress, onNotice });
      await folder.finish('report.json', report);
      return report;
    } catch (error) {
      // A simulation cannot be resumed, so a part of one would only stand in the way of the next.
      await folder.discard();
      throw error;
    }
  });
}
