// Does all of the page's work on pixels, so that the page itself never stalls.
import { messageOf } from '../../common/errors.js';
import type { Job, Settings } from '../job.js';
import { describeSequence, pack, zipBoard, zipPlanes } from './downloads.js';
import type { ModelRun } from './model.js';
import {
  countPictures,
  describeFrame,
  drawLive,
  drawPreview,
  drawSource,
  holdLive,
  readMirror,
  timeFrame,
} from './pictures.js';

async function tryOnModel(job: Job, settings: Settings): Promise<ModelRun> {
  const { playOnModel } = await import('./model.js');
  return playOnModel(await pack(job, settings));
}

const TASKS = {
  countPictures,
  describeFrame,
  drawPreview,
  drawSource,
  drawLive,
  holdLive,
  readMirror,
  timeFrame,
  describeSequence,
  pack,
  tryOnModel,
  zipBoard,
  zipPlanes,
};

export type Tasks = typeof TASKS;
export type Answer = { readonly value: unknown } | { readonly failure: string };

globalThis.onmessage = async ({
  data: [name, args],
  ports: [port],
}: MessageEvent<[keyof Tasks, unknown[]]>): Promise<void> => {
  try {
    port.postMessage({ value: await Reflect.apply(TASKS[name], undefined, args) } satisfies Answer);
  } catch (error) {
    port.postMessage({ failure: messageOf(error) } satisfies Answer);
  }
};
