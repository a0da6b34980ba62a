import { version } from '../../../package.json';
import { MicromirrorError, messageOf } from '../../common/errors.js';
import { isJsonObject } from '../../common/json-shape.js';
import { describeValue, invalidOption } from '../../common/option-table.js';
import { readError } from '../../node/files/file-errors.js';
import type { Call } from './call.js';
import { engineCalls } from './engines.js';
import { readPlanes } from './frames.js';
import { encodeMessage, MessageReader, parseHeader, PROTOCOL_VERSION } from './messages.js';
import type { Pipe } from './pipe.js';
import { withArrays } from './wire-array.js';

const MEMBERS = ['call', 'inputs', 'options', 'cwd', 'id'];

/** Most calls load their code when they are first made, so that an engine starts sooner. */
function createCalls(): Record<string, Call> {
  return {
    version: async () => ({ version, protocol: PROTOCOL_VERSION }),
    ...engineCalls(),
    pack: async (request) => (await import('./sequences.js')).pack(request),
    check: async (request) => (await import('./sequences.js')).check(request),
    upload: async (request) => (await import('./sequences.js')).upload(request),
    generate: async (request) => (await import('./patterns.js')).generate(request),
    hologram: async (request) => (await import('./patterns.js')).hologram(request),
    decode: async (request) => (await import('./cameras.js')).decode(request),
    calibrate: async (request) => (await import('./cameras.js')).calibrate(request),
    readPlanes,
  };
}

function enter(folder: unknown): void {
  if (typeof folder !== 'string') throw invalidOption(`"cwd" must be a folder's path, not ${describeValue(folder)}.`);
  try {
    process.chdir(folder);
  } catch (cause) {
    throw readError(folder, cause);
  }
}

function dispatch(calls: Record<string, Call>, header: Record<string, unknown>, notices: Set<string>): Promise<object> {
  const { call, inputs = [], options = {}, cwd } = header;
  const unknown = Object.keys(header).find((name) => !MEMBERS.includes(name));
  if (unknown) throw invalidOption(`A request has no member "${unknown}". Its members are ${MEMBERS.join(', ')}.`);
  if (typeof call !== 'string' || !Object.hasOwn(calls, call)) {
    throw invalidOption(`"call" must be one of ${Object.keys(calls).join(', ')}, not ${describeValue(call)}.`);
  }
  if (!isJsonObject(options)) throw invalidOption(`"options" must be an object, not ${describeValue(options)}.`);
  if (cwd !== undefined) enter(cwd);
  const notice = (messages: readonly string[]): void => messages.forEach((message) => notices.add(message));
  // MATLAB writes a list of one as the bare item.
  return calls[call]({ inputs: Array.isArray(inputs) ? inputs : [inputs], options, notice });
}

function errorOf(error: unknown): { code: string; message: string } {
  if (error instanceof MicromirrorError) return { code: error.code, message: error.message };
  const trace = (error instanceof Error && error.stack) || messageOf(error);
  return { code: 'WORKER_FAILED', message: `The request met a fault in micromirror. Please report it.\n${trace}` };
}

/** Answers each request in turn, until the input ends or the replies have no reader. */
export async function answerRequests(pipe: Pipe): Promise<void> {
  const reader = new MessageReader(pipe);
  const calls = createCalls();
  for (let isHeard = true; isHeard;) {
    const notices = new Set<string>();
    let id: unknown;
    let reply: Uint8Array[];
    try {
      const message = reader.next();
      if (!message) return;
      const json = parseHeader(message);
      if (typeof json.id === 'string' || typeof json.id === 'number') id = json.id;
      const result = await dispatch(calls, withArrays(json, message.data) as Record<string, unknown>, notices);
      reply = encodeMessage({ id, result, notices: [...notices] });
    } catch (error) {
      reply = encodeMessage({ id, error: errorOf(error), notices: [...notices] });
    }
    isHeard = reply.every((part) => pipe.write(part));
  }
}
