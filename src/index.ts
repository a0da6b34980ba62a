export { MicromirrorError, type ErrorCode } from './common/errors.js';
export type { Rectangle, Size } from './common/size.js';
export { devices, getDevice, type Device } from './devices/devices.js';
export {
  arrayExtent,
  mirrorToPosition,
  positionToMirror,
  type DiamondShift,
  type Mirror,
  type Position,
} from './devices/mirror-grid.js';
export { useWasmModule } from './wasm/module.js';
export { createEngine, type Engine, type FrameOptions } from './pipeline/engine.js';
export type { Illumination } from './pipeline/light/illumination.js';
export type { Frame } from './pipeline/frame.js';
export type { ConvertOptions, ResolvedOptions } from './pipeline/options.js';
export type { PixelFormat } from './pipeline/pixel-formats.js';
export type { ConvertResult, Plane, PlaneData, PlaneId, PlaneLayout } from './pipeline/planes.js';
export { unslice } from './pipeline/unslice.js';
export * from './formats/index.js';
export * from './formats/streams/index.js';
export * from './preview/index.js';
