export { patternBelow, patternCosine, patternRandom, patternStretchLevels } from './draw';
export { captureMedianPeak, captureToLight, capture565ToLight } from './capture';
export { codeAddBits, codeFinish, codeMarkLit, codeMidLevel } from './decode-code';
export { phaseAddSteps, phaseFinishWave } from './decode-phase';
export { phaseUnwrap } from './unwrap-phase';
export { decodedFromRotated, decodedMask, decodedToPicture } from './decoded';
