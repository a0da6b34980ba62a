import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';

/** A WebAssembly file as the text that src/wasm/module.ts unpacks. */
export function embeddedWasm(path) {
  return deflateSync(readFileSync(path), { level: 9 }).toString('base64');
}
