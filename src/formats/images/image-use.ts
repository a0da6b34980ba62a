import { LOSSY_ENDING } from '../../pipeline/frame.js';
import type { Size } from '../../common/size.js';
import { getDevice } from '../../devices/devices.js';

/** What a file's pictures are wanted for. A reader looks past `mode` only where the file leaves a question open. */
export interface ImageUse {
  readonly mode: 'video' | 'pattern';
  /** The size, or the number, of the pictures that are expected. Either tells which axis of an array is the stack's. */
  readonly size?: Size;
  readonly pageCount?: number;
  /** Whether colours would be merged into one channel. */
  readonly isMono?: boolean;
  /** The value that pixels will be compared with. */
  readonly threshold?: number;
}

export const STORED_VALUES: ImageUse = { mode: 'pattern' };

export interface Destination {
  readonly mode?: ImageUse['mode'];
  readonly device?: string;
  readonly color?: string | null;
  readonly threshold?: number | null;
}

/** From the options of a conversion or a packing. Pictures are patterns unless `mode` says otherwise. */
export function imageUseOf({ mode = 'pattern', device, color, threshold }: Destination): ImageUse {
  const mirrors = device === undefined ? undefined : getDevice(device);
  return {
    mode,
    size: mirrors && { width: mirrors.width, height: mirrors.height },
    isMono: (color ?? (mode === 'pattern' ? 'mono' : 'rgb')) === 'mono',
    threshold: threshold ?? undefined,
  };
}

/** In pattern mode, says that a kind of coding does not keep values. */
export function lossyNotice(coding: string, { mode }: ImageUse): string | undefined {
  if (mode === 'video') return undefined;
  return `${coding} ${LOSSY_ENDING}`;
}
