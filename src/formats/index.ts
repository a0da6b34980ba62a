export { encodeBmp } from './images/bmp-encode.js';
export { decodeImage } from './images/decode-image.js';
export type { DegammaTable } from '../pipeline/light/tables.js';
export { parseDegammaTable } from './text/degamma-table.js';
export { decodeNpy, encodeNpy, type NpyArray, type NpyType } from './images/npy.js';
export { decodePlanes, encodePlanes, type PlaneFormat } from './planes/plane-files.js';
export { encodePng } from './images/png-encode.js';
