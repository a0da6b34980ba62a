export type { SequenceResult } from '../pool/pool.js';
export { createPool, type Pool, type PoolOptions } from './create-pool.js';
export { readImage, type ImageSource } from './read-image.js';
export type { HidBoard } from './hid-connection.js';
export { openUsbTransport, type UsbOptions } from './webhid.js';
export type { BridgeBoard } from '../drivers/bridge/webusb.js';
export { openBridgeTransport, type BridgeOptions } from './webusb.js';
