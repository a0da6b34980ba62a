import { checkArgument, NUMBERS } from '../common/json-shape.js';
import { MicromirrorError } from '../common/errors.js';
import { diagonal, multiply } from '../common/matrix3.js';
import { checkOptions, flag, integer, invalidOption, type OptionsOf, type OptionSpec } from '../common/option-table.js';
import { formatSize } from '../common/size.js';
import { getDevice } from '../devices/devices.js';
import { screenMatrix } from '../pipeline/color/screen.js';
import { frameBytes } from '../pipeline/frame.js';
import { subframeOffsets } from '../pipeline/geometry/subframes.js';
import { resolveOptions, type ConvertOptions, type ResolvedOptions } from '../pipeline/options.js';
import {
  listsPlanes,
  planeLayout,
  planesByteLength,
  splitPlanes,
  type LedDrive,
  type Plane,
  type PlaneData,
  type PlaneId,
  type PlaneLayout,
} from '../pipeline/planes.js';
import { unslice } from '../pipeline/unslice.js';
import { drawMirrors, type MirrorLayer, type Picture } from './draw-mirrors.js';
import { defaultTileBox, drawSheet } from './sheet.js';
import { VIEW_OPTIONS, type ViewSettings } from './view.js';

const plane: OptionSpec<string> = {
  help: 'show one plane, white where mirrors are on: r7, g0, b3, or just the bit for mono',
  placeholder: 'NAME',
  expected: 'a channel and a bit such as r7, or for mono a bit from 0 to 7',
  accept(value) {
    if (typeof value !== 'string' && typeof value !== 'number') return undefined;
    return /^(?:mono)?([rgb]?[0-7])$/.exec(String(value).toLowerCase())?.[1];
  },
};

export const SUBJECT_OPTIONS = {
  plane,
  sheet: flag('show every plane, labelled; crop, zoom and size then apply to each'),
  subframe: integer(0, 3, 'pixel shift: show this subframe alone, 0 to 3 (default: all; for a plane, 0)'),
};

const PREVIEW_OPTIONS = { ...SUBJECT_OPTIONS, ...VIEW_OPTIONS };

/** What a preview shows (the screen, a plane or a sheet of planes), which part, and at what scale. */
export type PreviewOptions = OptionsOf<typeof PREVIEW_OPTIONS>;

type Shown = PlaneData & { readonly ledDrive?: Readonly<LedDrive> };

function planeName({ channel, bit }: PlaneId): string {
  return `${channel === 'mono' ? '' : channel}${bit}`;
}

function checkBelongsTo(options: ResolvedOptions, result: Shown): void {
  if (!ArrayBuffer.isView(result?.data) || !listsPlanes(result) || result.data.length !== planesByteLength(result)) {
    throw new MicromirrorError('INVALID_FRAME', "A preview needs an engine's result, with all its planes in its data.");
  }
  const describe = (layout: PlaneLayout): string =>
    `${layout.planes.length} planes of ${formatSize(layout)}, the last ${layout.planes.slice(-1).map(planeName)}`;
  const [given, expected] = [describe(result), describe(planeLayout(options))];
  if (given === expected) return;
  throw new MicromirrorError(
    'SIZE_MISMATCH',
    `The result has ${given}, but these options make ${expected}. Pass the options that it was converted with.`,
  );
}

function planesOfSubframe(result: Shown, subframe: number | undefined): Plane[] {
  const planes = splitPlanes(result, result.data).filter((each) => each.subframe === (subframe ?? each.subframe));
  if (planes.length > 0) return planes;
  throw invalidOption(
    `There is no \`subframe\` ${subframe}: these planes were made without pixel shift. Leave it out.`,
  );
}

function findPlane(planes: Plane[], name: string): Plane {
  const found = planes.find((each) => planeName(each) === name);
  if (found) return found;
  throw invalidOption(`There is no \`plane\` ${name}. Use one of ${[...new Set(planes.map(planeName))].join(', ')}.`);
}

async function drawPlane(
  result: Shown,
  { data }: Plane,
  options: ResolvedOptions,
  view: ViewSettings,
): Promise<Picture> {
  const [levels] = await unslice({ ...result, data, planes: [{ subframe: 0, channel: 'mono', bit: 0 }] });
  const layers: MirrorLayer[] = [{ light: [frameBytes(levels)] }];
  return drawMirrors({ ...options, device: getDevice(options.device), matrix: diagonal([1, 1, 1]), layers }, view);
}

async function drawScreen(
  result: Shown,
  subframe: number | undefined,
  options: ResolvedOptions,
  view: ViewSettings,
): Promise<Picture> {
  const ledDrive = checkArgument('result.ledDrive', NUMBERS, result.ledDrive ?? [1, 1, 1]);
  const topLevel = 2 ** options.depth - 1;
  const matrix = multiply(screenMatrix(options), diagonal(ledDrive.map((drive) => drive / topLevel)));
  const offsets = subframeOffsets(options);
  const all = (await unslice(result)).map((levels, i): MirrorLayer => ({
    light: [frameBytes(levels)],
    offset: offsets[i],
  }));
  const layers = subframe === undefined ? all : [{ light: all[subframe].light }];
  return drawMirrors({ ...options, device: getDevice(options.device), matrix, layers }, view);
}

/** Draws what the screen would show for a result and the options that made it, or its planes, as an sRGB frame. */
export async function renderPreview(
  result: Shown,
  convertOptions: ConvertOptions,
  previewOptions: PreviewOptions = {},
): Promise<Picture> {
  const options = resolveOptions(convertOptions);
  const { plane: name, sheet, subframe, ...view } = checkOptions(PREVIEW_OPTIONS, previewOptions);
  if (name && sheet) throw invalidOption('`plane` shows one plane and `sheet` shows all. Choose one.');
  checkBelongsTo(options, result);
  const planes = planesOfSubframe(result, subframe);
  if (name) return drawPlane(result, findPlane(planes, name), options, view);
  if (!sheet) return drawScreen(result, subframe, options, view);
  const tile = view.zoom ? view : { size: defaultTileBox(planes), ...view };
  return drawSheet(planes, (each) => drawPlane(result, each, options, tile));
}
