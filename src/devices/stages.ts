/** The stages of a conversion, each with the options that control it. */
export const STAGES = {
  chroma: ['Chroma interpolation', 'pixelFormat'],
  colorSpace: ['Colour-space conversion', 'matrix', 'range'],
  deinterlace: ['De-interlacing', 'deinterlace'],
  frameRateConversion: ['Frame-rate conversion', 'fps'],
  frameRateMultiplication: ['Frame-rate multiplication', 'repeat'],
  variableRate: ['Variable refresh rate', 'fps'],
  stereo: ['Frame-sequential 3D', 'stereo'],
  crop: ['Cropping', 'crop'],
  rotate: ['Rotation', 'rotate'],
  flip: ['Flips', 'flip'],
  invert: ['Inversion', 'invert'],
  scaling: ['Scaling', 'fit', 'filter'],
  diamond: ['Diamond resampling', 'grid', 'diamondShift'],
  keystone1d: ['1D keystone', 'keystonePitch'],
  keystone2d: ['2D keystone', 'keystoneCorners'],
  pixelShift: ['Four-way pixel shift', 'pixelShift'],
  labb: ['LABB', 'labb'],
  degamma: ['Degamma', 'degamma'],
  hdr: ['HDR10 (PQ and HLG)', 'degamma', 'peakNits'],
  colorAdjustment: ['Colour coordinate adjustment', 'adjustRed', 'colorMatrix'],
  colorTemperature: ['White colour temperature', 'colorTemperature'],
  whitePoint: ['White-point correction', 'ledChromaticities'],
  colorShares: ["Colours' shares of the frame", 'colorShares'],
  caic: ['CAIC', 'caic'],
  agc: ['Automatic gain control', 'agc'],
  dynamicBlack: ['DynamicBlack', 'dynamicBlack'],
  dither: ['Spatial-temporal dither', 'dither', 'temporal'],
  testPatterns: ['Built-in test patterns'],
} as const;

export type StageId = keyof typeof STAGES;

/** What one source says of some stages. */
export interface Evidence {
  readonly support: 'yes' | 'no';
  readonly source: string;
  readonly stages: readonly StageId[];
}

export const has = (source: string, ...stages: StageId[]): Evidence => ({ support: 'yes', source, stages });
