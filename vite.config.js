// Builds the page: static files that work from any folder of any server.
import { defineConfig } from 'vite';
import { embeddedWasm } from './scripts/embed-wasm.js';

/** Gives the sources their kernels, as tsup's loader does in the bundles. */
export const embedWasm = {
  name: 'embed-wasm',
  enforce: 'pre',
  load: (id) => (id.endsWith('.wasm') ? `export default '${embeddedWasm(id)}';` : null),
};

/** The page serves the pool's worker as a file, so it needs no copy of that script as text. */
const noInlineWorker = {
  name: 'no-inline-worker',
  resolveId: (id) => (id === 'inline:worker' ? '\0inline-worker' : null),
  load: (id) => (id === '\0inline-worker' ? "export default '';" : null),
};

export default defineConfig({
  root: 'src/page',
  base: './',
  plugins: [embedWasm, noInlineWorker],
  // The readers of TIFF, NPZ and MAT load when they are needed, which only a module worker can do.
  worker: { format: 'es', plugins: () => [embedWasm] },
  // The page's content policy lets it fetch no data: URL.
  build: { outDir: '../../out/page', emptyOutDir: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 1000 },
});
