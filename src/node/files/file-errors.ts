import { messageOf, MicromirrorError } from '../../common/errors.js';

const NO_PERMISSION = 'permission is denied. Change the permissions or choose another place.';
const IS_FOLDER = 'it is a folder. Name a file.';

const FAULTS: Record<string, string> = {
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EISDIR: IS_FOLDER,
  ENOSPC: 'the disk is full. Free some space or choose another disk.',
  EDQUOT: 'your disk quota is used up. Free some space or choose another disk.',
  EFBIG: 'the file is larger than the system allows. Raise the limit or choose another disk.',
  EROFS: 'the disk is read-only. Choose another place.',
  ENOTDIR: 'a part of its path is a file, not a folder. Check the path.',
  EEXIST: 'a part of its path is a file, not a folder. Check the path.',
  ENOENT: 'its folder does not exist. Check the path.',
  ENAMETOOLONG: 'its name is too long. Choose a shorter one.',
  ELOOP: 'its symbolic links run in a circle. Mend them.',
  EBUSY: 'another program has it open. Close that program.',
};

export function systemCode(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

export function isMissing(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes(systemCode(error));
}

export function readError(path: string, cause: unknown): MicromirrorError {
  if (cause instanceof MicromirrorError) return cause;
  if (isMissing(cause) && path.includes('\ufffd')) {
    const message = `${path} has a name that is not UTF-8, as from an old archive, so it cannot be opened. Rename it.`;
    return new MicromirrorError('FILE_UNREADABLE', message, { cause });
  }
  if (isMissing(cause)) {
    return new MicromirrorError('FILE_NOT_FOUND', `${path} does not exist. Check the name and the folder.`, { cause });
  }
  if (systemCode(cause) === 'ERR_FS_FILE_TOO_LARGE') {
    return new MicromirrorError('TOO_LARGE', `${path} is over 2 GB, too much to read at once. Split it.`, { cause });
  }
  const fault = FAULTS[systemCode(cause)] ?? messageOf(cause);
  return new MicromirrorError('FILE_UNREADABLE', `${path} cannot be read: ${fault}`, { cause });
}

export function writeError(path: string, cause: unknown): MicromirrorError {
  if (cause instanceof MicromirrorError) return cause;
  const fault = FAULTS[systemCode(cause)] ?? messageOf(cause);
  return new MicromirrorError('WRITE_FAILED', `${path} cannot be written: ${fault}`, { cause });
}

/** Runs a step that changes `path`, and reports its failure as ours. */
export function writing<Result>(path: string, step: Promise<Result>): Promise<Result> {
  return step.catch((cause: unknown) => Promise.reject(writeError(path, cause)));
}

/** Runs a step that reads `path`, and reports its failure as ours. */
export function reading<Result>(path: string, step: Promise<Result>): Promise<Result> {
  return step.catch((cause: unknown) => Promise.reject(readError(path, cause)));
}

/** The same as `writing`, for a step that is too short to be worth handing to another thread. */
export function writingNow(path: string, step: () => void): void {
  try {
    step();
  } catch (cause) {
    throw writeError(path, cause);
  }
}
