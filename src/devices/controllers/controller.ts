import type { Limit } from '../limit.js';
import type { SourceLimits } from '../source-limits.js';
import type { Evidence } from '../stages.js';
import type { ModelFacts } from './model-facts.js';

export type ControllerId = 'dlpc3479' | 'dlpc350' | 'dlpc2607' | 'dlpc8445' | 'dlpc3470' | 'dlpc3478' | 'dlpc900';

/** The controllers of one family store and play patterns in the same way. Those of `video` have no pattern mode. */
export type ControllerFamily = 'dlpc350' | 'dlpc900' | 'dlpc347x' | 'video';

/** The controller is a USB HID device. */
export interface UsbLink {
  readonly bus: 'usb';
  readonly vendorId: number;
  readonly productId: number;
}

/** The usual address of every I2C controller, in seven bits: 0x36 to write and 0x37 to read. */
export const I2C_ADDRESS = 0x1b;

export interface I2cLink {
  readonly bus: 'i2c';
  /** Seven-bit addresses: the usual one, then any that a strap or the firmware is known to select. */
  readonly addresses: readonly number[];
}

/** What is recorded of every controller. Each family adds its pattern limits. A fact is null where it is unknown. */
export interface ControllerFacts {
  readonly id: ControllerId;
  readonly family: ControllerFamily;
  /** How a host reaches it. */
  readonly link: UsbLink | I2cLink;
  /** The largest flash that it can use. */
  readonly flashBytes: number | null;
  /** What its video port accepts. Also null where that depends on the DMD, whose record then has it. */
  readonly sourceLimits: SourceLimits | null;
  /** Which stages of a conversion it has. The first entry that names a stage counts. */
  readonly features: readonly Evidence[];
  /** Whether we have its whole datasheet, so that a stage which no source names is probably absent. */
  readonly hasWholeDatasheet: boolean;
  /** Null if it is not modelled. */
  readonly model: ModelFacts | null;
}

export interface VideoController extends ControllerFacts {
  readonly family: 'video';
  readonly limits: null;
}

/** A group of limits, by name. */
export type Limits<Name extends string> = Readonly<Record<Name, Limit>>;
