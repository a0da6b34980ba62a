export {
  boardExtractLevels, boardGatherBinary, boardGatherTopBits, boardInterleave, boardMergePlanes, boardReorderChannels,
} from './image';
export { boardCopyPlane, boardFirstMixedRow, boardFirstUnlikeRow } from './planes';
export { boardDecodeRuns } from './run-decode';
export { boardEncodeErle, boardEncodeRle } from './run-encode';
