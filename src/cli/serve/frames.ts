// Planes in a message. A reply's frame may be sent back as it is, as a pattern to pack.
import { MicromirrorError } from '../../common/errors.js';
import { isJsonObject } from '../../common/json-shape.js';
import { integer } from '../../common/option-table.js';
import { readPlanesFolder } from '../../node/files/planes-folder.js';
import { planeLayout, planesByteLength, type ConvertResult, type PlaneData } from '../../pipeline/planes.js';
import { isPath, onlyInput, optionsOf, wrongInput, type Call } from './call.js';
import { MAX_DATA_BYTES } from './messages.js';
import { WireArray } from './wire-array.js';

const RANGE_OPTIONS = {
  start: integer(0, Number.MAX_SAFE_INTEGER, ''),
  count: integer(0, Number.MAX_SAFE_INTEGER, ''),
};

export function frameReply(result: ConvertResult, device: string, name?: string): object {
  const { data, planes, width, height, rowBytes, bitOrder, index, ledDrive, field, eye, clippedShare } = result;
  return {
    planes: new WireArray('uint8', [planes.length, height, rowBytes], data),
    planeIds: planes.map(({ subframe, channel, bit }) => ({ subframe, channel, bit })),
    ...{ device, width, height, bitOrder, index, ledDrive, name, field, eye, clippedShare },
  };
}

function isPlaneId(id: unknown, position: number, ids: readonly unknown[]): boolean {
  if (!isJsonObject(id) || ![0, 1, 2, 3].includes(id.subframe as number)) return false;
  const before = Object(ids[position - 1]) as Record<string, unknown>;
  const follows = before.channel === id.channel && before.subframe === id.subframe;
  return ['r', 'g', 'b', 'mono'].includes(id.channel as string) && id.bit === (follows ? Number(before.bit) + 1 : 0);
}

/** The inverse of `frameReply`. */
export function planesOf({ planes, planeIds, width, bitOrder }: Record<string, unknown>): PlaneData {
  const isPacked = planes instanceof WireArray && planes.dtype === 'uint8' && planes.order === 'C';
  const isNamed = Array.isArray(planeIds) && planeIds.every(isPlaneId) && (bitOrder === 'msb' || bitOrder === 'lsb');
  if (!isPacked || !isNamed || planes.shape.length !== 3 || typeof width !== 'number') {
    throw new MicromirrorError(
      'INVALID_FRAME',
      'A frame has `planes` of uint8 in C order, `planeIds`, `width` and `bitOrder`. Pass it as it was returned.',
    );
  }
  const [, height, rowBytes] = planes.shape;
  return { width, height, rowBytes, bitOrder, planes: planeIds as PlaneData['planes'], data: planes.bytes };
}

/** Refuses frames that would not fit in one reply, before any is made. */
export function checkReplySize(count: number, frameBytes: number, cure: string): void {
  if (count * frameBytes <= MAX_DATA_BYTES) return;
  throw new MicromirrorError('TOO_LARGE', `${count} frames of ${frameBytes} bytes are over a reply's 2 GiB. ${cure}`);
}

export const readPlanes: Call = async (request) => {
  const expected = 'a folder that convert, generate or hologram wrote';
  const path = onlyInput(request, expected);
  if (!isPath(path)) throw wrongInput(path, expected);
  const { start = 0, count = Infinity } = await optionsOf(RANGE_OPTIONS, request.options);
  const folder = await readPlanesFolder(path);
  const { manifest } = folder;
  const records = manifest.frames.slice(start, start + count);
  const frameBytes = planesByteLength(planeLayout(manifest.options));
  checkReplySize(records.length, frameBytes, 'Read them in parts, with `start` and `count`.');
  if (manifest.shard || manifest.gaps?.length) {
    request.notice([`${path} holds only some frames of its sequence. The \`index\` of each says which.`]);
  }
  const frames: object[] = [];
  for (const [i, { source }] of records.entries()) {
    frames.push(frameReply(await folder.readFrame(start + i), manifest.device, source));
  }
  return { frames, manifest, patternSet: manifest.patternSet, hologram: manifest.hologram };
};
