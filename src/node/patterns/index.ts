export { readCalibration } from '../files/calibration-file.js';
export { calibrateFiles, type CalibrateFilesOptions, type CalibrateFilesResult } from './calibrate-files.js';
export { decodeFiles, type DecodeFilesOptions, type DecodeReport } from './decode-files.js';
export { generateFolder, type GeneratedFolder, type GenerateFolderOptions } from './generate-folder.js';
