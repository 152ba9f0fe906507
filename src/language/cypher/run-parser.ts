// Runs a generated parser, and turns its failures into errors that a person can act on.
import { InputError, isStackOverflow } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { didYouMean, type Snippet } from '../../base/source';

interface Expectation {
  text?: string;
  description?: string;
}

interface ParserFailure extends Error {
  location: { start: { offset: number } };
  /** Null if an action of the grammar gave the message. */
  expected: Expectation[] | null;
}

const isParserFailure = (error: unknown): error is ParserFailure => error instanceof Error && 'location' in error;

/** Each once: punctuation in backticks, and keywords and descriptions as they are. */
function namesOf(expected: Expectation[]): string[] {
  const names = expected.map(({ text, description }) => (text ? `\`${text}\`` : description));
  return [...new Set(names.filter((name) => name !== undefined))];
}

/** What should have stood in the place of `found`: a keyword that is spelt like it, or else a short list. */
function hintFor(found: string | undefined, wanted: string[]): string {
  const keywords = wanted.filter((each) => /^[A-Z]{3,}$/.test(each));
  const suggestion = found && found.length > 2 ? didYouMean(found, keywords) : '';
  if (suggestion) return suggestion;
  const closers = wanted.filter((each) => /^`[)\]}]`$/.test(each));
  const listed = wanted.length <= LIMITS.shown.expectedTokens ? wanted : closers;
  return listed.length > 0 ? `; expected ${listed.join(' or ')}` : '';
}

/** `rest` is the text from the failure on. */
function describe({ expected, message }: ParserFailure, rest: string): string {
  if (!expected) return message;
  if (/^['"`]/.test(rest) && !rest.slice(1).includes(rest[0])) return `this ${rest[0]} is never closed`;
  const found = /^([\p{L}\p{N}_]+|.)/su.exec(rest)?.[0];
  const problem = found === undefined ? 'it ends too early' : `unexpected \`${found}\``;
  return problem + hintFor(found, namesOf(expected));
}

/** Brackets, and the strings, quoted names and comments in which they do not count. */
const BRACKET_OR_TEXT = /[([{]|[)\]}]|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|\/\/.*|\/\*[^]*?\*\//g;

function checkNesting({ text, locate }: Snippet): void {
  let depth = 0;
  for (const token of text.matchAll(BRACKET_OR_TEXT)) {
    if ('([{'.includes(token[0])) depth++;
    else if (')]}'.includes(token[0])) depth--;
    if (depth > LIMITS.reading.bracketDepth) {
      throw new InputError(`brackets nest deeper than ${LIMITS.reading.bracketDepth}`, locate(token.index));
    }
  }
}

export function runParser<Tree>(language: string, source: Snippet, parse: (text: string) => unknown): Tree {
  try {
    checkNesting(source);
    return parse(source.text) as Tree;
  } catch (error) {
    if (isStackOverflow(error)) throw new InputError(`this ${language} is too deeply nested`, source.locate(0));
    if (error instanceof InputError || !isParserFailure(error)) throw error;
    const { offset } = error.location.start;
    throw new InputError(`invalid ${language}: ${describe(error, source.text.slice(offset))}`, source.locate(offset));
  }
}
