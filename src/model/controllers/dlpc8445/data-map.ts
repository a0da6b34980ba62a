/** The V-by-One data maps of the DLPC8445's tables 6-3 to 6-8, by their mode numbers. */
import type { BusFormatName } from '../../../formats/streams/bus-formats.js';
import { componentBits, layoutOfFormat } from '../../../formats/streams/sample-layout.js';
import type { Frame } from '../../../pipeline/frame.js';
import { carriedAs } from '../video-bus.js';

const MAPS = [10, 9, 8, 10, 9, 8].map((depth, mode) => ({ depth, sampling: mode < 3 ? '4:4:4' : '4:2:2' }));

export function isKnownMap(mode: number): boolean {
  return mode < MAPS.length;
}

/** Undefined for grey and 4:2:0, which no map carries as they are, so the host is taken to convert them. */
function samplingOf({ format }: Frame): string | undefined {
  const { model, chromaStepX, chromaStepY } = layoutOfFormat(format);
  if (model === 'gray' || chromaStepY > 1) return undefined;
  return chromaStepX > 1 ? '4:2:2' : '4:4:4';
}

/** How the source disagrees with the map, if it does. `pixelFormat` is what the source says of its link. */
export function mapFault(mode: number, frame: Frame, pixelFormat = ''): string | undefined {
  if (!isKnownMap(mode)) return undefined;
  const { depth, sampling } = MAPS[mode];
  const sentMode = /^vbyone-mode(\d)/.exec(pixelFormat)?.[1];
  if (sentMode ? Number(sentMode) === mode : (samplingOf(frame) ?? sampling) === sampling) return undefined;
  const source = sentMode ? `uses mode ${sentMode}` : `is ${frame.format}`;
  return `The controller expects data map mode ${mode}, which is ${depth}-bit ${sampling}, and the source ${source}.`;
}

/** The frame without the low bits for which the map has no room. */
export async function throughMap(mode: number, frame: Frame): Promise<Frame> {
  const { model, planes } = layoutOfFormat(frame.format);
  if (!isKnownMap(mode) || samplingOf(frame) !== MAPS[mode].sampling) return frame;
  if (Math.max(...componentBits(planes).values()) <= MAPS[mode].depth) return frame;
  return carriedAs(frame, `vbyone-mode${mode}${mode < 3 ? `-${model}` : ''}` as BusFormatName);
}
