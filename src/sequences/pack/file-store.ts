// Where the files of a sequence go as they are made.

/** A file that is made a part at a time. */
export interface FileParts {
  readonly length: number;
  readonly parts: AsyncIterable<Uint8Array>;
}

export interface FileWriter {
  write(name: string, content: Uint8Array | FileParts): Promise<void>;
}

export interface FileStore extends FileWriter {
  /** Gives back a file that was written. */
  read(name: string): Uint8Array;
}

export class MemoryStore implements FileStore {
  readonly files = new Map<string, Uint8Array>();

  async write(name: string, content: Uint8Array | FileParts): Promise<void> {
    if (!('parts' in content)) return void this.files.set(name, content);
    const file = new Uint8Array(content.length);
    let offset = 0;
    for await (const part of content.parts) {
      file.set(part, offset);
      offset += part.length;
    }
    this.files.set(name, file);
  }

  read(name: string): Uint8Array {
    return this.files.get(name) as Uint8Array;
  }
}

/** Keeps nothing. Every part is still made, since that is what finds a bad pattern. */
export const DISCARDING_WRITER: FileWriter = {
  async write(_name, content) {
    if ('parts' in content) for await (const part of content.parts) void part;
  },
};
