import { SINGLE_CONTROLLER, type Dlpc347xController } from './dlpc347x.js';

export const DLPC3478: Dlpc347xController = {
  ...SINGLE_CONTROLLER,
  id: 'dlpc3478',
  idCode: 0x0b,
  limits: { ...SINGLE_CONTROLLER.limits, fpsByDepth: { value: [104.2, 120], source: 'DLPC3478 datasheet' } },
};
