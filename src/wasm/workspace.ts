import { instantiate, instantiateSync } from '@assemblyscript/loader';
import { MicromirrorError } from '../common/errors.js';
import { roundUp } from '../common/size.js';
import { kernelModule, type ModuleLoader } from './module.js';

/** A byte address in a workspace. */
export type Pointer = number;
/** Kernels take and return floats as these types. A plain `number` in a kernel's declaration is a 32-bit integer. */
export type Float32 = number;
export type Float64 = number;

const PAGE_BYTES = 65536;
/** The first page belongs to the module's own constants. */
const FIRST_FREE: Pointer = PAGE_BYTES;
const ALIGNMENT_BYTES = 64;
/** Kernels work in whole vectors, so they may read and write this far past the end of a buffer. */
const SLACK_BYTES = 128;

/** One instance of the kernels and its memory, which the host lays out from the bottom up. */
export class Workspace<Kernels> {
  readonly kernels: Kernels;
  readonly #memory: WebAssembly.Memory;
  #bytes: Uint8Array;
  #next = FIRST_FREE;

  constructor(kernels: Kernels, memory: WebAssembly.Memory) {
    this.kernels = kernels;
    this.#memory = memory;
    this.#bytes = new Uint8Array(memory.buffer);
  }

  /** All of memory. An allocation may detach this view, so never keep it or hand it to a user. */
  get bytes(): Uint8Array {
    return this.#bytes;
  }

  /** Frees everything. Memory keeps its size and is reused. */
  reset(): void {
    this.#next = FIRST_FREE;
  }

  /** Aligned, with slack behind it. The contents are whatever was there. */
  allocate(byteLength: number): Pointer {
    const start = this.#next;
    const end = roundUp(start + byteLength + SLACK_BYTES, ALIGNMENT_BYTES);
    if (end > this.#bytes.length) this.#grow(end);
    this.#next = end;
    return start;
  }

  allocateZeroed(byteLength: number): Pointer {
    const start = this.allocate(byteLength);
    this.#bytes.fill(0, start, this.#next);
    return start;
  }

  /** Allocates and copies in. */
  put(values: ArrayBufferView): Pointer {
    const start = this.allocate(values.byteLength);
    this.write(start, values);
    return start;
  }

  write(target: Pointer, values: ArrayBufferView): void {
    this.#bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), target);
  }

  /** Copies out. */
  take(source: Pointer, byteLength: number): Uint8Array<ArrayBuffer> {
    return this.#bytes.slice(source, source + byteLength);
  }

  #grow(byteLength: number): void {
    try {
      this.#memory.grow(Math.ceil((byteLength - this.#bytes.length) / PAGE_BYTES));
    } catch (cause) {
      throw new MicromirrorError(
        'TOO_LARGE',
        `This job needs ${Math.ceil(byteLength / 2 ** 20)} MB of WebAssembly memory, which is more than can be had. ` +
          'Use smaller frames.',
        { cause },
      );
    }
    this.#bytes = new Uint8Array(this.#memory.buffer);
  }
}

/** A workspace of the caller's own. `Kernels` types the exports that it will call. */
export async function createWorkspace<Kernels>(loadModule = kernelModule): Promise<Workspace<Kernels>> {
  // Only a page's own thread may be refused a synchronous start. The other looks at `Response`, which makes Node load
  // its whole HTTP client.
  const start = 'document' in globalThis ? instantiate : instantiateSync;
  const module = await loadModule();
  try {
    const { instance } = await start(module, {});
    return new Workspace(instance.exports as Kernels, instance.exports.memory as WebAssembly.Memory);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new MicromirrorError(
      'WASM_UNAVAILABLE',
      'WebAssembly could not reserve its address space, as happens under "ulimit -v". Lift that limit, or set ' +
        'NODE_OPTIONS=--disable-wasm-trap-handler (Node 20.15 or later).',
      { cause },
    );
  }
}

type WorkspaceLender = <Kernels, Result>(job: (workspace: Workspace<Kernels>) => Result) => Promise<Result>;

export function workspaceLender(loadModule: ModuleLoader): WorkspaceLender {
  let scratch: Workspace<unknown> | undefined;
  return async <Kernels, Result>(job: (workspace: Workspace<Kernels>) => Result) => {
    scratch ??= await createWorkspace(loadModule);
    scratch.reset();
    return job(scratch as Workspace<Kernels>);
  };
}

/** Lends an empty workspace to one-off jobs. `job` must be synchronous and must copy its results out. */
export const withWorkspace = workspaceLender(kernelModule);
