// Cuts a Cypher file into statements at the semicolons that stand outside strings, names and comments.
import { InputError } from '../../base/errors';
import type { Snippet } from '../../base/source';

const QUOTES = new Set(["'", '"', '`']);

/** The end of the string, quoted name or block comment that `opener` starts. */
function endOfDelimited(file: Snippet, start: number, opener: string): number {
  const closer = opener === '/*' ? '*/' : opener;
  const hasEscapes = opener === "'" || opener === '"';
  for (let index = start + opener.length; index < file.text.length; index++) {
    if (hasEscapes && file.text[index] === '\\') index++;
    else if (file.text.startsWith(closer, index)) return index + closer.length;
  }
  throw new InputError(`invalid Cypher: this ${opener} is never closed`, file.locate(start));
}

function endOfLine(text: string, start: number): number {
  const newline = text.indexOf('\n', start);
  return newline < 0 ? text.length : newline;
}

/** Some runners strip lines that start with `#` or `--`. A line may also start with the pattern `-->` or `--(`. */
function isForeignComment(line: string, codeBefore: string): boolean {
  const continuesPattern = /[)<]/.test(codeBefore) && /^--\s*[>(]/.test(line);
  return line.startsWith('#') || (line.startsWith('--') && !continuesPattern);
}

/** Only :param can go on over several lines, and :auto stands before a statement. */
function isWholeShellCommand(code: string): boolean {
  if (!code.startsWith(':') || /^:auto\b/i.test(code)) return false;
  const count = (brackets: RegExp): number => code.match(brackets)?.length ?? 0;
  return count(/[[{(]/g) <= count(/[\]})]/g);
}

class Splitter {
  private readonly statements: Snippet[] = [];
  /** The statement so far, and its offset in the file. */
  private code = '';
  private start = 0;
  /** The first character of the latest piece of code. */
  private latest = '';
  private isAtLineStart = true;

  constructor(private readonly file: Snippet) {}

  split(): Snippet[] {
    const { text } = this.file;
    let index = 0;
    while (index < text.length) {
      const character = text[index];
      index = this.readPiece(index);
      this.isAtLineStart = character === '\n' || (this.isAtLineStart && /\s/.test(character));
    }
    this.finishStatement();
    return this.statements;
  }

  /** Reads a comment, a string, a quoted name or one other character. Returns where that ends. */
  private readPiece(at: number): number {
    const commentEnd = this.endOfComment(at);
    if (commentEnd !== undefined) {
      this.addBlanks(at, commentEnd);
      return commentEnd;
    }
    const character = this.file.text[at];
    const end = QUOTES.has(character) ? endOfDelimited(this.file, at, character) : at + 1;
    if (this.endsStatement(character)) this.finishStatement();
    else if (/\S/.test(character)) this.addCode(at, end);
    else this.addBlanks(at, end);
    return end;
  }

  /** Undefined if no comment starts here. */
  private endOfComment(at: number): number | undefined {
    const { text } = this.file;
    if (text.startsWith('/*', at)) return endOfDelimited(this.file, at, '/*');
    if (text.startsWith('//', at)) return endOfLine(text, at);
    if (!this.isAtLineStart || (text[at] !== '#' && text[at] !== '-')) return undefined;
    const end = endOfLine(text, at);
    return isForeignComment(text.slice(at, end), this.latest) ? end : undefined;
  }

  private endsStatement(character: string): boolean {
    if (character === ';') return true;
    // The file is asked first, since each look at `code` would join all of its pieces.
    return character === '\n' && this.file.text[this.start] === ':' && isWholeShellCommand(this.code);
  }

  private addCode(at: number, end: number): void {
    if (this.code === '') this.start = at;
    this.code += this.file.text.slice(at, end);
    this.latest = this.file.text[at];
  }

  private addBlanks(at: number, end: number): void {
    if (this.code !== '') this.code += this.file.text.slice(at, end).replace(/[^\n]/g, ' ');
  }

  private finishStatement(): void {
    const { file, start, code } = this;
    if (code !== '') this.statements.push({ text: code.trimEnd(), locate: (offset) => file.locate(start + offset) });
    this.code = '';
    this.latest = '';
  }
}

/** Comments come back as blanks, so that offsets still match the file. */
export const splitStatements = (file: Snippet): Snippet[] => new Splitter(file).split();

export interface Token {
  kind: 'text' | 'comment' | 'semicolon';
  at: number;
  end: number;
}

const TOKEN_FORMS = [
  /'[^'\\]*(?:\\.[^'\\]*)*'/,
  /"[^"\\]*(?:\\.[^"\\]*)*"/,
  /`[^`]*`/,
  /\/\/[^\n]*/,
  /\/\*.*?\*\//,
  // The comments that only some runners know.
  /^[ \t]*(?:#|--(?![ \t]*[>(]))[^\n]*/,
  /;/,
];
const TOKEN = new RegExp(TOKEN_FORMS.map(({ source }) => source).join('|'), 'gms');

function kindOfToken(token: string): Token['kind'] {
  if (token === ';') return 'semicolon';
  return QUOTES.has(token[0]) ? 'text' : 'comment';
}

/** The strings, quoted names, comments and semicolons of a Cypher text. */
export function tokensOf(text: string): Token[] {
  return [...text.matchAll(TOKEN)].map((match) => ({
    kind: kindOfToken(match[0]),
    at: match.index,
    end: match.index + match[0].length,
  }));
}
