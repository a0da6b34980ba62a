import { inFile, MicromirrorError } from '../../common/errors.js';
import { invalidOption } from '../../common/option-table.js';
import { formatSize, type Size } from '../../common/size.js';
import { SourceNotices } from '../../common/source-notices.js';
import { checkFrame, frameBytes, frameNotices, type Frame } from '../../pipeline/frame.js';
import { dataPlanes, pixelLayout, type PixelFormat } from '../../pipeline/pixel-formats.js';
import type { Pointer } from '../../wasm/workspace.js';
import type { PatternSetDescription } from '../generate/plan.js';
import type { DecodeWorkspace } from '../../wasm/pattern-kernels.js';
import type { DecodeSettings } from './options.js';

/** A camera's picture of one pattern. Messages call it by its `name`, if it has one. */
export type Capture = Frame & { readonly name?: string };

const CHANNELS = { mean: [0, 1, 2], red: [0, 0, 0], green: [1, 1, 1], blue: [2, 2, 2] };

export function wrongCount({ kind, length }: PatternSetDescription, count: string): MicromirrorError {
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

/** Takes captures one at a time, checks them against the first, and turns each into a float of light per pixel. */
export class CaptureReader {
  readonly workspace: DecodeWorkspace;
  /** What the captures' readers had to say. */
  readonly notices = new SourceNotices();
  readonly #description: PatternSetDescription;
  readonly #channel: DecodeSettings['channel'];
  readonly #captures: AsyncGenerator<Capture, void>;
  #waiting: Capture | undefined;
  #first = { name: '', width: 0, height: 0, sampleBytes: 0 };
  #taken = 0;
  #usedBits = 255;
  #staging = { at: 0, bytes: 0 };

  constructor(
    workspace: DecodeWorkspace,
    description: PatternSetDescription,
    captures: Iterable<Capture> | AsyncIterable<Capture>,
    channel: DecodeSettings['channel'],
  ) {
    this.workspace = workspace;
    this.#description = description;
    this.#channel = channel;
    this.#captures = (async function* () {
      yield* captures;
    })();
  }

  get size(): Size {
    return { width: this.#first.width, height: this.#first.height };
  }

  /** The length of a buffer of four bytes per pixel. */
  get bytes(): number {
    return this.#first.width * this.#first.height * 4;
  }

  /** The camera's top level. Many put 10 or 12 bits in 16-bit files, so it follows from the bits in use. */
  get fullScale(): number {
    return 2 ** (32 - Math.clz32(this.#usedBits)) - 1;
  }

  /** Looks at the first capture, for the size. */
  async open(): Promise<void> {
    this.#waiting = await this.#take();
  }

  allocate(value: number): Pointer {
    return this.fill(this.workspace.allocate(this.bytes), value);
  }

  fill(buffer: Pointer, value: number): Pointer {
    new Float32Array(this.workspace.bytes.buffer, buffer, this.bytes / 4).fill(value);
    return buffer;
  }

  async readInto(target: Pointer): Promise<Pointer> {
    const capture = this.#waiting ?? (await this.#take());
    this.#waiting = undefined;
    const { format, width, height } = capture;
    const [{ stride, rowBytes }] = dataPlanes(format, width, height, capture.stride);
    const pixels = frameBytes(capture).subarray(0, stride * (height - 1) + rowBytes);
    if (pixels.length > this.#staging.bytes) {
      this.#staging = { at: this.workspace.allocate(pixels.length), bytes: pixels.length };
    }
    this.workspace.write(this.#staging.at, pixels);

    const source = [target, this.#staging.at, width, height, stride] as const;
    if (format === 'rgb565le') {
      const [red, green, blue] = [0, 1, 2].map((i) => CHANNELS[this.#channel].filter((each) => each === i).length / 3);
      this.workspace.kernels.capture565ToLight(...source, red, green, blue);
    } else {
      const [pixelBytes, [first, second, third]] = sampling(format, this.#channel);
      const sampleBytes = sampleBytesOf(format);
      this.#usedBits |= this.workspace.kernels.captureToLight(...source, pixelBytes, sampleBytes, first, second, third);
    }
    return target;
  }

  async checkEnd(): Promise<void> {
    if (!(await this.#captures.next()).done) throw wrongCount(this.#description, 'more than that');
  }

  async close(): Promise<void> {
    await this.#captures.return();
  }

  async #take(): Promise<Capture> {
    const { done, value: capture } = await this.#captures.next();
    if (done) throw wrongCount(this.#description, String(this.#taken));
    const name = capture?.name ?? `Capture ${this.#taken}`;
    try {
      checkFrame(capture);
    } catch (error) {
      throw inFile(name, error);
    }
    for (const notice of frameNotices(capture)) this.notices.add(name, notice);
    const own = { name, width: capture.width, height: capture.height, sampleBytes: sampleBytesOf(capture.format) };
    if (this.#taken++ === 0) this.#first = own;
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
