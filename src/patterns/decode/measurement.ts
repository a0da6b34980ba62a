import type { Pointer } from '../../wasm/workspace.js';

/** What a method makes of the captures: buffers of a float per camera pixel. */
export interface Measurement {
  /** Along the axes that the set was drawn on; NaN where there is no answer. */
  readonly coordinates: { columns?: Pointer; rows?: Pointer };
  /** Between lit and unlit, in the camera's levels. */
  readonly contrast: Pointer;
  /** Of a code's faintest bit. */
  readonly bitContrast?: Pointer;
}
