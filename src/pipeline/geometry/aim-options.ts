import { invalidOption, real, type CheckedOptions } from '../../common/option-table.js';
import { formatSize, rectangleOption, type Rectangle } from '../../common/size.js';
import { getDevice, type Device } from '../../devices/devices.js';
import type { DiamondShift } from '../../devices/mirror-grid.js';
import { calibrationOption, type Calibration } from './calibration.js';

export const AIM_OPTIONS = {
  calibration: calibrationOption,
  cameraCrop: rectangleOption("the part of the calibrated camera's picture that is read out, unbinned (default: all)"),
  cameraBinning: real(1 / 64, 64, 'calibrated pixels along each side of a pixel of the picture (default: 1)'),
};

/** The resolved options that bear on aiming. */
interface Placing {
  readonly device: string;
  readonly calibration: Calibration | null;
  readonly cameraCrop: Rectangle | null;
  readonly cameraBinning: number | null;
  readonly crop: Rectangle | null;
  readonly fit: string | null;
  readonly filter: string;
  readonly grid: string;
  readonly rotate: number;
  readonly flip: string;
  readonly keystonePitch: number;
  readonly keystoneCorners: readonly number[] | null;
  readonly diamondShift: DiamondShift;
}

type AimDefaults = Partial<Pick<Placing, 'device' | 'diamondShift'> & { fit: null; filter: 'nearest' }>;

/** The defaults that a calibration brings with it. */
export function aimDefaults({ calibration }: CheckedOptions<typeof AIM_OPTIONS>): AimDefaults {
  if (!calibration) return {};
  const { device, diamondShift = 'right' } = calibration;
  return { device, diamondShift, fit: null, filter: 'nearest' };
}

/** The part of the calibrated picture that a source shows. */
export function cameraWindow({ calibration, cameraCrop }: Placing): Rectangle {
  return cameraCrop ?? { x: 0, y: 0, width: 0, height: 0, ...calibration?.camera };
}

const arrayOf = (device: Device): string => `a ${device.grid} array of ${formatSize(device)}`;

/** Refuses a calibration of another array, and options that would move the picture as well. */
export function checkAiming(options: Placing): void {
  const { calibration } = options;
  if (!calibration) {
    const idle = options.cameraCrop ? 'cameraCrop' : options.cameraBinning && 'cameraBinning';
    if (idle) throw invalidOption(`\`${idle}\` describes a calibrated camera. Give \`calibration\` too.`);
    return;
  }
  const [made, wanted] = [calibration.device, options.device].map((id) => arrayOf(getDevice(id)));
  if (made !== wanted) {
    throw invalidOption(
      `The calibration is for ${calibration.device}, ${made}, and ${options.device} is ${wanted}. ` +
        'Leave out `device`, or calibrate this one.',
    );
  }
  if (options.crop) {
    throw invalidOption(
      'With `calibration`, say which part of the camera a picture shows by `cameraCrop`, not `crop`.',
    );
  }
  const clashes = {
    fit: options.fit !== null,
    filter: options.filter !== 'nearest',
    grid: options.grid === 'rotated',
    rotate: options.rotate !== 0,
    flip: options.flip !== 'none',
    keystonePitch: options.keystonePitch !== 0,
    keystoneCorners: options.keystoneCorners !== null,
    diamondShift: options.diamondShift !== (calibration.diamondShift ?? options.diamondShift),
  };
  const clash = Object.entries(clashes).find(([, isSet]) => isSet)?.[0];
  if (clash)
    throw invalidOption(`\`calibration\` alone decides which pixel each mirror shows. Leave out \`${clash}\`.`);
  const { x, y, width, height } = cameraWindow(options);
  if (x + width > calibration.camera.width || y + height > calibration.camera.height) {
    throw invalidOption(
      `\`cameraCrop\` ${x},${y},${width},${height} reaches outside the calibrated ${formatSize(calibration.camera)} ` +
        'picture. Give x, y, width and height within it, before binning.',
    );
  }
}
