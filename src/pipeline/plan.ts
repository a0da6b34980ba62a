import type { PipelineKernels } from '../wasm/pipeline-kernels.js';
import type { Workspace } from '../wasm/workspace.js';
import type { Eye, Field } from './frame.js';
import type { ResolvedOptions } from './options.js';
import type { LedDrive, Scene } from './planes.js';

/** One conversion: what is to be shown, and what the stages find out about it. */
export interface StageJob {
  readonly bytes: Uint8Array;
  readonly index: number;
  readonly field: Field | undefined;
  readonly eye: Eye | undefined;
  readonly notices: string[];
  ledDrive: LedDrive;
  /** In the rows that were made, counting each subframe. */
  clippedMirrors?: number;
  scene?: Scene;
}

/** What stages are built on. A plan serves every frame of one size and format, with no further allocation. */
export class Plan {
  readonly workspace: Workspace<PipelineKernels>;
  readonly kernels: PipelineKernels;
  readonly options: ResolvedOptions;
  readonly #starts: ((job: StageJob) => void)[] = [];

  constructor(workspace: Workspace<PipelineKernels>, options: ResolvedOptions) {
    workspace.reset();
    this.workspace = workspace;
    this.kernels = workspace.kernels;
    this.options = options;
  }

  /** Steps run in the order added, so each may read the rows of the stages built before it. */
  onStart(step: (job: StageJob) => void): void {
    this.#starts.push(step);
  }

  start(job: StageJob): void {
    for (const step of this.#starts) step(job);
  }
}
