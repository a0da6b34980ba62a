export { fieldFromMode, fieldFromPolar, fieldPeakPower } from './fields';
export { leeRow } from './lee';
export { averageSuperpixels, drawSuperpixels } from './superpixel';
