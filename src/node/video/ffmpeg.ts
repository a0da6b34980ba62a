// Starts FFmpeg's programs on one file: with no shell, with only the file protocol, and with the container named.
import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { messageOf, MicromirrorError } from '../../common/errors.js';
import { systemCode } from '../files/file-errors.js';
import { watch } from './watchdog.js';

export interface VideoPath {
  readonly path: string;
  /** FFmpeg's name for its demuxer. */
  readonly container: string;
}

export interface Ending {
  /** How the program failed, such as "exited with status 1"; undefined if it did not. */
  readonly failure?: string;
  /** The errors that it reported, and its warnings of damage. */
  readonly complaints: readonly string[];
}

export interface RunningTool {
  readonly output: Readable;
  /** What it writes to descriptor 3. */
  readonly sideOutput: Readable;
  /** Rejects only if the program could not be started. */
  readonly ended: Promise<Ending>;
  stop(): void;
}

const MAX_LOG_CHARACTERS = 1 << 16;

const INSTALLING =
  'Install FFmpeg, which has both ffmpeg and ffprobe: "sudo apt install ffmpeg" on Debian or Ubuntu, "brew install ' +
  'ffmpeg" on macOS, "winget install ffmpeg" on Windows, or from https://ffmpeg.org/download.html.';

const urlOf = (path: string): string => `file:${resolve(path)}`;

export function inputArguments({ path, container }: VideoPath): string[] {
  return ['-protocol_whitelist', 'file', '-f', container, '-i', urlOf(path)];
}

function notStarted(program: string, cause: unknown): MicromirrorError {
  const reason = systemCode(cause) === 'ENOENT' ? 'is not on PATH' : `cannot be started (${messageOf(cause)})`;
  const message = `This is a video file, which FFmpeg decodes, but ${program} ${reason}. ${INSTALLING}`;
  return new MicromirrorError('MISSING_DEPENDENCY', message, { cause });
}

/** Raw frames have no use for the times that the muxer finds out of order. */
function isComplaint(line: string): boolean {
  if (line.includes('[warning]')) return /corrupt/i.test(line);
  return line.trim() !== '' && !/monotonic|Last message repeated/i.test(line);
}

/** A line of the log without its tags, which hold addresses that differ from run to run. */
function plainText(line: string, path: string): string {
  const untagged = line.replace(/^(\[[^\]]*\] )+/, '');
  return untagged.replace(`${urlOf(path)}: `, '').replace(/[\s.!]+$/, '');
}

export function startTool(program: 'ffmpeg' | 'ffprobe', args: readonly string[], { path }: VideoPath): RunningTool {
  const env = { ...process.env, AV_LOG_FORCE_NOCOLOR: '1', FFREPORT: undefined };
  const child = spawn(program, ['-hide_banner', '-loglevel', 'level+warning', ...args], {
    env,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    windowsHide: true,
  });
  watch(child);
  const [, output, log, sideOutput] = child.stdio as Readable[];
  const complaints: string[] = [];
  let [unfinished, keptCharacters] = ['', 0];
  function hear(text: string): void {
    const lines = (unfinished + text).split('\n');
    unfinished = (lines.pop() ?? '').slice(0, MAX_LOG_CHARACTERS);
    for (const line of lines.filter(isComplaint)) {
      keptCharacters += line.length;
      if (keptCharacters <= MAX_LOG_CHARACTERS) complaints.push(plainText(line, path));
    }
  }
  log.setEncoding('utf8').on('data', hear);

  const ended = new Promise<Ending>((resolveEnding, reject) => {
    child.on('error', (cause) => reject(notStarted(program, cause)));
    child.on('close', (status, signal) => {
      hear('\n');
      const failure = signal ? `was stopped by ${signal}` : status ? `exited with status ${status}` : undefined;
      resolveEnding({ failure, complaints });
    });
  });
  // It is awaited once the output has ended, which may be never.
  ended.catch(() => {});
  return {
    output,
    sideOutput,
    ended,
    stop() {
      child.kill('SIGKILL');
      for (const stream of [output, log, sideOutput]) stream.destroy();
    },
  };
}

/** One line that says what went wrong, in FFmpeg's words where it gave any. */
export function toolError({ failure, complaints }: Ending, when: string): MicromirrorError {
  if (complaints.length === 0) {
    const message = `FFmpeg ${failure ?? 'ended early'} ${when}. Check that it plays the file, and try again.`;
    return new MicromirrorError('FILE_UNREADABLE', message);
  }
  const isCutShort = complaints.some((text) =>
    /ended prematurely|partial file|truncat|moov atom not found/i.test(text),
  );
  const isUnknown = complaints.some((text) => /(decoder|codec).* not found|no decoder|unsupported codec/i.test(text));
  const said = [...new Set(complaints)].slice(0, 2).join('; ');
  if (isUnknown) {
    const message = `This FFmpeg cannot decode the video (${said}). Install a fuller build, or use another codec.`;
    return new MicromirrorError('UNSUPPORTED_FORMAT', message);
  }
  return new MicromirrorError(
    isCutShort ? 'TRUNCATED' : 'CORRUPT_FILE',
    `FFmpeg found the video ${isCutShort ? 'cut short' : 'damaged or cut short'} ${when} (${said}). Copy or record it again.`,
  );
}
