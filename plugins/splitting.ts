// Warnings about files that a runner would cut into statements in the wrong places.
import { type Snippet, tokensOf, type Warning } from '../src';

const warning = (source: Snippet, at: number, message: string): Warning => ({
  kind: 'splitting',
  message,
  location: source.locate(at),
});

/** The text with its comments blanked. */
function codeOf({ text }: Snippet): string {
  let code = '';
  let done = 0;
  for (const { at, end } of tokensOf(text).filter(({ kind }) => kind === 'comment')) {
    code += text.slice(done, at) + ' '.repeat(end - at);
    done = end;
  }
  return code + text.slice(done);
}

/** Liquibase reads Cypher as SQL, in which `--` starts a comment and `//` does not. */
export function sqlSplitting(source: Snippet, stripsComments: boolean): Warning[] {
  const tokens = tokensOf(source.text);
  const warnings: Warning[] = [];
  const comment = tokens.find(({ kind, at, end }) => kind === 'comment' && /^\/\/.*;/.test(source.text.slice(at, end)));
  if (comment) {
    const message = 'Liquibase does not know // comments, and ends a statement at the semicolon in this one';
    warnings.push(warning(source, comment.at, message));
  }
  const isInToken = (index: number): boolean => tokens.some(({ at, end }) => at <= index && index < end);
  const arrow = [...codeOf(source).matchAll(/(?<=[)<]\s*)--/g)].find(({ index }) => !isInToken(index));
  if (arrow && stripsComments) {
    const message = 'Liquibase takes this -- for a comment, and drops the rest of the line. Write -[]- instead';
    warnings.push(warning(source, arrow.index, message));
  }
  return warnings;
}
