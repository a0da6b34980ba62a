// Puts a packed sequence on a real board. Only the page's own thread may ask for a USB device.
import { openUsbTransport } from '../browser/webhid.js';
import { openBridgeTransport } from '../browser/webusb.js';
import { messageOf, MicromirrorError } from '../common/errors.js';
import { getDevice } from '../devices/devices.js';
import type { UploadProgress } from '../drivers/progress.js';
import { checkUploadable, describeErase, uploadSequence } from '../drivers/upload-sequence.js';
import type { UploadReport } from '../drivers/upload/uploader.js';
import { usbIdsOf } from '../drivers/usb-link.js';
import type { PackedSequence, PackManifest } from '../sequences/manifest.js';
import type { SequenceFacts } from './work/downloads.js';

export interface Sending {
  /** Resolves on a click, after which the browser lets the page ask for a device. */
  ask(messages: string[], action: string): Promise<boolean>;
  pack(): Promise<PackedSequence>;
  onProgress(progress: UploadProgress): void;
}

const RESTARTED =
  'The board has restarted, and the browser has forgotten it. Choose it again to go on. ' +
  'If you stop here, its flash may be left unfinished.';

/** Why this browser cannot send the sequence to a board, if it cannot. */
export function refusalToSend(manifest: PackManifest): string | undefined {
  try {
    checkUploadable(manifest);
  } catch (error) {
    return messageOf(error);
  }
  const [api, name] = usbIdsOf(getDevice(manifest.device)) ? ['hid', 'WebHID'] : ['usb', 'WebUSB'];
  if (api in navigator) return undefined;
  return `Sending needs ${name}: use Chrome or Edge on a computer, with this page from HTTPS or localhost.`;
}

/** Asks first if flash would be erased or a limit is broken. Gives undefined if the answer is no. */
export async function sendToBoard(facts: SequenceFacts, sending: Sending): Promise<UploadReport | undefined> {
  const { device } = facts.manifest;
  const erase = describeErase(facts.manifest);
  const broken = facts.report.findings.filter(({ status }) => status === 'broken');
  const cautions = [...(erase ? [erase] : []), ...broken.map(({ message }) => `A limit is broken. ${message}`)];
  if (cautions.length > 0 && !(await sending.ask(cautions, erase ? 'Erase and send' : 'Send anyway'))) return undefined;

  async function onPermissionLost(): Promise<void> {
    if (await sending.ask([RESTARTED], 'Choose the board')) return;
    throw new MicromirrorError('CANCELLED', 'The upload was stopped while the board restarted. Send it again.');
  }
  // The board is opened before the packing, which may outlast the click's permission.
  const transport = await (usbIdsOf(getDevice(device))
    ? openUsbTransport({ device, onPermissionLost })
    : openBridgeTransport({ device }));
  try {
    return await uploadSequence(await sending.pack(), transport, { onProgress: sending.onProgress });
  } finally {
    await transport.close();
  }
}
