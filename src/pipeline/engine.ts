import { MicromirrorError } from '../common/errors.js';
import { checkOptions, choice, integer, invalidOption, type OptionSpec } from '../common/option-table.js';
import type { PipelineKernels } from '../wasm/pipeline-kernels.js';
import { createWorkspace } from '../wasm/workspace.js';
import { buildChain, resolveChainOptions, type Chain } from './chain.js';
import {
  checkFrame,
  FRAME_PROPERTIES,
  frameBytes,
  frameNotices,
  hasWovenChroma,
  type Eye,
  type Field,
  type Frame,
} from './frame.js';
import type { ConvertOptions, ResolvedOptions } from './options.js';
import { Plan, type StageJob } from './plan.js';
import {
  planeLayout,
  planesByteLength,
  toResult,
  type ConvertResult,
  type FrameReport,
  type PlaneLayout,
} from './planes.js';

/** What may differ from one frame to the next. */
export interface FrameOptions {
  /** The frame's place in the output, which moves a temporal dither. The default is 0. */
  readonly index?: number;
  /** A buffer of exactly the planes' length to write into. By default a new one is made. */
  readonly into?: Uint8Array;
  /** The field to show of an interlaced frame. By default fields take turns with the index. */
  readonly field?: Field;
  /** The eye to show of a 3D frame. By default eyes take turns with the index. */
  readonly eye?: Eye;
}

/** Converts frames on the calling thread. */
export interface Engine {
  /** Every option, resolved. */
  readonly options: ResolvedOptions;
  /** The layout of every result. */
  readonly layout: PlaneLayout;
  /** The size of the engine's WebAssembly memory. It grows only for a larger frame. */
  readonly memoryBytes: number;
  convert(frame: Frame, options?: FrameOptions): ConvertResult;
}

/** A frame that has been checked, with the stages that will convert it and the buffer for its planes. */
export interface PreparedFrame {
  readonly chain: Chain;
  readonly job: StageJob;
  readonly data: Uint8Array;
}

/** An engine, and the steps before and after its stages, for a pool's workers to run those a band at a time. */
export interface EngineParts {
  readonly engine: Engine;
  prepare(frame: Frame, options?: FrameOptions): PreparedFrame;
  reportOn(job: StageJob): FrameReport;
}

export const intoOption: OptionSpec<Uint8Array> = {
  help: '',
  expected: 'a Uint8Array',
  accept: (value) =>
    Object.prototype.toString.call(value) === '[object Uint8Array]' ? (value as Uint8Array) : undefined,
};

const FRAME_OPTIONS = {
  index: integer(0, Number.MAX_SAFE_INTEGER, ''),
  into: intoOption,
  field: choice(['top', 'bottom'], ''),
  eye: FRAME_PROPERTIES.eye,
};

function fieldAt({ deinterlace }: ResolvedOptions, frame: Frame, index: number): Field | undefined {
  const order = deinterlace === 'auto' ? frame.fieldOrder : deinterlace;
  if (order === undefined || order === 'off') return undefined;
  return (order === 'top-first') === (index % 2 === 0) ? 'top' : 'bottom';
}

function eyeAt({ stereo, firstEye }: ResolvedOptions, frame: Frame, index: number): Eye | undefined {
  if (stereo === 'off') return frame.eye;
  if (stereo === 'frame-sequential' && frame.eye) return frame.eye;
  return (firstEye === 'left') === (index % 2 === 0) ? 'left' : 'right';
}

export function checkTarget(target: Uint8Array, byteLength: number, source: Uint8Array): void {
  if (target.length !== byteLength) {
    throw new MicromirrorError(
      'SIZE_MISMATCH',
      `\`into\` is ${target.length} bytes, but the planes take ${byteLength}. Pass an earlier result's data.`,
    );
  }
  const gap = target.byteOffset - source.byteOffset;
  if (target.buffer === source.buffer && gap < source.length && -gap < target.length) {
    throw invalidOption("`into` overlaps the frame's data, which is still being read. Pass another buffer.");
  }
}

export async function createEngineParts(options: ConvertOptions): Promise<EngineParts> {
  const resolved = resolveChainOptions(options);
  const workspace = await createWorkspace<PipelineKernels>();
  const layout = planeLayout(resolved);
  const byteLength = planesByteLength(layout);
  let current: { key: string; chain: Chain } | undefined;

  const chainFor = (frame: Frame, showsField: boolean): Chain => {
    const { format, width, height, stride, matrix, range, chromaSiting, pixelAspect } = frame;
    const weave = [showsField, hasWovenChroma(frame, showsField)];
    const key = [format, width, height, stride, matrix, range, chromaSiting, pixelAspect, weave].join();
    if (current?.key !== key) {
      // The new plan takes over the memory of the old, even if it then fails.
      current = undefined;
      current = { key, chain: buildChain(new Plan(workspace, resolved), layout, frame, showsField) };
    }
    return current.chain;
  };

  const prepare = (frame: Frame, frameOptions: FrameOptions = {}): PreparedFrame => {
    checkFrame(frame);
    const { index = 0, into: target, ...shown } = checkOptions(FRAME_OPTIONS, frameOptions);
    const bytes = frameBytes(frame);
    if (target) checkTarget(target, byteLength, bytes);
    const field = shown.field ?? fieldAt(resolved, frame, index);
    const eye = shown.eye ?? eyeAt(resolved, frame, index);
    const chain = chainFor(frame, field !== undefined);

    const job: StageJob = { bytes, index, field, eye, notices: frameNotices(frame), ledDrive: [1, 1, 1] };
    return { chain, job, data: target ?? new Uint8Array(byteLength) };
  };

  const mirrorCount = layout.width * layout.height * (resolved.pixelShift === 'off' ? 1 : 4);
  const reportOn = ({ index, ledDrive, notices, field, eye, clippedMirrors, scene }: StageJob): FrameReport => ({
    index,
    ledDrive,
    notices,
    ...(field && { field }),
    ...(eye && { eye }),
    ...(clippedMirrors !== undefined && { clippedShare: clippedMirrors / mirrorCount }),
    ...(scene && { scene }),
  });

  const engine: Engine = {
    options: resolved,
    layout,
    get memoryBytes(): number {
      return workspace.bytes.length;
    },
    convert(frame, frameOptions): ConvertResult {
      const { chain, job, data } = prepare(frame, frameOptions);
      chain.start(job);
      chain.finish(job, chain.writeRows(data, 0, layout.height));
      return toResult(layout, data, reportOn(job));
    },
  };
  return { engine, prepare, reportOn };
}

/** Checks the options and starts an engine. It holds nothing that needs closing. */
export async function createEngine(options: ConvertOptions): Promise<Engine> {
  return (await createEngineParts(options)).engine;
}
