import { inFile, MicromirrorError } from '../../common/errors.js';
import { invalidOption } from '../../common/option-table.js';
import { formatSize, type Size } from '../../common/size.js';
import { SourceNotices } from '../../common/source-notices.js';
import { checkFrame, frameBytes, frameNotices, type Frame } from '../../pipeline/frame.js';
import { dataPlanes, pixelLayout, type PixelFormat } from '../../pipeline/pixel-formats.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { PatternSetDescription } from '../generate/plan.js';
import type { DecodeWorkspace } from '../../wasm/pattern-kernels.js';
import { BAND_PIXELS } from './measurement.js';
import type { DecodeSettings } from './options.js';
import { Probes } from './probes.js';

/** A camera's picture of one pattern. Messages call it by its `name`, if it has one. */
export type Capture = Frame & { readonly name?: string };

const MAX_PIXEL_BYTES = 8;
const CHANNELS = { mean: [0, 1, 2], red: [0, 0, 0], green: [1, 1, 1], blue: [2, 2, 2] };

export function wrongCount(
  { kind, length }: Pick<PatternSetDescription, 'kind' | 'length'>,
  count: string,
): MicromirrorError {
  return new MicromirrorError(
    'MANIFEST_MISMATCH',
    `The ${kind} set has ${length} patterns, but the captures number ${count}. ` +
      'Give one capture of each pattern, in the order shown, with any references and inverses.',
  );
}

function sampleBytesOf(format: PixelFormat): number {
  const layout = pixelLayout(format);
  return 'sampleBytes' in layout ? layout.sampleBytes : 1;
}

/** The bytes of a pixel, and the offsets of three samples whose mean is its light. */
function sampling(format: PixelFormat, channel: DecodeSettings['channel']): [pixelBytes: number, offsets: number[]] {
  const layout = pixelLayout(format);
  if (layout.kind === 'packed') {
    const offsets = CHANNELS[channel].map((i) => (layout.order[i] ?? layout.order[0]) * layout.sampleBytes);
    return [layout.samples * layout.sampleBytes, offsets];
  }
  if (channel !== 'mean') throw invalidOption(`\`channel\` ${channel} needs RGB; of ${format}, only the luma is read.`);
  const luma = layout.kind === 'packed422' && !layout.lumaFirst ? 1 : 0;
  return [layout.kind === 'planar' ? layout.sampleBytes : 2, [luma, luma, luma]];
}

function isPlain({ format, stride, data }: Capture, first: Capture): boolean {
  const isGrey = format === 'gray' || (format === 'gray16le' && data?.byteOffset % 2 === 0);
  return isGrey && format === first.format && stride === undefined;
}

/** Takes captures one at a time, checks them against the first, and turns each into a sample of light per pixel. */
export class CaptureReader {
  readonly workspace: DecodeWorkspace;
  /** What the captures' readers had to say. */
  readonly notices = new SourceNotices();
  /** A few pixels of every capture so far. The first two captures must be read into different buffers. */
  readonly probes = new Probes();
  /** What messages call each capture so far. */
  readonly names: string[] = [];
  /** The bytes of each sample that `readInto` writes. */
  sampleBytes: 1 | 2 = 1;
  /** The camera's top level, in those samples. For deep captures it is known after `measureRange`. */
  fullScale = 255;
  /** Whether every capture stays as it is, and holds plain samples, so that `lend` can stand in for `readInto`. */
  readonly canLend: boolean;
  readonly #description: PatternSetDescription;
  readonly #channel: DecodeSettings['channel'];
  readonly #captures: AsyncGenerator<Capture, void>;
  #waiting: Capture | undefined;
  #first = { name: '', width: 0, height: 0, sampleBytes: 0 };
  /** A sample's steps for each of the camera's levels. */
  #gain = 1;
  #row: Pointer = 0;
  #wholeCapture: Pointer | undefined;

  constructor(
    workspace: DecodeWorkspace,
    description: PatternSetDescription,
    captures: Iterable<Capture> | AsyncIterable<Capture>,
    channel: DecodeSettings['channel'],
  ) {
    this.workspace = workspace;
    this.#description = description;
    this.#channel = channel;
    this.canLend =
      Array.isArray(captures) && (captures as Capture[]).every((each) => isPlain(each, captures[0] as Capture));
    this.#captures = (async function* () {
      yield* captures;
    })();
  }

  get size(): Size {
    return { width: this.#first.width, height: this.#first.height };
  }

  get pixels(): number {
    return this.#first.width * this.#first.height;
  }

  /** Looks at the first capture, for the size and the depth. */
  async open(): Promise<void> {
    const { format, width } = (this.#waiting = await this.#take());
    const layout = pixelLayout(format);
    const isColour = format === 'rgb565le' || (layout.kind === 'packed' && layout.order.length > 1);
    // The sum of three bytes keeps what their mean would round away.
    this.#gain = isColour && this.#first.sampleBytes === 1 ? 3 : 1;
    this.sampleBytes = this.#gain * this.#first.sampleBytes > 1 ? 2 : 1;
    this.fullScale = 255 * this.#gain;
    this.#row = this.workspace.allocate(width * MAX_PIXEL_BYTES);
  }

  allocateCapture(): Pointer {
    return this.workspace.allocate(this.pixels * this.sampleBytes);
  }

  /**
   * Widens `fullScale` to hold a bright capture, since many cameras put 10 or 12 bits in 16-bit files. A median keeps
   * hot pixels out of it.
   */
  measureRange(capture: Pointer): void {
    const { width, height, sampleBytes } = this.#first;
    if (sampleBytes === 1) return;
    const [across, down] = [width < 3 ? 0 : 2, height < 3 ? 0 : 2 * width];
    const peak = this.workspace.kernels.captureMedianPeak(capture, 2 * (this.pixels - across - down), across, down);
    this.fullScale = Math.max(this.fullScale, 2 ** (32 - Math.clz32(peak)) - 1);
  }

  /** The same for a capture that was lent. */
  measureLentRange(samples: Uint8Array): void {
    if (this.#first.sampleBytes === 1) return;
    this.#wholeCapture ??= this.allocateCapture();
    this.workspace.write(this.#wholeCapture, samples.subarray(0, 2 * this.pixels));
    this.measureRange(this.#wholeCapture);
  }

  async readInto(target: Pointer): Promise<Pointer> {
    this.#copy(await this.#next(), target);
    this.#probe(this.workspace.bytes.subarray(target));
    return target;
  }

  /** Gives the next captures' own samples, for `copyBands`. */
  async lend(count: number): Promise<Uint8Array[]> {
    const lent: Uint8Array[] = [];
    while (lent.length < count) {
      const bytes = frameBytes(await this.#next());
      this.#probe(bytes);
      lent.push(bytes);
    }
    return lent;
  }

  /** From one band to the next. With the spare cache line, they do not compete for the same sets of the cache. */
  get bandBytes(): number {
    return BAND_PIXELS * this.sampleBytes + 64;
  }

  /** Copies the same band of each lent capture, `bandBytes` apart. */
  copyBands(lent: readonly Uint8Array[], first: number, count: number, target: Pointer): void {
    const { workspace, sampleBytes, bandBytes } = this;
    for (let i = 0; i < lent.length; i++) {
      workspace.bytes.set(lent[i].subarray(first * sampleBytes, (first + count) * sampleBytes), target + i * bandBytes);
    }
  }

  async #next(): Promise<Capture> {
    const capture = this.#waiting ?? (await this.#take());
    this.#waiting = undefined;
    return capture;
  }

  #probe({ buffer, byteOffset }: Uint8Array): void {
    const Samples = this.sampleBytes === 1 ? Uint8Array : Uint16Array;
    this.probes.add(new Samples(buffer as ArrayBuffer, byteOffset, this.pixels), this.size);
  }

  #copy(capture: Capture, target: Pointer): void {
    const { workspace, sampleBytes } = this;
    const { format, width, height } = capture;
    const [{ stride, rowBytes }] = dataPlanes(format, width, height, capture.stride);
    const bytes = frameBytes(capture);
    const convertRow = this.#rowConverter(format, width);
    if (!convertRow && stride === rowBytes) return workspace.bytes.set(bytes.subarray(0, height * stride), target);
    for (let y = 0; y < height; y++, target += width * sampleBytes) {
      workspace.bytes.set(bytes.subarray(y * stride, y * stride + rowBytes), convertRow ? this.#row : target);
      convertRow?.(target);
    }
  }

  /** Undefined for a format whose rows are samples already. */
  #rowConverter(format: PixelFormat, width: number): ((target: Pointer) => void) | undefined {
    const { kernels } = this.workspace;
    const source = [this.sampleBytes, this.#row, width] as const;
    if (format === 'rgb565le') {
      const share = (i: number): number => CHANNELS[this.#channel].filter((each) => each === i).length / 3;
      const [red, green, blue] = [0, 1, 2].map((i) => 255 * this.#gain * share(i));
      return (target) => kernels.capture565ToLight(target, ...source, red, green, blue);
    }
    const [pixelBytes, [first, second, third]] = sampling(format, this.#channel);
    if (pixelBytes === this.sampleBytes && pixelBytes === this.#first.sampleBytes) return undefined;
    const stored = [pixelBytes, this.#first.sampleBytes, first, second, third] as const;
    return (target) => kernels.captureToLight(target, ...source, this.#gain / 3, ...stored);
  }

  async checkEnd(): Promise<void> {
    if (!(await this.#captures.next()).done) throw wrongCount(this.#description, 'more than that');
  }

  async close(): Promise<void> {
    await this.#captures.return();
  }

  async #take(): Promise<Capture> {
    const { done, value: capture } = await this.#captures.next();
    if (done) throw wrongCount(this.#description, String(this.names.length));
    const name = capture?.name ?? `Capture ${this.names.length}`;
    try {
      checkFrame(capture);
    } catch (error) {
      throw inFile(name, error);
    }
    for (const notice of frameNotices(capture)) this.notices.add(name, notice);
    const own = { name, width: capture.width, height: capture.height, sampleBytes: sampleBytesOf(capture.format) };
    if (this.names.push(name) === 1) this.#first = own;
    const first = this.#first;
    const cure = 'All captures must come from one camera, with the same settings.';
    if (formatSize(own) !== formatSize(first)) {
      throw new MicromirrorError(
        'SIZE_MISMATCH',
        `${name} is ${formatSize(own)}, but ${first.name} is ${formatSize(first)}. ${cure}`,
      );
    }
    if (own.sampleBytes !== first.sampleBytes) {
      throw new MicromirrorError(
        'INVALID_FRAME',
        `${name} has ${own.sampleBytes * 8}-bit samples, but ${first.name} has ${first.sampleBytes * 8}-bit ones. ${cure}`,
      );
    }
    return capture;
  }
}
