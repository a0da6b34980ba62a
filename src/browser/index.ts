export type { SequenceResult } from '../pool/pool.js';
export { createPool, type Pool, type PoolOptions } from './create-pool.js';
export { readImage, type ImageSource } from './read-image.js';
export { openUsbTransport, type HidBoard, type UsbOptions } from './webhid.js';
