import { inFile } from '../../common/errors.js';
import { invalidOption, pickOptions, required, type CheckedOptions } from '../../common/option-table.js';
import { getDevice } from '../../devices/devices.js';
import { controllerOf } from '../../devices/records.js';
import { createRecorder } from '../../drivers/recorder.js';
import { boardError, type Transport } from '../../drivers/transport.js';
import { describeErase, uploaderOf } from '../../drivers/upload-sequence.js';
import { hasBridge } from '../../drivers/usb-link.js';
import type { Violation } from '../../model/log.js';
import type { PackManifest } from '../../sequences/manifest.js';
import { readBytes } from '../files/read.js';
import { checkOutputFile, fileIdentity, writeOutputFile } from '../files/write.js';
import { openBridgeTransport } from '../transports/bridge.js';
import { openI2cTransport } from '../transports/i2c.js';
import { openUsbTransport } from '../transports/usb.js';
import {
  BRIDGE_DESTINATION_OPTIONS,
  CONNECTION_OPTIONS,
  DESTINATION_OPTIONS,
  UPLOAD_FOLDER_OPTIONS,
} from './options.js';

type Given = CheckedOptions<typeof UPLOAD_FOLDER_OPTIONS>;
export type DestinationName = keyof typeof DESTINATION_OPTIONS;

export interface Destination {
  readonly transport: Transport;
  /** Whether an erase could lose something of the user's. */
  readonly holdsData: boolean;
  /** After an upload that succeeded. */
  finish?(): Promise<{ violations?: readonly Violation[]; transfers?: string[] }>;
}

/** Refuses a destination that the device lacks, and options that are for another. */
export function chooseDestination(manifest: Pick<PackManifest, 'device'>, given: Given): DestinationName {
  const device = getDevice(manifest.device);
  const { id } = device;
  const controller = controllerOf(device);
  const bus = controller?.link.bus ?? 'usb';
  const isBridged = hasBridge(device);
  // A dry run lists the I2C transfers, whichever way they would reach the controller.
  const goesByBridge = isBridged && given.i2cBus === undefined && (!given.dryRun || given.usbPath !== undefined);
  const { to = goesByBridge ? 'usb' : bus } = given;
  if (to === 'model' && !controller?.model) {
    throw invalidOption(`There is no model of the ${id}'s controller. \`dryRun\` shows what would be sent.`);
  }
  if (to !== 'model' && to !== bus && !isBridged)
    throw invalidOption(`The ${id} is driven over ${bus}. Set \`to\` to ${bus}, or leave it out.`);
  const taken = isBridged && to === 'usb' ? BRIDGE_DESTINATION_OPTIONS : DESTINATION_OPTIONS[to];
  const stray = Object.keys(given).find((name) => name in CONNECTION_OPTIONS && !(name in taken));
  if (stray)
    throw invalidOption(`\`${stray}\` has no effect here, since \`to\` is ${to}${given.to ? '' : ' by default'}.`);
  return to;
}

async function openModel(
  manifest: PackManifest,
  { flash: path, startOnly }: Given,
  inputs: string[],
): Promise<Destination> {
  const [{ createModelledProjector }, { wiringOf }] = await Promise.all([
    import('../../model/projector.js'),
    import('../../model/session/play-sequence.js'),
  ]);
  const output = { force: true, inputs };
  const isWritten = !startOnly && describeErase(manifest) !== undefined;
  if (path && isWritten) {
    await checkOutputFile(path, output).catch(() => {
      throw invalidOption(`${path} is a folder, or a part of the sequence. Give \`flash\` a file of its own.`);
    });
  }
  const isSaved = startOnly || (path && (await fileIdentity(path)));
  const flash = isSaved ? await readBytes(required(path, 'flash', 'the file that an earlier upload saved')) : undefined;
  try {
    const projector = await createModelledProjector({ device: manifest.device, flash, ...wiringOf(manifest) });
    await projector.powerOn();
    if (manifest.fps !== null) projector.controller.connectSource?.();
    // A board that cannot boot waits in its bootloader, where only a firmware file helps.
    const [failure] = projector.violations;
    if (failure && !uploaderOf(manifest).repairsBoard?.(manifest)) throw boardError(failure.message);
    const finish = async (): Promise<{ violations: readonly Violation[] }> => {
      if (path && isWritten) await writeOutputFile(path, projector.flash.save(), output);
      return { violations: projector.violations.slice(failure ? 1 : 0) };
    };
    return { transport: projector, holdsData: flash !== undefined, finish };
  } catch (error) {
    throw path ? inFile(path, error) : error;
  }
}

export function openBoard(to: 'usb' | 'i2c', device: string, given: Given): Promise<Transport> {
  if (to === 'i2c') return openI2cTransport(pickOptions(DESTINATION_OPTIONS.i2c, given) as { i2cBus: number });
  return hasBridge(getDevice(device))
    ? openBridgeTransport({ ...pickOptions(BRIDGE_DESTINATION_OPTIONS, given), device })
    : openUsbTransport({ ...pickOptions(DESTINATION_OPTIONS.usb, given), device });
}

/** `inputs` are the sequence's own files, which are never overwritten. */
export async function openDestination(
  to: DestinationName,
  manifest: PackManifest,
  given: Given,
  inputs: string[],
): Promise<Destination> {
  if (given.dryRun) {
    const recorder = createRecorder();
    return { transport: recorder, holdsData: false, finish: async () => ({ transfers: recorder.lines() }) };
  }
  if (to === 'model') return openModel(manifest, given, inputs);
  return { transport: await openBoard(to, manifest.device, given), holdsData: true };
}
