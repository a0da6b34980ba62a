export { checkFiles, type CheckFilesOptions } from './check-files.js';
export { packFiles, type PackFilesOptions } from './pack-files.js';
export { readPackedFolder } from './packed-folder.js';
export { unpackFiles, type UnpackFilesOptions, type UnpackFilesResult } from './unpack-files.js';
