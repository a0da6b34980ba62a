import { getDevice } from './devices.js';
import { controllerOf } from './records.js';
import { STAGES, type StageId } from './stages.js';

/** Whether a device's real controller has one stage of the conversion. */
export interface ControllerStage {
  readonly id: StageId;
  readonly name: string;
  /** `not-listed`: neither the whole datasheet nor any other source names it. `unknown`: we lack the datasheet. */
  readonly support: 'yes' | 'no' | 'not-listed' | 'unknown';
  readonly source: string | null;
  /** The conversion options that control our version of the stage. */
  readonly options: readonly string[];
}

/** Which stages a device's real controller has, with the sources. Any stage converts for any device all the same. */
export function controllerStages(id: string): ControllerStage[] {
  const device = getDevice(id);
  const controller = controllerOf(device);
  if (!controller) return [];
  const stages = (Object.keys(STAGES) as StageId[]).filter((stage) => stage !== 'diamond' || device.grid === 'diamond');
  return stages.map((stage) => {
    const [name, ...options] = STAGES[stage];
    const evidence = controller.features.find((each) => each.stages.includes(stage));
    const support = evidence?.support ?? (controller.hasWholeDatasheet ? 'not-listed' : 'unknown');
    return { id: stage, name, support, source: evidence?.source ?? null, options };
  });
}
