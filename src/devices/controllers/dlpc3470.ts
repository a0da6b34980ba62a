import { SINGLE_CONTROLLER, type Dlpc347xController } from './dlpc347x.js';

export const DLPC3470: Dlpc347xController = { ...SINGLE_CONTROLLER, id: 'dlpc3470', idCode: 0x0f };
