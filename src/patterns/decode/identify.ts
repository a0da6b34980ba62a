// Tells from their content which patterns another tool's Gray-code images are.
import { inFile, MicromirrorError } from '../../common/errors.js';
import { formatSize, type Size } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';
import { checkFrame, frameBytes } from '../../pipeline/frame.js';
import { dataPlanes, pixelLayout } from '../../pipeline/pixel-formats.js';
import { planPatterns, type PatternPlan, type PatternSetDescription } from '../generate/plan.js';
import type { Direction, SumTerms } from '../generate/recipe.js';
import type { Capture } from './capture-reader.js';

/** A set of ours, and the order in which it was shown. */
export interface ShownSet {
  readonly description: PatternSetDescription;
  /** The number of images shown, which may include references that decoding has no use for. */
  readonly length: number;
  /** For each pattern of the description, its place among them. */
  readonly shownAt: readonly number[];
}

/** A constant image has no direction, and one level. */
interface Stripes {
  readonly name: string;
  readonly direction?: Direction;
  /** 0 or 1 for each column or row. */
  readonly levels: string;
}

function notACode(cause: string): MicromirrorError {
  return new MicromirrorError(
    'UNSUPPORTED_FORMAT',
    `${cause} \`patterns\` must be the folder that generate wrote, or the images of one whole Gray or binary code.`,
  );
}

function stripesOf(image: Capture, name: string): Stripes {
  const { format, width, height } = image;
  const layout = pixelLayout(format);
  if (layout.kind !== 'packed') throw notACode(`${name} is ${format}, and patterns are grey or RGB.`);
  const { sampleBytes, samples, order } = layout;
  const [{ stride }] = dataPlanes(format, width, height, image.stride);
  const bytes = frameBytes(image);
  const valueAt = (x: number, y: number): number => {
    let value = 0;
    for (let channel = 0; channel < order.length; channel++) {
      const at = y * stride + (x * samples + order[channel]) * sampleBytes;
      value = Math.max(value, sampleBytes === 1 ? bytes[at] : bytes[at] + 256 * bytes[at + 1]);
    }
    return value;
  };
  const across = Array.from({ length: width }, (_, x) => valueAt(x, 0));
  const down = Array.from({ length: height }, (_, y) => valueAt(0, y));
  const half = [...across, ...down].reduce((a, b) => Math.max(a, b)) / 2;
  const [columns, rows] = [across, down].map((line) => line.map((value) => Number(value > half)));
  const direction = columns.includes(1 - columns[0]) ? 'columns' : rows.includes(1 - rows[0]) ? 'rows' : undefined;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (Number(valueAt(x, y) > half) === (direction === 'rows' ? rows[y] : columns[x])) continue;
      throw notACode(`${name} is neither plain nor made of whole columns or rows.`);
    }
  }
  return { name, direction, levels: direction ? (direction === 'rows' ? rows : columns).join('') : `${columns[0]}` };
}

/** The same for one of our own patterns. */
function ownStripes({ at, device }: PatternPlan, index: number): Stripes {
  const { name, drawing } = at(index);
  if (name === 'white' || name === 'black') return { name, levels: name === 'white' ? '1' : '0' };
  const { x, y, invert = false } = drawing as SumTerms & { invert?: boolean };
  const direction = name.startsWith('rows') ? 'rows' : 'columns';
  const [length, term] = direction === 'rows' ? [device.height, y] : [device.width, x];
  return { name, direction, levels: Array.from({ length }, (_, i) => Number((term(i) === 0) !== invert)).join('') };
}

const isSame = (a: Stripes, b: Stripes): boolean => a.direction === b.direction && a.levels === b.levels;

function matchSet(images: readonly Stripes[], device: string): ShownSet {
  const striped = images.filter(({ direction }) => direction);
  if (striped.length === 0) throw notACode('None of the patterns has stripes.');
  const directions = new Set(striped.map(({ direction }) => direction));
  const options = {
    device,
    direction: directions.size > 1 ? 'both' : striped[0].direction,
    // The finest stripes change after the first cell.
    cell: Math.min(...striped.map(({ levels }) => levels.indexOf(levels[0] === '0' ? '1' : '0'))),
    inverse: new Set(striped.map(({ levels }) => levels[0])).size > 1,
    references: ['0', '1'].every((level) => images.some(({ levels }) => levels === level)),
  } as const;
  const [best] = (['gray-code', 'binary-code'] as const)
    .map((kind) => {
      const plan = planPatterns(kind, options);
      const own = Array.from({ length: plan.description.length }, (_, index) => ownStripes(plan, index));
      return { plan, own, strangers: striped.filter((image) => !own.some((each) => isSame(each, image))) };
    })
    .sort((a, b) => a.strangers.length - b.strangers.length);
  if (best.strangers.length > 0) throw notACode(`${best.strangers[0].name} is no bit of a code.`);
  const shownAt = best.own.map((each) => images.findIndex((image) => isSame(each, image)));
  if (shownAt.includes(-1)) throw notACode(`The patterns lack ${best.own[shownAt.indexOf(-1)].name}.`);
  return { description: best.plan.description, length: images.length, shownAt };
}

/** Without a `device`, the array is taken to be square and of the images' size. */
export async function identifyPatterns(
  images: Iterable<Capture> | AsyncIterable<Capture>,
  device: string | undefined,
): Promise<ShownSet> {
  const all: Stripes[] = [];
  let array: (Size & { readonly name: string }) | undefined;
  if (device !== undefined) array = { ...getDevice(device), name: device };
  for await (const image of images) {
    const name = image?.name ?? `Pattern ${all.length}`;
    try {
      checkFrame(image);
    } catch (error) {
      throw inFile(name, error);
    }
    array ??= { width: image.width, height: image.height, name };
    if (formatSize(image) !== formatSize(array)) {
      throw new MicromirrorError(
        'SIZE_MISMATCH',
        `${name} is ${formatSize(image)}, but ${array.name} is ${formatSize(array)}. Patterns need a pixel per mirror.`,
      );
    }
    all.push(stripesOf(image, name));
  }
  return matchSet(all, device ?? (array ? formatSize(array) : ''));
}
