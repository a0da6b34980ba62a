export { copyFileBitRows, expandFileSamples, packFileBits } from './bit-rows';
export { decodeBmpRuns, unpackBmpFields } from './bmp';
export { fileAdler32, fileCrc32 } from './checksums';
export { applyFileProfile } from './color-profile';
export { findDeflateRuns, writeDeflateBlock } from './deflate';
export { applyFileColorKey, applyFilePalette, blendFileRectangle, copyFilePixels, removeFileInks } from './pixels';
export { filterPngBitRows, filterPngRows, unfilterPngRows } from './png-filters';
export { expandFileTruths, invertFileSamples, measureFileNumbers, narrowFileNumbers, parsePnmSamples, quantizeFileFloats, scalePnmSamples, swapFileBytes } from './samples';
export { convertTiffYcbcr, decodeTiffLzw, decodeTiffPackBits, undoTiffPredictor, unpackTiffSamples } from './tiff';
