// Asks a controller what it is and how it is. Only reads are sent.
import { MicromirrorError } from '../common/errors.js';
import { devices, type ControllerId, type Device } from '../devices/devices.js';
import { controllerOf } from '../devices/records.js';
import { formatOpcode } from '../protocols/commands.js';
import { DLPC2607_ID } from '../protocols/dlpc2607.js';
import { createDlpc2607Driver } from './dlpc2607.js';
import { createDlpc347xDriver } from './dlpc347x.js';
import { isInBootloader } from './dlpc350-bootloader.js';
import { createDlpc350Driver } from './dlpc350.js';
import { createDlpc8445Driver } from './dlpc8445.js';
import { DLPC900_DMDS } from './dlpc900-modes.js';
import { createDlpc900Driver } from './dlpc900.js';
import { boardError, type Transport } from './transport.js';

/** The least times that a controller gives for one kind of pattern. */
export interface ExposureLimit {
  readonly depth: number;
  /** DLPC347x: whether the pattern is lit by one LED, or by all three in turn. */
  readonly color?: 'mono' | 'rgb';
  readonly minExposureUs: number;
  /** DLPC347x: the exposure that it was asked about. The dark times are for that one. */
  readonly askedExposureUs?: number;
  readonly supported?: boolean;
  readonly minPreDarkUs?: number;
  readonly minPostDarkUs?: number;
}

/** What a controller said of itself. What it did not say is null, or empty. */
export interface BoardFacts {
  controller: ControllerId | null;
  /** A device's ID. Only a DLPC900 names its DMD; for the others it follows from the controller, or from `device`. */
  dmd: string | null;
  /** The version, as major.minor.patch. */
  firmware: string | null;
  /** The replies that describe its state, each under the name by which a driver's `read` asks for it. */
  status: Record<string, Readonly<Record<string, unknown>>>;
  exposureLimits: ExposureLimit[];
  /** Each question that it refused or did not answer. */
  errors: string[];
}

type Replies = Record<string, unknown>;
/** Notes a refusal and goes on. */
type Attempt = <Reply>(reading: Promise<Reply>) => Promise<Reply | undefined>;
type Prober = (transport: Transport, facts: BoardFacts, attempt: Attempt, device: Device) => Promise<void>;

/** Exposures that the datasheets allow, since a DLPC347x gives its limits only in answer to one. */
const QUESTIONS = [
  { depth: 1, color: 'mono', exposureUs: 2000 },
  { depth: 1, color: 'rgb', exposureUs: 2000 },
  { depth: 8, color: 'mono', exposureUs: 6000 },
  { depth: 8, color: 'rgb', exposureUs: 12_000 },
] as const;

function versionOf(version: { major: number; minor: number; patch: number } | undefined): string | null {
  return version ? `${version.major}.${version.minor}.${version.patch}` : null;
}

async function readStatus<Name extends string>(
  { status }: BoardFacts,
  attempt: Attempt,
  read: (name: Name) => Promise<Replies>,
  names: readonly Name[],
): Promise<void> {
  for (const name of names) {
    const reply = await attempt(read(name));
    if (reply) status[name] = reply;
  }
}

const probeDlpc900: Prober = async (transport, facts, attempt) => {
  const { read } = createDlpc900Driver(transport);
  facts.controller = 'dlpc900';
  await readStatus(facts, attempt, (name) => read(name), ['power']);
  // In standby it takes nothing but the command to wake, which would be a change.
  if (facts.status.power?.mode === 'standby') return;
  // A refusal would replace the last error, so that is read first.
  const names = ['lastError', 'hardwareStatus', 'systemStatus', 'mainStatus', 'displayMode'] as const;
  await readStatus(facts, attempt, (name) => read(name), names);
  const type = await attempt(read('dmdType'));
  if (type) {
    facts.dmd = DLPC900_DMDS.find(({ typeCode }) => typeCode === type.code)?.id ?? null;
    facts.status.dmdType = { code: type.code, tag: String.fromCharCode(...type.tag).split('\0')[0] };
  }
  const word = (await attempt(read('versions')))?.application;
  if (word !== undefined)
    facts.firmware = versionOf({ major: word >>> 24, minor: (word >>> 16) & 0xff, patch: word & 0xffff });
  for (const [name, minExposureUs] of Object.entries((await attempt(read('leastExposures'))) ?? {})) {
    if (minExposureUs > 0) facts.exposureLimits.push({ depth: Number(name.replace('depth', '')), minExposureUs });
  }
};

const probeDlpc350: Prober = async (transport, facts, attempt, { id }) => {
  const driver = createDlpc350Driver(transport);
  Object.assign(facts, { controller: 'dlpc350', dmd: id });
  await readStatus(facts, attempt, (name) => driver.read(name), ['hardwareStatus']);
  if (!facts.status.hardwareStatus && (await isInBootloader(driver))) {
    facts.errors = ["It is in its bootloader. Upload again; if it stays there, pack with TI's firmware file."];
    return;
  }
  await readStatus(facts, attempt, (name) => driver.read(name), [
    'systemStatus',
    'mainStatus',
    'standby',
    'displayMode',
  ]);
  facts.firmware = versionOf(await attempt(driver.read('version')));
};

const probeDlpc347x: Prober = async (transport, facts, attempt) => {
  const { read } = createDlpc347xDriver(transport);
  const { id } = await read('controllerId');
  const found = devices.find((each) => {
    const controller = controllerOf(each);
    return controller?.family === 'dlpc347x' && controller.idCode === id;
  });
  if (!found) {
    throw boardError(
      `The controller's ID is ${formatOpcode(id)}, which is no DLPC347x's. For another kind, give \`device\`.`,
    );
  }
  Object.assign(facts, { controller: found.controller, dmd: found.id });
  await readStatus(facts, attempt, (name) => read(name), [
    'shortStatus',
    'systemStatus',
    'operatingMode',
    'softwareVersion',
  ]);
  facts.firmware = versionOf(await attempt(read('firmwareVersion')));
  for (const { depth, color, exposureUs } of QUESTIONS) {
    const sequenceType = `${depth}-bit-${color}` as const;
    const reply = await attempt(read('validateExposure', { mode: 'internal', sequenceType, exposureUs }));
    if (!reply) continue;
    const { minExposureUs, supported, minPreDarkUs, minPostDarkUs } = reply;
    const limit = { depth, color, minExposureUs, askedExposureUs: exposureUs, supported, minPreDarkUs, minPostDarkUs };
    facts.exposureLimits.push(limit);
  }
};

/** Its version is not asked for, since that takes writes to its registers. */
const probeDlpc2607: Prober = async (transport, facts, _, { id }) => {
  const status = (facts.status.deviceStatus = await createDlpc2607Driver(transport).read('deviceStatus'));
  if (status.id !== DLPC2607_ID) {
    throw boardError(`The controller's ID is ${formatOpcode(status.id)}, which is not a DLPC2607's. Check \`device\`.`);
  }
  Object.assign(facts, { controller: 'dlpc2607', dmd: id });
};

const probeDlpc8445: Prober = async (transport, facts, attempt, { id }) => {
  const { read } = createDlpc8445Driver(transport);
  facts.firmware = versionOf(await read('version'));
  Object.assign(facts, { controller: 'dlpc8445', dmd: id });
  await readStatus(facts, attempt, (name) => read(name), ['mode', 'systemStatus']);
};

const PROBERS: Readonly<Record<ControllerId, Prober>> = {
  dlpc900: probeDlpc900,
  dlpc350: probeDlpc350,
  dlpc3470: probeDlpc347x,
  dlpc3478: probeDlpc347x,
  dlpc3479: probeDlpc347x,
  dlpc2607: probeDlpc2607,
  dlpc8445: probeDlpc8445,
};

/** Opens a board of the same family as `device`, asks it, and closes it. Its failures go in `errors`. */
export async function probeBoard(device: Device, open: () => Promise<Transport>): Promise<BoardFacts> {
  const facts: BoardFacts = { controller: null, dmd: null, firmware: null, status: {}, exposureLimits: [], errors: [] };
  const note = (error: unknown): undefined => {
    if (!(error instanceof MicromirrorError)) throw error;
    if (!facts.errors.includes(error.message)) facts.errors.push(error.message);
    return undefined;
  };
  const attempt: Attempt = (reading) =>
    reading.catch((error: MicromirrorError) => (error.code === 'BOARD_ERROR' ? note(error) : Promise.reject(error)));
  let transport: Transport | undefined;
  try {
    transport = await open();
    await PROBERS[device.controller as ControllerId](transport, facts, attempt, device);
  } catch (error) {
    if (error instanceof MicromirrorError && error.code === 'MISSING_DEPENDENCY') throw error;
    note(error);
  } finally {
    await transport?.close?.();
  }
  return facts;
}
