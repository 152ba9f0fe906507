// Reads users' files as text, however their editors saved them.
import { readFileSync, statSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { InputError } from '../errors';
import { fileSnippet, type Snippet } from '../source';

const LARGEST_FILE = 50_000_000;

function encodingOf(bytes: Buffer): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0)) return 'utf-16le';
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0) ? 'utf-16be' : 'utf-8';
}

function decode(file: string, bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  const refuse = (offset: number, reason: string): never => {
    throw new InputError(`${reason}. Save the file as UTF-8`, fileSnippet(file, text).locate(offset));
  };
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // Guessing a code page could change a name or a value, and with it the verdict.
    refuse(text.indexOf('\ufffd'), `this is not valid ${encoding.toUpperCase()}`);
  }
  return text.includes('\0')
    ? refuse(text.indexOf('\0'), 'this is not text, or is in an encoding that graphmig cannot read')
    : text;
}

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'it does not exist',
};

export class FileReader {
  /** The text of each file that was read. */
  readonly sources = new Map<string, string>();

  constructor(private readonly cwd: string) {}

  /** A path as the user would type it. */
  shown(path: string): string {
    return relative(this.cwd, path).split(sep).join('/') || '.';
  }

  attempt<Result>(path: string, access: () => Result): Result {
    try {
      return access();
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (!code) throw error;
      throw new InputError(`cannot read ${this.shown(path)}: ${CAUSES[code] ?? message}`);
    }
  }

  read(path: string): Snippet {
    const file = this.shown(path);
    if (this.attempt(path, () => statSync(path).size) > LARGEST_FILE) {
      throw new InputError(`${file} is larger than ${LARGEST_FILE / 1e6} MB`);
    }
    const text = decode(
      file,
      this.attempt(path, () => readFileSync(path)),
    );
    this.sources.set(file, text);
    return fileSnippet(file, text);
  }
}
