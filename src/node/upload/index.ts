export { uploadFolder, type UploadFolderOptions, type UploadFolderResult } from './upload-folder.js';
export type { BoardFacts, ExposureLimit } from '../../drivers/probe.js';
export { probeBoards, type ProbedBoard, type ProbeOptions, type ProbeResult } from './probe-boards.js';
