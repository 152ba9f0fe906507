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
  let statementStart = 0;
  const warnings = tokensOf(text).flatMap(({ kind, at, end }) => {
    const cut = text.slice(at, end + 1).search(separator);
    if (kind === 'semicolon') {
      statementStart = end;
      return cut !== 0 && end < codeEnd
        ? [
            warning(
              source,
              at,
              `${runner} ends a statement only where a line break follows the semicolon, so it sends this and the next as one`,
            ),
          ]
        : [];
    }
    if (kind === 'comment' && /^\s*[#-]/.test(text.slice(at, end))) {
      return [
        warning(
          source,
          at,
          `Neo4j refuses a comment that starts with # or --, and ${runner} does not strip it. Use //`,
        ),
      ];
    }
    const isWholeComment =
      text.startsWith('//', at) && at + cut === end - 1 && code.slice(statementStart, at).trim() === '';
    const isInside = cut >= 0 && at + cut < end && !isWholeComment;
    return isInside
      ? [
          warning(
            source,
            at + cut,
            `${runner} ends a statement at this semicolon, though it is in a ${kind === 'text' ? 'string' : 'comment'}`,
          ),
        ]
      : [];
  });
  return warnings.filter(({ message }, index) => warnings.findIndex((each) => each.message === message) === index);
}

/** Liquibase reads Cypher as SQL, in which `--` starts a comment and `//` does not. */
export function sqlSplitting(source: Snippet, stripsComments: boolean): Warning[] {
  const tokens = tokensOf(source.text);
  const inComment = tokens.find(
    ({ kind, at, end }) => kind === 'comment' && /^\/\/.*;/.test(source.text.slice(at, end)),
  );
  const arrow = [...codeOf(source).matchAll(/(?<=[)<]\s*)--/g)].find(
    ({ index }) => !tokens.some(({ at, end }) => at <= index && index < end),
  );
  return [
    ...(inComment
      ? [
          warning(
            source,
            inComment.at,
            'Liquibase does not know // comments, and ends a statement at the semicolon in this one',
          ),
        ]
      : []),
    ...(arrow && stripsComments
      ? [
          warning(
            source,
            arrow.index,
            'Liquibase takes this -- for a comment, and drops the rest of the line. Write -[]- instead',
          ),
        ]
      : []),
  ];
}
