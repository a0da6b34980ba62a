/** What the model needs to know of a controller. A figure marked "assumed" has no source. */

export interface FlashFacts {
  readonly maxBytes: number;
  /** The part that the model fits unless it is given a flash file. Assumed. */
  readonly defaultBytes: number;
  readonly clockMhz: number;
  /** The instructions that the datasheet requires of the part. */
  readonly opcodes: readonly number[];
  /** Whether the controller needs our flash layout to boot. */
  readonly bootsFromLayout: boolean;
  /** Whether that layout holds only images, as DLPC900 files, which keep all 24 planes. */
  readonly holdsPatternImages?: boolean;
}

export interface ModelFacts {
  /** The time of one byte on the host's bus. */
  readonly busByteUs: number;
  /** From the release of reset to ready, without the time spent reading flash. */
  readonly bootUs: number;
  /** HOST_IRQ's level once the controller is ready. */
  readonly readyLevel: boolean;
  readonly normalParkUs: number;
  readonly fastParkUs: number;
  /** The least time that PROJ_ON must stay low. */
  readonly minOffUs: number;
  /** The least time that PROJ_ON must stay high, and that RESETZ must stay low, where a datasheet gives one. */
  readonly minOnUs?: number;
  readonly minResetUs?: number;
  /** Whether PROJ_ON must stay high until HOST_IRQ says ready. */
  readonly mustFinishBoot?: boolean;
  /** Frames between the video port and the mirrors. */
  readonly frameDelay: 0 | 1;
  /** All data lines to the DMD together, and the rate of each. Null where unknown. */
  readonly dmdLines: number | null;
  readonly dmdLineMbps: number | null;
  /** What powers a board whose DMD's record names no PMIC: plain regulators, or a PMIC that we do not know. */
  readonly unnamedPmic?: 'none' | 'unknown';
  /** The outputs that mark an exposure and the start of a frame or group. */
  readonly triggers: { readonly exposure: string; readonly frame: string } | null;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly flash: FlashFacts;
}

/** Nine clocks a byte at 100 kHz. */
export const I2C_BYTE_US = 90;
/** DLPC3479 datasheet, table 7-5. */
export const BASIC_OPCODES = [0x0b, 0x05, 0x01, 0x06, 0x02, 0x20, 0xc7];
