// The part of WebUSB that the bridge uses. Browsers have it, and so has the package `usb` for Node.
import type { UsbIds } from '../usb-link.js';

interface Setup {
  readonly requestType: 'vendor';
  readonly recipient: 'device';
  readonly request: number;
  readonly value: number;
  readonly index: number;
}

export interface InResult {
  readonly status?: string;
  readonly data?: DataView | null;
}

export interface OutResult {
  readonly status?: string;
  readonly bytesWritten: number;
}

export interface UsbInterface {
  readonly interfaceNumber: number;
  readonly alternate: {
    readonly interfaceClass: number;
    readonly interfaceSubclass: number;
    readonly endpoints: readonly { endpointNumber: number; direction: string; type: string }[];
  };
}

/** The part of WebUSB's USBDevice that the transport uses. Only `usb` 3 reads `timeoutMs`, which is 1 s unless given. */
export interface BridgeBoard extends UsbIds {
  readonly opened: boolean;
  readonly configuration?: { readonly interfaces: readonly UsbInterface[] } | null;
  open(): Promise<void>;
  close(): Promise<void>;
  selectConfiguration(value: number): Promise<void>;
  claimInterface(interfaceNumber: number): Promise<void>;
  releaseInterface(interfaceNumber: number): Promise<void>;
  clearHalt(direction: 'in' | 'out', endpointNumber: number): Promise<void>;
  controlTransferIn(setup: Setup, length: number, timeoutMs?: number): Promise<InResult>;
  controlTransferOut(setup: Setup, data: Uint8Array<ArrayBuffer>, timeoutMs?: number): Promise<OutResult>;
  transferIn(endpointNumber: number, length: number, timeoutMs?: number): Promise<InResult>;
  transferOut(endpointNumber: number, data: Uint8Array<ArrayBuffer>, timeoutMs?: number): Promise<OutResult>;
}
