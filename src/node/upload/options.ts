import { choice, flag, text } from '../../common/option-table.js';
import { deviceOption } from '../../devices/devices.js';
import { I2C_ADDRESS_OPTIONS } from '../../drivers/bridge/transport.js';
import { SEQUENCE_UPLOAD_OPTIONS } from '../../drivers/upload-sequence.js';
import { I2C_OPTIONS } from '../transports/i2c.js';
import { USB_OPTIONS } from '../transports/usb.js';

/** The options that each destination takes. */
export const DESTINATION_OPTIONS = {
  usb: USB_OPTIONS,
  i2c: I2C_OPTIONS,
  model: { flash: text('FILE', "the model's flash: read if the file exists, and saved after the upload") },
};

/** A DLPC347x module's USB port leads to an I2C bus, so it takes an address too. */
export const BRIDGE_DESTINATION_OPTIONS = { ...USB_OPTIONS, ...I2C_ADDRESS_OPTIONS };

export const CONNECTION_OPTIONS = { ...USB_OPTIONS, ...I2C_OPTIONS, ...DESTINATION_OPTIONS.model };

export const UPLOAD_FOLDER_OPTIONS = {
  to: choice(
    ['usb', 'i2c', 'model'],
    'where to send it (default: a board, over I2C if a bus is given, and else over USB)',
  ),
  dryRun: flag('send nothing, and list the transfers that would be made'),
  yes: flag('erase the flash without asking'),
  ...SEQUENCE_UPLOAD_OPTIONS,
  device: { ...deviceOption, help: 'refuse a folder that was packed for another device' },
  ...CONNECTION_OPTIONS,
};
