// Runs a generated parser, and turns its failures into errors that a person can act on.
import { InputError, isStackOverflow } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { didYouMean, type Snippet } from '../../base/source';

interface ParserFailure extends Error {
  location: { start: { offset: number } };
  expected: { type: string; text?: string; description?: string }[] | null;
}

const isParserFailure = (error: unknown): error is ParserFailure => error instanceof Error && 'location' in error;

function describe({ expected, message }: ParserFailure, rest: string): string {
  if (!expected) return message;
  if (/^['"`]/.test(rest) && !rest.slice(1).includes(rest[0])) return `this ${rest[0]} is never closed`;
  const found = /^([\p{L}\p{N}_]+|.)/su.exec(rest)?.[0];
  const wanted = [
    ...new Set(expected.flatMap(({ text, description }) => (text ? `\`${text}\`` : (description ?? [])))),
  ];
  const keywords = wanted.filter((each) => /^[A-Z]{3,}$/.test(each));
  const suggestion = found && found.length > 2 ? didYouMean(found, keywords) : '';
  const closers = wanted.filter((each) => /^`[)\]}]`$/.test(each));
  const listed = wanted.length <= LIMITS.shown.expectedTokens ? wanted : closers;
  const problem = found === undefined ? 'it ends too early' : `unexpected \`${found}\``;
  return problem + (suggestion || (listed.length > 0 ? `; expected ${listed.join(' or ')}` : ''));
}

function checkNesting({ text, locate }: Snippet): void {
  let depth = 0;
  for (const token of text.matchAll(/[([{]|[)\]}]|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|\/\/.*|\/\*[^]*?\*\//g)) {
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
