export { measureConversion, type ConversionSpeeds, type MeasureConversionOptions } from './measure-conversion.js';
