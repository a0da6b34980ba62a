import type { ControllerFamily } from '../../devices/controllers/controller.js';
import type { Device } from '../../devices/devices.js';
import { controllerOf } from '../../devices/records.js';
import type { ImageController } from '../../formats/boards/image-header.js';
import type { PackFormat } from '../manifest.js';
import { DLPC347X_FAMILY } from './dlpc347x/index.js';
import { DLPC350_FAMILY } from './dlpc350/index.js';
import { DLPC900_FAMILY } from './dlpc900/index.js';
import type { BlockFormat, SequenceFamily } from './family.js';
import { VIDEO_FAMILY } from './video.js';

const FAMILIES: Readonly<Record<ControllerFamily, SequenceFamily>> = {
  dlpc350: DLPC350_FAMILY,
  dlpc900: DLPC900_FAMILY,
  dlpc347x: DLPC347X_FAMILY,
  video: VIDEO_FAMILY,
};

/** Every family, in the order in which they are asked to recognise a file. */
export const ALL_FAMILIES: readonly SequenceFamily[] = Object.values(FAMILIES);

/** A device with no controller counts as one that shows only video. */
export function familyOf(device: Device): SequenceFamily {
  return FAMILIES[controllerOf(device)?.family ?? 'video'];
}

/** The layout of `format`, if it is the device's block format. */
export function blockFormatOf(device: Device, format: PackFormat): BlockFormat | null {
  const { block } = familyOf(device);
  return block?.format === format ? block : null;
}

/** The kind of the controller's own images, if `format` is made of them; null for ordinary pictures and for planes. */
export function imageKindOf(device: Device, format: PackFormat): ImageController | null {
  const { own, imageKind } = familyOf(device).formats;
  return own.includes(format) ? imageKind : null;
}
