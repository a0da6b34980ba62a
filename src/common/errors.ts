/** Stable across releases; messages are not. */
export type ErrorCode =
  | 'INVALID_OPTION'
  | 'INVALID_FRAME'
  | 'SIZE_MISMATCH'
  | 'TOO_LARGE'
  | 'UNSUPPORTED_FORMAT'
  | 'CORRUPT_FILE'
  | 'TRUNCATED'
  | 'FILE_NOT_FOUND'
  | 'FILE_UNREADABLE'
  | 'WRITE_FAILED'
  | 'OUTPUT_EXISTS'
  | 'MANIFEST_MISMATCH'
  | 'LIMIT_EXCEEDED'
  | 'WORKER_FAILED'
  | 'WASM_UNAVAILABLE'
  | 'MISSING_DEPENDENCY'
  | 'BOARD_ERROR'
  | 'TIMEOUT'
  | 'CANCELLED'
  | 'CLOSED';

const BRAND = Symbol.for('micromirror.error');

/**
 * Every error that a user can cause. The message gives the cause and the cure. It puts option names in backticks,
 * which the command line turns into flags.
 */
export class MicromirrorError extends Error {
  override readonly name = 'MicromirrorError';
  readonly code: ErrorCode;

  constructor(
    code: ErrorCode,
    message: string,
    options?: {
      /** The error that led to this one. By default there is none. */
      cause?: unknown;
    },
  ) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** A program may hold both the ESM and the CommonJS copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

/** Puts a file's name in front of our own errors, and passes any other through. */
export function inFile(name: string, error: unknown): unknown {
  if (!(error instanceof MicromirrorError)) return error;
  return new MicromirrorError(error.code, `${name}: ${error.message}`, { cause: error.cause });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
