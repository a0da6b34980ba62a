// The calls `decode` and `calibrate`.
import { MicromirrorError } from '../../common/errors.js';
import { invalidOption, required } from '../../common/option-table.js';
import { STORED_VALUES } from '../../formats/images/image-use.js';
import { openNpyNumbers } from '../../formats/images/npy-numbers.js';
import { formatShape } from '../../formats/images/npy.js';
import { withFolderLock } from '../../node/files/folder-lock.js';
import { listInputs } from '../../node/files/list-inputs.js';
import { isPlanesFolder } from '../../node/files/planes-folder.js';
import { naming } from '../../node/files/read.js';
import { CALIBRATE_FILES_OPTIONS, readDecoded, writeCalibration } from '../../node/patterns/calibrate-files.js';
import { DECODE_FILES_OPTIONS, listPages, readPages, readSet, writeDecoded } from '../../node/patterns/decode-files.js';
import { calibrate as fitCalibration, type DecodedMap } from '../../patterns/calibrate/calibrate.js';
import { wrongCount, type Capture } from '../../patterns/decode/capture-reader.js';
import { decodeArranged, ownSet } from '../../patterns/decode/decode-captures.js';
import { identifyPatterns, type ShownSet } from '../../patterns/decode/identify.js';
import { DECODE_DEFAULTS } from '../../patterns/decode/options.js';
import type { PatternSetDescription } from '../../patterns/generate/plan.js';
import { hasMember, isPath, onlyInput, optionsOf, wrongInput, type Call } from './call.js';
import { WireArray } from './wire-array.js';

async function picturesOf(inputs: readonly unknown[], noun: string, expectedCount?: number): Promise<Capture[]> {
  const use = { ...STORED_VALUES, pageCount: inputs.length === 1 ? expectedCount : undefined };
  const stacks: Capture[][] = [];
  for (const [i, input] of inputs.entries()) {
    if (!(input instanceof WireArray)) throw wrongInput(input, `each ${noun} as an array, or all by their paths`);
    stacks.push(await naming(`${noun} ${i}`, () => input.frames(use)));
  }
  return stacks.flat().map((frame, i) => ({ ...frame, name: `${noun} ${i}` }));
}

/** A set is given by its folder, by its description, or by its images. */
async function setOf(patterns: unknown, device: string | undefined): Promise<{ set: ShownSet; paths: string[] }> {
  if (isPath(patterns)) return readSet(patterns, device);
  if (hasMember(patterns, 'kind'))
    return { set: ownSet(patterns as unknown as PatternSetDescription, device), paths: [] };
  return { set: await identifyPatterns(await picturesOf([patterns].flat(), 'pattern'), device), paths: [] };
}

/** The captures in the order of our own set, and the files that they come from. */
async function capturesOf(
  inputs: readonly unknown[],
  set: ShownSet,
): Promise<[Capture[] | AsyncIterable<Capture>, string[]]> {
  const arranged = <Item>(items: readonly Item[]): Item[] => {
    if (items.length !== set.length) throw wrongCount({ ...set.description, ...set }, String(items.length));
    return set.shownAt.map((place) => items[place]);
  };
  if (!inputs.every(isPath)) return [arranged(await picturesOf(inputs, 'capture', set.length)), []];
  const paths = await listInputs(inputs);
  return [readPages(arranged(await listPages(paths, set.length))), paths];
}

export const decode: Call = async ({ inputs, options: { patterns, ...options }, notice }) => {
  const { device, out, force, ...given } = await optionsOf(DECODE_FILES_OPTIONS, options);
  const [first] = inputs;
  if (inputs.length === 0 || inputs.includes('-'))
    throw invalidOption('Give the captures, as arrays or by their paths.');
  const shown = patterns ?? (isPath(first) && (await isPlanesFolder(first)) ? first : undefined);
  const { set, paths } = await setOf(required(shown, 'patterns', 'what generate returned, or its folder'), device);
  const [pictures, captures] = await capturesOf(inputs, set);
  const settings = { ...DECODE_DEFAULTS, ...given };
  const decoded = await decodeArranged(set, pictures, settings);
  notice(decoded.notices);
  if (out) await withFolderLock(out, () => writeDecoded(decoded, { out, force, set, settings, captures, paths }));
  const { width, height, validCount, projector } = decoded;
  const [columns, rows] = [decoded.columns, decoded.rows].map(
    (map) => map && new WireArray('float32', [height, width], map),
  );
  const valid = new WireArray('bool', [height, width], decoded.valid);
  return { columns, rows, valid, validCount, projector, patternSet: set.description };
};

/** The inverse of `decode`'s result. */
function decodedMapOf(input: unknown): DecodedMap {
  const expected = 'what decode returned, or the folder that it wrote';
  if (!hasMember(input, 'columns')) throw wrongInput(input, expected);
  const arrays = [input.columns, input.rows, input.valid].map((map) => {
    if (map && !(map instanceof WireArray)) throw wrongInput(map, '`columns`, `rows` and `valid` as arrays');
    return (map || undefined) as WireArray | undefined;
  });
  const given = arrays.filter((array) => array !== undefined);
  if (given.length === 0) throw wrongInput(input, expected);
  const shapes = given.map(({ shape }) => formatShape(shape));
  if (given[0].shape.length !== 2 || new Set(shapes).size > 1) {
    throw new MicromirrorError(
      'SIZE_MISMATCH',
      `The maps have the shapes ${shapes.join(', ')}. Give each as the camera's (height, width).`,
    );
  }
  const [height, width] = given[0].shape;
  const [columns = null, rows = null, valid] = arrays.map(
    (array) => array && openNpyNumbers(array.npyFile()).readPage(0),
  );
  return {
    width,
    height,
    columns,
    rows,
    valid,
    patternSet: (input.patternSet ?? undefined) as DecodedMap['patternSet'],
  };
}

export const calibrate: Call = async (request) => {
  const input = onlyInput(request, 'the decoded captures');
  const { out, force, ...given } = await optionsOf(CALIBRATE_FILES_OPTIONS, request.options);
  const { decoded, paths } = isPath(input) ? await readDecoded(input) : { decoded: decodedMapOf(input), paths: [] };
  const fit = (): ReturnType<typeof fitCalibration> => fitCalibration(decoded, given);
  const { calibration, picture, notices } = await (out ? writeCalibration(out, { force, inputs: paths }, fit) : fit());
  request.notice(notices);
  return { calibration, picture: new WireArray('uint8', [picture.height, picture.width, 3], picture.data) };
};
