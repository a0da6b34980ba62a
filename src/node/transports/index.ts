export { openBridgeTransport, type BridgeOptions } from './bridge.js';
export { openI2cTransport, type I2cOptions } from './i2c.js';
export { openUsbTransport, type UsbOptions } from './usb.js';
