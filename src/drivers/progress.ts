import { checkArgument, FUNCTION, optional, orNull, record } from '../common/json-shape.js';

/** How far a long transfer is. */
export interface UploadProgress {
  readonly stage: 'read' | 'erase' | 'write' | 'verify';
  readonly doneBytes: number;
  readonly totalBytes: number;
}

/** A listener for the progress of a long transfer. */
export interface ProgressOptions {
  /** Hears how far the transfer is, after each piece of it. */
  readonly onProgress?: (progress: UploadProgress) => void;
}

const PROGRESS_OPTIONS = record({ onProgress: orNull(optional(FUNCTION)) });

/** Called before a transfer begins, so that a wrong listener cannot stop it half way. */
export function checkProgress(options: ProgressOptions): void {
  checkArgument('options', PROGRESS_OPTIONS, options);
}

/** Cuts bytes into pieces, and reports each once the loop that takes it has moved on. */
export function* pieces(
  bytes: Uint8Array,
  pieceBytes: number,
  stage: UploadProgress['stage'],
  { onProgress }: ProgressOptions,
): Generator<{ offset: number; data: Uint8Array }> {
  for (let offset = 0; offset < bytes.length; offset += pieceBytes) {
    const data = bytes.subarray(offset, offset + pieceBytes);
    yield { offset, data };
    onProgress?.({ stage, doneBytes: offset + data.length, totalBytes: bytes.length });
  }
}
