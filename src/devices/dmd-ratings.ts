/** The shapes of a DMD's electrical and thermal figures. */

export type Band = 'uv' | 'visible' | 'ir' | 'blue' | 'deepBlue';

export interface Rail {
  readonly name: string;
  readonly volts: number;
  /** The recommended operating range. */
  readonly range: readonly [number, number];
}

export interface SupplyRules {
  /** The datasheet, or what was assumed for want of one. */
  readonly source: string;
  readonly logic: readonly Rail[];
  readonly offset: Rail;
  readonly bias: Rail;
  readonly reset: Rail;
  readonly deltas: readonly (readonly [first: string, second: string, maxVolts: number])[];
  /** The logic supplies must stay until the other three are this close to ground. */
  readonly dischargedVolts: number;
  /** VBIAS may pass `volts` only this long after VOFFSET has. */
  readonly biasDelay: { readonly us: number; readonly volts: number } | null;
}

/** Temperatures that are allowed for only so long, in all, over the DMD's life. */
export interface ShortTermBand {
  readonly celsius: readonly [number, number];
  /** Null where the datasheet gives no time. */
  readonly maxHours: number | null;
}

export interface ThermalRatings {
  readonly resistanceCelsiusPerWatt: number;
  readonly electricalWatts: number;
  readonly absorptivity: number;
  /** Absorbed heat for each lumen on the screen. */
  readonly wattsPerLumen: number | null;
  readonly arrayAreaCm2: number;
  /** The share of the light that falls outside the array. */
  readonly overfill: number;
  readonly minLongTermCelsius: number;
  /** The highest long-term temperature lies between these, by the landed duty cycle. */
  readonly deratedCelsius: readonly [number, number];
  /** The array's temperatures outside the long-term range. */
  readonly shortTerm: readonly ShortTermBand[];
  readonly windowCelsius: readonly [number, number];
  /** Between the window's edge and the ceramic, either way. */
  readonly maxWindowDeltaCelsius: number;
  readonly dewPoint: { readonly maxAverageCelsius: number; readonly elevated: ShortTermBand };
  readonly bands: Partial<Record<Band, { readonly wavelengths: string; readonly maxWattsPerCm2: number }>>;
}
