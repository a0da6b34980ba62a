import type { SupplyRules, ThermalRatings } from '../dmd-ratings.js';
import type { Limit } from '../limit.js';
import type { PmicId } from '../pmics.js';
import type { SourceLimits } from '../source-limits.js';

/** What is recorded of every DMD. A fact is null where it is unknown. */
interface DmdFacts {
  readonly id: string;
  readonly aliases: readonly string[];
  /** Columns and rows of mirrors. */
  readonly width: number;
  readonly height: number;
  readonly grid: 'square' | 'diamond';
  /** The distance between mirrors that share an edge. */
  readonly pitchUm: number | null;
  /** Whether the array is shown four times a frame, shifted by half a mirror. */
  readonly pixelShift: boolean;
  /** Two controllers drive one half of the array each. */
  readonly controllerCount: 1 | 2;
  readonly pmics: readonly PmicId[];
  /** Where the size and the pitch come from. */
  readonly source: string;
  /** Mirrors on each side that always point away from the lens. */
  readonly borderMirrors: number | null;
  /** Without these, the model switches the rails in order but gives them no voltages. */
  readonly supplies: SupplyRules | null;
  readonly thermal: ThermalRatings | null;
}

export interface Dlpc900Dmd extends DmdFacts {
  readonly controller: 'dlpc900';
  /** The controller's answer to the command that reads the DMD type. */
  readonly typeCode: number;
  /** The least exposure at each depth from 1 to 8. */
  readonly minExposureUs: Limit<readonly [number, number, number, number, number, number, number, number]>;
  /** The least exposure at each depth above 8 that the DMD has. From the programmer's guide, as is the next. */
  readonly deepExposureUs: Readonly<Record<number, number | undefined>>;
  /** The least 1-bit exposure with 1, 2 and so on up to all of its blocks of rows active. */
  readonly blockExposureUs: readonly number[] | null;
  /** The most entries in the pattern table. */
  readonly tableEntries: Limit;
}

export interface Dlpc347xDmd extends DmdFacts {
  readonly controller: 'dlpc3470' | 'dlpc3478' | 'dlpc3479';
  /** The zero bits that come before the first row of a horizontal pattern in a pattern block. */
  readonly leadingRowBits: number;
}

export interface Dlpc2607Dmd extends DmdFacts {
  readonly controller: 'dlpc2607';
  /** What the controller's video port accepts with this DMD. */
  readonly sourceLimits: SourceLimits;
}

/** A DMD whose controller needs no further facts about it. */
export interface PlainDmd extends DmdFacts {
  readonly controller: 'dlpc350' | 'dlpc8445';
}

/** Everything known of a DMD. Its controller decides which further facts are required. */
export type DmdRecord = Dlpc900Dmd | Dlpc347xDmd | Dlpc2607Dmd | PlainDmd;

/** The pitch of a diamond array whose column step, which is a mirror's diagonal, is 10.8 µm. */
export const DIAMOND_PITCH_UM = 10.8 / Math.SQRT2;
