// Cuts a Cypher file into statements at the semicolons that stand outside strings, names and comments.
import { InputError } from '../../base/errors';
import type { Snippet } from '../../base/source';

const CLOSERS: Record<string, string> = { "'": "'", '"': '"', '`': '`', '/*': '*/' };

function endOfDelimited(file: Snippet, start: number, opener: string): number {
  const closer = CLOSERS[opener];
  const hasEscapes = opener === "'" || opener === '"';
  for (let index = start + opener.length; index < file.text.length; index++) {
    if (hasEscapes && file.text[index] === '\\') index++;
    else if (file.text.startsWith(closer, index)) return index + closer.length;
  }
  throw new InputError(`invalid Cypher: this ${opener} is never closed`, file.locate(start));
}

/** Some runners strip lines that start with `#` or `--`. A line may also start with the pattern `-->` or `--(`. */
function isForeignComment(line: string, codeBefore: string): boolean {
  return line.startsWith('#') || (line.startsWith('--') && !(/[)<]/.test(codeBefore) && /^--\s*[>(]/.test(line)));
}

/** Only :param can go on over several lines, and :auto stands before a statement. */
function isWholeShellCommand(code: string): boolean {
  return code.startsWith(':') && !/^:auto\b/i.test(code) && code.split(/[[{(]/).length <= code.split(/[\]})]/).length;
}

export interface Token {
  kind: 'text' | 'comment' | 'semicolon';
  at: number;
  end: number;
}

/** The strings, quoted names, comments and semicolons of a Cypher text. */
export function tokensOf(text: string): Token[] {
  const pattern =
    /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`|\/\/[^\n]*|\/\*.*?\*\/|^[ \t]*(?:#|--(?![ \t]*[>(]))[^\n]*|;/gms;
  return [...text.matchAll(pattern)].map(({ 0: found, index }) => ({
    kind: found === ';' ? 'semicolon' : /^['"`]/.test(found) ? 'text' : 'comment',
    at: index,
    end: index + found.length,
  }));
}

/** Comments come back as blanks, so that offsets still match the file. */
export function splitStatements(file: Snippet): Snippet[] {
  const { text } = file;
  const statements: Snippet[] = [];
  let start = 0;
  let code = '';
  let last = '';
  let atLineStart = true;
  const finish = (): void => {
    const offset = start;
    if (code !== '') statements.push({ text: code.trimEnd(), locate: (inner) => file.locate(offset + inner) });
    code = '';
    last = '';
  };
  for (let index = 0, end; index < text.length; index = end) {
    const character = text[index];
    const pair = text.slice(index, index + 2);
    const restOfLine = (): string => text.slice(index, (text.indexOf('\n', index) + 1 || text.length + 1) - 1);
    let isCode = false;
    if (pair === '/*') end = endOfDelimited(file, index, pair);
    else if (pair === '//' || (atLineStart && /[#-]/.test(character) && isForeignComment(restOfLine(), last))) {
      end = index + restOfLine().length;
    } else {
      end = character in CLOSERS ? endOfDelimited(file, index, character) : index + 1;
      isCode = /\S/.test(character);
    }
    atLineStart = character === '\n' || (atLineStart && /\s/.test(character));
    const endsShellCommand = character === '\n' && text[start] === ':' && isWholeShellCommand(code);
    if (character === ';' || endsShellCommand) finish();
    else if (isCode) {
      if (code === '') start = index;
      code += text.slice(index, end);
      last = character;
    } else if (code !== '') code += text.slice(index, end).replace(/[^\n]/g, ' ');
  }
  finish();
  return statements;
}
