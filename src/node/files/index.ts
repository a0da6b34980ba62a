export { listInputs, type ListInputsOptions } from './list-inputs.js';
export { readDegammaTable } from './read.js';
export {
  readImage,
  readImageInfo,
  readImagePage,
  readImagePages,
  type ImageInfo,
  type ReadImageOptions,
} from '../images/read-image.js';
