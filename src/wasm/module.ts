import coreKernels from '../../build/core.wasm';
import { messageOf, MicromirrorError } from '../common/errors.js';
import { inflate } from '../common/inflate.js';
import { invalidOption } from '../common/option-table.js';

/** The smallest module that needs SIMD: one function, with one v128 local. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 6, 1, 4, 1, 1, 123, 11];

let supplied: WebAssembly.Module | undefined;

/** A module's bytes, or those bytes deflated and in base 64. */
type Embedded = Uint8Array | string;

async function unpack(embedded: Embedded): Promise<Uint8Array> {
  if (typeof embedded !== 'string') return embedded;
  const deflated = Uint8Array.from(atob(embedded), (letter) => letter.charCodeAt(0));
  return inflate(deflated, Infinity);
}

async function compile(embedded: Embedded): Promise<WebAssembly.Module> {
  if (typeof WebAssembly !== 'object' || !WebAssembly.validate(Uint8Array.from(SIMD_PROBE))) {
    throw new MicromirrorError(
      'WASM_UNAVAILABLE',
      'This JavaScript engine has no WebAssembly SIMD. Use Node 20 or later, or a current browser.',
    );
  }
  const bytes = await unpack(embedded);
  try {
    return await WebAssembly.compile(bytes as Uint8Array<ArrayBuffer>);
  } catch (cause) {
    throw new MicromirrorError(
      'WASM_UNAVAILABLE',
      `WebAssembly could not be compiled here (${messageOf(cause)}). Add 'wasm-unsafe-eval' to the script-src of ` +
        'the Content-Security-Policy, or compile micromirror/micromirror.wasm ahead and pass it to useWasmModule().',
      { cause },
    );
  }
}

export type ModuleLoader = () => Promise<WebAssembly.Module>;

/** Compiles embedded kernels on first use, once, unless `useWasmModule` has supplied them all. */
export function moduleLoader(embedded: Embedded): ModuleLoader {
  let compiled: Promise<WebAssembly.Module> | undefined;
  return async () => supplied ?? (compiled ??= compile(embedded));
}

/** The kernels of the core entry: the pipeline, files, streams and previews. */
export const kernelModule = moduleLoader(coreKernels);

/** Not `instanceof`, which refuses a module from another realm. */
function couldBeKernels(module: object): boolean {
  try {
    const hasMemory = WebAssembly.Module.exports(module).some(({ name }) => name === 'memory');
    return hasMemory && WebAssembly.Module.imports(module).length === 0;
  } catch {
    return false;
  }
}

/** Supplies `micromirror/micromirror.wasm` as a WebAssembly.Module, for runtimes that forbid compiling bytes. */
export function useWasmModule(module: object): void {
  if (!couldBeKernels(module)) {
    throw invalidOption('useWasmModule takes the WebAssembly.Module compiled from micromirror/micromirror.wasm.');
  }
  supplied = module;
}
