import { invalidOption } from '../../common/option-table.js';
import { formatSize } from '../../common/size.js';
import { counted } from '../../common/wording.js';
import {
  CALIBRATE_FILES_OPTIONS,
  calibrateFiles,
  type CalibrateFilesOptions,
} from '../../node/patterns/calibrate-files.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '<DECODED> --out FILE [options]',
  description:
    'Fits the map from mirrors to camera pixels to the folder that decode wrote, for a flat surface. It\n' +
    'drops outliers, corrects lens distortion, and draws what is left over. With the file, convert and\n' +
    "pack take pictures in the camera's coordinates, and light those places.",
  options: CALIBRATE_FILES_OPTIONS,
  examples: ['micromirror calibrate decoded --out cal.json'],
  async run({ inputs, options, print, notice }) {
    if (inputs.length !== 1) throw invalidOption('Name one folder that decode wrote.');
    const { calibration, picturePath, notices } = await calibrateFiles(inputs[0], options as CalibrateFilesOptions);
    notices.forEach((each) => notice(each));
    const { device, camera, distortion, residual } = calibration;
    print(
      { ...calibration, out: options.out, picture: picturePath, notices },
      `Fitted ${device} to a camera of ${formatSize(camera)}${distortion ? ', with a correction for distortion' : ''}.\n` +
        `Residual: ${residual.rmsPixels.toFixed(2)} camera pixels RMS and at most ${residual.maxPixels.toFixed(2)}, ` +
        `over ${counted(residual.usedCount, 'pixel')}; ${counted(residual.outlierCount, 'outlier')} left out.\n` +
        `Wrote ${options.out} and ${picturePath}`,
    );
    return 0;
  },
});
