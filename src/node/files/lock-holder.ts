// Who holds a folder's lock, and whether that run still lives. It may be on another machine.
import { open, readFile, readlink, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isJsonObject } from '../../common/json-shape.js';
import { isMissing, systemCode } from './file-errors.js';
import { temporaryPath } from './write.js';

/** A run rewrites its lock this often. */
export const HEARTBEAT_MS = 1000;
/** A lock that has not changed for this long belongs to a dead run. */
const SILENCE_MS = 15_000;
const POLL_MS = 100;

export interface LockHolder {
  readonly host: string;
  readonly pid: number;
  /** The same for all processes that can see one another's pids: one boot of one machine, and one container. */
  readonly pidSpace: string;
  /** When the process started, which tells it from a later one with its pid. Null where the system does not say. */
  readonly startTicks: string | null;
  /** Tells this lock from every other. */
  readonly token: string;
}

export interface LockFile {
  readonly text: string;
  readonly changedMs: number;
}

/** Linux's view of a process; undefined elsewhere, and for a process that is gone or hidden. */
async function processStatus(pid: number): Promise<{ hasEnded: boolean; startTicks: string } | undefined> {
  const text = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => undefined);
  // The fields after the program's name, which may itself hold spaces and brackets.
  const fields = text?.slice(text.lastIndexOf(')') + 2).split(' ');
  return fields && { hasEnded: 'ZX'.includes(fields[0]), startTicks: fields[19] };
}

export async function thisHolder(): Promise<LockHolder> {
  const [boot, container, status] = await Promise.all([
    readFile('/proc/sys/kernel/random/boot_id', 'utf8').catch(() => ''),
    readlink('/proc/self/ns/pid').catch(() => ''),
    processStatus(process.pid),
  ]);
  const [host, token] = [hostname(), Math.random().toString(36).slice(2)];
  const pidSpace = [host, boot.trim(), container].join(' ');
  return { host, pid: process.pid, pidSpace, startTicks: status?.startTicks ?? null, token };
}

/** Undefined for a lock that is still being written, or was cut short. */
export function holderOf({ text }: LockFile): LockHolder | undefined {
  try {
    const json: unknown = JSON.parse(text);
    const isHolder = isJsonObject(json) && Number.isInteger(json.pid) && Number(json.pid) > 0;
    return isHolder ? (json as unknown as LockHolder) : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined if there is no lock. Opening the file makes an NFS client ask the server, which a `stat` may not. */
export async function readLock(path: string): Promise<LockFile | undefined> {
  const file = await open(path).catch((error: unknown) => (isMissing(error) ? undefined : Promise.reject(error)));
  if (!file) return undefined;
  try {
    return { text: await file.readFile('utf8'), changedMs: (await file.stat()).mtimeMs };
  } finally {
    await file.close();
  }
}

/** Undefined where the pid does not settle it. */
async function isProcessAlive({ pid, startTicks }: LockHolder): Promise<boolean | undefined> {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) === 'ESRCH') return false;
  }
  const status = await processStatus(pid);
  return status && !status.hasEnded && status.startTicks === startTicks;
}

/** The time by the clock of the folder's file server, which need not agree with this machine's. */
async function serverTimeMs(folder: string): Promise<number> {
  const path = temporaryPath(folder);
  await writeFile(path, '', { flag: 'wx' });
  try {
    return (await stat(path)).mtimeMs;
  } finally {
    await rm(path, { force: true });
  }
}

/** Watches a lock until it is rewritten, is given up, or has been silent for too long. */
async function isBeating(path: string, seen: LockFile): Promise<boolean> {
  const ageMs = Math.max(0, (await serverTimeMs(dirname(path))) - seen.changedMs);
  for (const endMs = performance.now() + SILENCE_MS - ageMs; performance.now() < endMs; await sleep(POLL_MS)) {
    const now = await readLock(path);
    if (!now) return false;
    if (now.changedMs !== seen.changedMs || now.text !== seen.text) return true;
  }
  return false;
}

/** Asks the system about a run on this machine, and listens for the heartbeat of any other. */
export async function isHeld(path: string, lock: LockFile, self: LockHolder): Promise<boolean> {
  const holder = holderOf(lock);
  const isAlive = holder?.pidSpace === self.pidSpace ? await isProcessAlive(holder) : undefined;
  return isAlive ?? isBeating(path, lock);
}
