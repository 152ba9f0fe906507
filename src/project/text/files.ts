// Reads users' files as text, however their editors saved them.
import { isUtf8 } from 'node:buffer';
import { existsSync, lstatSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { InputError, type Location } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { fileSnippet, type Snippet } from '../../base/source';
import type { Warning } from '../../language/model/migration';

/** Node 20 takes this for Latin-1, unless it decodes a stream. */
const WESTERN = 'windows-1252';

/** UTF-16 shows by its byte order mark, or by the zero byte of its first character. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

type OddEncoding = 'byte order mark' | 'UTF-16' | undefined;

function oddEncodingOf(bytes: Buffer): OddEncoding {
  if (encodingOf(bytes) !== 'utf-8') return 'UTF-16';
  return bytes.toString('utf8', 0, 3) === '\ufeff' ? 'byte order mark' : undefined;
}

function decode(file: string, bytes: Buffer, warnings: Warning[]): string {
  const encoding = encodingOf(bytes);
  const isWestern = encoding === 'utf-8' && !isUtf8(bytes);
  const decoder = new TextDecoder(isWestern ? WESTERN : encoding);
  const text = decoder.decode(bytes, { stream: isWestern }).replace(/\r\n?/g, '\n');
  const locate = (offset: number): Location => fileSnippet(file, text).locate(offset);
  if (text.includes('\0')) {
    throw new InputError(
      'this is not text, or is in an encoding that graphmig cannot read. Save the file as UTF-8',
      locate(text.indexOf('\0')),
    );
  }
  if (isWestern) {
    const at = text.search(/\P{ASCII}/u);
    const message = `this file is not UTF-8, so it was read as Windows-1252, which gives ${text[at]} here. Your runner may read it otherwise`;
    warnings.push({ kind: 'encoding', message, location: locate(at) });
  }
  return text;
}

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a file stands where a folder is needed',
  EEXIST: 'a file stands where a folder is needed',
};

export class FileReader {
  /** The text of each file that was read. */
  readonly sources = new Map<string, string>();
  readonly warnings: Warning[] = [];
  private encodings = new Map<string, OddEncoding>();

  constructor(
    private readonly cwd: string,
    /** For files outside `cwd`. */
    private readonly prefersAbsolute = false,
    private readonly bytesOf: (path: string) => Buffer = (path) => readFileSync(path),
  ) {}

  /** A reader that finds these texts in the place of the files that they are shown as. */
  revised(texts: ReadonlyMap<string, string>): FileReader {
    const reader = new FileReader(this.cwd, this.prefersAbsolute, this.bytesOf);
    for (const [file, text] of texts) reader.sources.set(file, text);
    reader.encodings = new Map(this.encodings);
    return reader;
  }

  /** A path as the user would type it. */
  shown(path: string): string {
    const near = relative(this.cwd, path);
    return (this.prefersAbsolute && near.startsWith('..') ? path : near).split(sep).join('/') || '.';
  }

  /** Turns an error of the file system into an InputError about the path. */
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
    const known = this.sources.get(file);
    if (known !== undefined) return fileSnippet(file, known);
    const { size } = this.attempt(path, () => statSync(path));
    if (size > LIMITS.reading.fileBytes) {
      throw new InputError(`${file} is larger than ${LIMITS.reading.fileBytes / 1e6} MB`);
    }
    const bytes = this.attempt(path, () => this.bytesOf(path));
    const text = decode(file, bytes, this.warnings);
    this.sources.set(file, text);
    this.encodings.set(file, oddEncodingOf(bytes));
    return fileSnippet(file, text);
  }

  encodingOf(path: string): OddEncoding {
    this.read(path);
    return this.encodings.get(this.shown(path));
  }
}

/** Replaces a file in one step, so that a failure leaves the old one whole. */
export function writeWhole(path: string, text: string | Buffer): void {
  const isSpecial = existsSync(path) && !lstatSync(path).isFile();
  const draft = isSpecial ? path : `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, text);
    if (!isSpecial) renameSync(draft, path);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot write ${path}: ${CAUSES[code] ?? message}`);
  }
}
