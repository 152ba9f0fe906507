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

/** For a runner that cuts wherever `separator` matches, with no regard for strings and comments. */
export function blindSplitting(source: Snippet, separator: RegExp, runner: string): Warning[] {
  const { text } = source;
  const code = codeOf(source);
  const codeEnd = code.trimEnd().length;
  const warnings: Warning[] = [];
  const warnOnce = (at: number, message: string): void => {
    if (!warnings.some((each) => each.message === message)) warnings.push(warning(source, at, message));
  };

  let statementStart = 0;
  for (const { kind, at, end } of tokensOf(text)) {
    // The separator may take in the line break after the token.
    const cut = text.slice(at, end + 1).search(separator);
    if (kind === 'semicolon') {
      statementStart = end;
      if (cut === 0 || end >= codeEnd) continue;
      warnOnce(
        at,
        `${runner} ends a statement only where a line break follows the semicolon, so it sends this and the next as one`,
      );
    } else if (kind === 'comment' && /^\s*[#-]/.test(text.slice(at, end))) {
      warnOnce(at, `Neo4j refuses a comment that starts with # or --, and ${runner} does not strip it. Use //`);
    } else if (cut >= 0 && at + cut < end) {
      const endsLineComment = text.startsWith('//', at) && at + cut === end - 1;
      const cutsOffOnlyComments = endsLineComment && code.slice(statementStart, at).trim() === '';
      if (cutsOffOnlyComments) continue;
      const place = kind === 'text' ? 'string' : 'comment';
      warnOnce(at + cut, `${runner} ends a statement at this semicolon, though it is in a ${place}`);
    }
  }
  return warnings;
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
