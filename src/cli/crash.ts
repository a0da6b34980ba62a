// Stack traces that name source lines. Node's own support reads every map while the program starts, so the command
// reads a map only when it has a trace to show.
import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import type { MicromirrorError } from '../common/errors.js';

const BUILT_FOLDER = new URL('.', import.meta.url).href;
/** A trace names a module by its URL, and the worker's CommonJS script by its path. */
const FOLDER_NAMES = [BUILT_FOLDER, fileURLToPath(BUILT_FOLDER)];
const POSITION = /([\w-]+\.c?js):(\d+):(\d+)/;

function sourcePosition(script: string, line: number, column: number): string | undefined {
  try {
    const payload = JSON.parse(readFileSync(new URL(`${script}.map`, BUILT_FOLDER), 'utf8')) as SourceMapPayload;
    const entry = new SourceMap(payload).findEntry(line - 1, column - 1);
    if (!('originalSource' in entry)) return undefined;
    const path = fileURLToPath(new URL(entry.originalSource, BUILT_FOLDER));
    return `${path}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  } catch {
    // Without its map, the built position is better than no trace.
    return undefined;
  }
}

/** Replaces each position in one of our built scripts with its position in the source. */
function withSourceLines(trace: string): string {
  const folders = FOLDER_NAMES.map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  const builtPosition = new RegExp(`(?:${folders.join('|')})${POSITION.source}`, 'g');
  return trace.replace(
    builtPosition,
    (built, script: string, line: string, column: string) => sourcePosition(script, +line, +column) ?? built,
  );
}

/** An error's message. If a fault of ours stopped a worker, the worker's stack trace comes with it. */
export function messageWithTrace({ code, message, cause }: MicromirrorError): string {
  if (code !== 'WORKER_FAILED') return message;
  const trace = cause instanceof Error ? cause.stack : undefined;
  const isOurs = FOLDER_NAMES.some((name) => trace?.includes(name));
  return withSourceLines(isOurs ? `${message}\n${trace}` : message);
}

/** Ends the process on an uncaught error or rejection as Node does, with status 1, but shows source lines. */
export function reportCrashes(): void {
  process.once('uncaughtException', (error) => {
    console.error(`${withSourceLines(inspect(error))}\n\nNode.js ${process.version}`);
    process.exit(1);
  });
}
