// Compares the statements that Liquibase sends with those that were written.
import { type RunnerFault, type Snippet, tokensOf } from '../../src';
import { cutsAmong, isBlank, type Sending, type SqlToken, sqlTokensOf } from './sql-tokens';

interface Span {
  at: number;
  end: number;
}

interface Mishap {
  at: number;
  reason: string;
}

const ARROW = /^--\s*(>\s*(\(|$)|\(\s*\w*\s*([:){]|WHERE\b))/i;
const CAN_END_STATEMENT = /\b(CREATE|INSERT|MERGE|SET|REMOVE|DELETE|DROP|RETURN)\b/i;
const STARTS_STATEMENT = /^\s*($|(OPTIONAL|MATCH|UNWIND|CREATE|MERGE|DROP|CALL|LOAD)\b)/i;
const BATCHES = /\}\s*IN\s+(?:[^\s;{}]+\s+){0,2}TRANSACTIONS\b|\bUSING\s+PERIODIC\s+COMMIT\b/i;

/** Overwrites each span with `start` and then blanks, so that offsets still match the file. The spans are in order. */
function blanked(text: string, spans: Span[], start = ''): string {
  let result = '';
  let done = 0;
  for (const { at, end } of spans) {
    result += text.slice(done, at) + start + text.slice(at + start.length, end).replace(/[^\n]/g, ' ');
    done = end;
  }
  return result + text.slice(done);
}

const WRITTEN = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`|\/\/[^\n]*|\/\*.*?\*\/|--/gs;

/** The strings, quoted names and comments that the author meant. Two dashes start a comment unless they are an arrow. */
function writtenSpansOf(text: string): Record<'strings' | 'comments' | 'dashComments', Span[]> {
  const spans = { strings: [] as Span[], comments: [] as Span[], dashComments: [] as Span[] };
  const pattern = new RegExp(WRITTEN);
  let latest = '';
  let done = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const { 0: token, index: at } = match;
    latest = text.slice(done, at).trimEnd().at(-1) ?? latest;
    if (token === '--') {
      const lineEnd = text.indexOf('\n', at);
      const line = text.slice(at, lineEnd < 0 ? undefined : lineEnd);
      const isArrow = latest === '<' || (latest === ')' && ARROW.test(line));
      const isSubtraction = /\w--[\d(]/.test(text.slice(at - 1, at + 3));
      if (isArrow || isSubtraction) {
        latest = '-';
      } else {
        pattern.lastIndex = at + line.length;
        spans.dashComments.push({ at, end: pattern.lastIndex });
      }
    } else if (token.startsWith('/')) {
      spans.comments.push({ at, end: pattern.lastIndex });
    } else {
      spans.strings.push({ at, end: pattern.lastIndex });
      latest = token[0];
    }
    done = pattern.lastIndex;
  }
  return spans;
}

/** One text, as written and as sent. Each of its views has the length of the text. */
class Script {
  private readonly tokens: SqlToken[];
  private readonly cuts: SqlToken[];
  private readonly written: ReturnType<typeof writtenSpansOf>;
  private readonly withoutComments: string;
  /** Without strings either. */
  private readonly code: string;

  constructor(
    private readonly text: string,
    private readonly sending: Sending,
  ) {
    this.tokens = sqlTokensOf(text);
    this.cuts = cutsAmong(this.tokens, sending);
    this.written = writtenSpansOf(text);
    this.withoutComments = blanked(blanked(text, this.written.comments), this.written.dashComments);
    this.code = blanked(this.withoutComments, this.written.strings);
  }

  private isCode = ({ at }: Span): boolean => !isBlank(this.code[at]);
  private isInComment = ({ at }: Span): boolean => isBlank(this.withoutComments[at]);

  /** A semicolon that ends a comment does no harm between two statements. */
  private endsCommentAndStatement(cut: SqlToken, index: number): boolean {
    const { code, cuts, text } = this;
    return (
      this.isInComment(cut) &&
      /^;[ \t\r]*(\n|$)/.test(text.slice(cut.at)) &&
      text.lastIndexOf('/*', cut.at) <= text.lastIndexOf('*/', cut.at) &&
      CAN_END_STATEMENT.test(code.slice(cuts[index - 1]?.end ?? 0, cut.at)) &&
      STARTS_STATEMENT.test(code.slice(cut.end))
    );
  }

  private isMeant(cut: SqlToken, index: number): boolean {
    if (!this.isCode(cut)) return this.endsCommentAndStatement(cut, index);
    const standsAlone = /^[ \t\r]*(\n|$)/.test(this.code.slice(cut.end));
    return this.sending.delimiter !== undefined || cut.text === ';' || standsAlone;
  }

  private wrongCut(): Mishap | undefined {
    const cut = this.cuts.find((each, index) => !this.isMeant(each, index));
    if (!cut) return undefined;
    const { at, text } = cut;
    if (this.text.startsWith('//', at)) {
      return { at, reason: 'Liquibase ends a statement at a / that starts a line. Write this comment in /* */' };
    }
    if (this.isCode(cut)) {
      return { at, reason: `Liquibase ends a statement at a ${text} that starts a line. Indent it` };
    }
    if (this.isInComment(cut)) return { at, reason: `Liquibase ends a statement at the ${text} in this comment` };
    return { at, reason: `Liquibase does not see that this ${text} is in a string, and ends a statement at it` };
  }

  /** What the server gets in place of the text, with the delimiters left in. */
  private get sent(): string {
    const stripped = this.sending.stripsComments ? this.tokens.filter(({ isComment }) => isComment) : [];
    return blanked(this.text, stripped);
  }

  private wrongComment(): Mishap | undefined {
    const { sent, withoutComments } = this;
    const kept = this.written.dashComments.find(({ at }) => !isBlank(sent[at]));
    if (kept) {
      return { at: kept.at, reason: 'Liquibase sends this -- comment, which Neo4j refuses. Write it in /* */' };
    }
    const hash = tokensOf(this.code).find(
      ({ kind, at, end }) => kind === 'comment' && /^\s*#/.test(sent.slice(at, end)),
    );
    if (hash) return { at: hash.at, reason: 'Liquibase sends this # comment, which Neo4j refuses. Write it in /* */' };
    if (!this.sending.stripsComments) return undefined;

    const comments = this.tokens.filter(({ isComment }) => isComment);
    const lost = comments.find(({ at, end }) => !isBlank(withoutComments.slice(at, end)));
    if (lost) {
      const advice =
        this.isCode(lost) && lost.text.startsWith('--') ? 'Write -[]- for an arrow' : 'Set stripComments:false';
      const reason = `Liquibase takes this ${lost.text.slice(0, 2)} for the start of a comment, and drops code with it`;
      return { at: lost.at, reason: `${reason}. ${advice}` };
    }
    const joining = comments.find(({ at, end }) => /^\w\w$/.test(this.text.charAt(at - 1) + this.text.charAt(end)));
    return joining && { at: joining.at, reason: 'Liquibase drops this comment, which joins the words around it' };
  }

  private whyUncut(at: number): string {
    const { splits, delimiter = ';' } = this.sending;
    if (!splits) return 'Liquibase sends a plain file whole, as it does a change that has splitStatements off';
    if (delimiter !== ';') return `Liquibase ends a statement only at the endDelimiter ${delimiter}`;
    const around = this.tokens.find(({ end }) => end > at);
    if (around?.text === ';') return 'Liquibase ends no statement between the words BEGIN and END';
    return `Liquibase takes this semicolon for part of a ${around?.isComment ? 'comment, after --' : 'string'}`;
  }

  /** Neo4j takes exactly one statement at a time, with or without its semicolon. */
  private wrongPiece(): Mishap | undefined {
    const { cuts, sent, text } = this;
    for (const [index, { at: end }] of [...cuts, { at: text.length }].entries()) {
      const start = cuts[index - 1]?.end ?? 0;
      const code = this.code.slice(start, end);
      const first = sent.slice(start, end).search(/\S/);
      if (first >= 0 && /^[\s;]*$/.test(code)) {
        return { at: start + first, reason: 'Liquibase sends this as a statement, and Neo4j refuses one with no code' };
      }
      const inner = code.search(/;\s*\S/);
      if (inner >= 0) {
        return { at: start + inner, reason: `${this.whyUncut(start + inner)}, so Neo4j gets two statements as one` };
      }
      if (/^\s*:/.test(code)) {
        return { at: start + first, reason: 'Liquibase sends this command of cypher-shell, which Neo4j refuses' };
      }
    }
    return undefined;
  }

  private wrongCode(isInTransaction: boolean): Mishap | undefined {
    const parameter = this.code.search(/(?<![\w$])\$\w/);
    if (parameter >= 0) {
      return { at: parameter, reason: 'Liquibase passes no parameters. Write ${name} for a property' };
    }
    const batches = isInTransaction ? this.code.search(BATCHES) : -1;
    if (batches < 0) return undefined;
    const reason = "Neo4j refuses batches inside the change set's transaction. Set runInTransaction to false";
    return { at: batches, reason };
  }

  mishap(isInTransaction: boolean): Mishap | undefined {
    return this.wrongCut() ?? this.wrongComment() ?? this.wrongPiece() ?? this.wrongCode(isInTransaction);
  }

  /** With no comments, and a semicolon for each delimiter. */
  get asCypher(): string {
    const meant = this.cuts.filter((cut, index) => this.isMeant(cut, index));
    return blanked(this.withoutComments, meant, ';');
  }
}

/** The statements that were written, and the fault if Neo4j does not get just those, or cannot run them from Liquibase. */
export function readScript(
  source: Snippet,
  sending: Sending,
  isInTransaction: boolean,
): { cypher: Snippet; fault?: RunnerFault } {
  const script = new Script(source.text, sending);
  const mishap = script.mishap(isInTransaction);
  return {
    cypher: { ...source, text: script.asCypher },
    fault: mishap && { reason: mishap.reason, at: source.locate(mishap.at) },
  };
}
