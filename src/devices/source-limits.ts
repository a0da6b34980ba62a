/** The shape of what a controller's video port accepts. */

export type Range = readonly [min: number, max: number];

/** A source must fit one mode. A range that is missing is unknown. */
export interface SourceMode {
  readonly width?: Range;
  readonly height?: Range;
  readonly fps: readonly Range[];
  /** Whether the mode is only for 3D, or only for 2D. Either will do if it is missing. */
  readonly stereo?: boolean;
}

export interface PortLimits {
  readonly pixelClockMhz: Range;
  /** Front porch, sync and back porch together. */
  readonly minBlankPixels: number;
  readonly minBlankLines: number;
  /** The least front porch, sync and back porch, in pixels and in lines. A back porch starts where the sync ends. */
  readonly minHorizontalPorches: readonly number[];
  readonly minVerticalPorches: readonly number[];
  /** The least vertical sync and back porch together, where a datasheet counts its back porch from the VSYNC edge. */
  readonly minLinesFromVsync?: number;
  readonly maxSyncPixels?: number;
  /** The least and most clock on each lane, by the number of lanes; and each lane's rate, by bytes per pixel. */
  readonly lanes?: { readonly clockMhz: Record<number, Range>; readonly gbps: Record<number, Range> };
}

export interface SourceLimits {
  readonly source: string;
  readonly modes: readonly SourceMode[];
  readonly port: PortLimits | null;
  /** Why BT.656 is refused, where a user might expect it to work. */
  readonly bt656Fault?: string;
  /** Where only listed sizes are accepted: the highest line rate of each, in kHz, by "WxH". */
  readonly lineRatesKhz?: Readonly<Record<string, number>>;
}

/** What the parallel ports of the DLPC2607 and DLPC3479 have in common. */
export const PARALLEL_PORT = {
  minBlankPixels: 12,
  minHorizontalPorches: [8, 4, 0],
  minVerticalPorches: [1, 1, 0],
  minLinesFromVsync: 2,
  maxSyncPixels: 128,
};
