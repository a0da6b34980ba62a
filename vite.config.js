// Builds the page: static files that work from any folder of any server.
import { readFileSync } from 'node:fs';
import { defineConfig } from 'vite';

/** Gives the sources their kernels as hex, as tsup's loader does in the bundles. */
export const wasmAsHex = {
  name: 'wasm-as-hex',
  enforce: 'pre',
  load: (id) => (id.endsWith('.wasm') ? `export default '${readFileSync(id, 'hex')}';` : null),
};

export default defineConfig({
  root: 'src/page',
  base: './',
  plugins: [wasmAsHex],
  worker: { plugins: () => [wasmAsHex] },
  // The page's content policy lets it fetch no data: URL.
  build: { outDir: '../../out/page', emptyOutDir: true, assetsInlineLimit: 0 },
});
