// Cuts a text as Liquibase does, which takes it for SQL: `--` starts a comment, and `//` does not.

export interface SqlToken {
  text: string;
  at: number;
  end: number;
  isComment: boolean;
}

/** How a change asks for its text to be sent. */
export interface Sending {
  splits: boolean;
  stripsComments: boolean;
  /** One character. Without it, `;` ends a statement, and so does `/` or `GO` at the start of a line. */
  delimiter?: string;
}

const WORD = String.raw`[\p{L}_$][\p{L}\d_$#@]*`;
const QUOTED_NAME = String.raw`"[^\n\r"]+"|\x60[^\n\r\x60]+\x60|\[[^\d\]][^\n\r\]]*\]`;
const NAME = `(?:${WORD}|${QUOTED_NAME})`;
const stringIn = (quote: string): string =>
  String.raw`${quote}[^\\${quote}]*(?:(?:${quote}${quote}|\\.)[^\\${quote}]*)*\\?${quote}`;

const FORMS = [
  String.raw`\s+`,
  String.raw`--[^\r\n]*`,
  String.raw`/\*.*?\*/`,
  String.raw`${NAME}(?:[\r\n ]*\.[\r\n ]*${NAME})+`,
  stringIn("'"),
  stringIn('"'),
  NAME,
  '.',
];
const TOKEN = new RegExp(FORMS.join('|'), 'gisu');

export const sqlTokensOf = (text: string): SqlToken[] =>
  [...text.matchAll(TOKEN)].map(({ 0: token, index }) => ({
    text: token,
    at: index,
    end: index + token.length,
    isComment: /^(--|\/\*)/.test(token),
  }));

export const isBlank = (text: string): boolean => !/\S/.test(text);

function isDelimiter({ text }: SqlToken, startsLine: boolean, delimiter: string | undefined): boolean {
  if (delimiter === undefined) return text === ';' || (startsLine && /^(\/|go)$/i.test(text));
  return text.toLowerCase() === delimiter.toLowerCase() && (startsLine || delimiter !== '/');
}

/** The tokens at which a statement ends. None does between the words BEGIN and END, whatever they stand for. */
export function cutsAmong(tokens: SqlToken[], { splits, stripsComments, delimiter }: Sending): SqlToken[] {
  if (!splits) return [];
  const first = tokens.findIndex(({ text }) => !isBlank(text));
  const sent = tokens.slice(first).filter(({ isComment }) => !(isComment && stripsComments));
  const opensBlock = (index: number): boolean =>
    !/^tran(s|saction)?$/i.test(sent.slice(index + 1, index + 3).find(({ text }) => !isBlank(text))?.text ?? '');
  let depth = 0;
  return sent.filter((token, index) => {
    if (/^begin$/i.test(token.text) && opensBlock(index)) depth++;
    if (/^end$/i.test(token.text) && depth > 0 && opensBlock(index)) depth--;
    return depth === 0 && isDelimiter(token, index === 0 || sent[index - 1].text.endsWith('\n'), delimiter);
  });
}
