// What goes wrong when a runner cuts a file at a separator, and sends the pieces to Neo4j as they are.
import { type Files, type RunnerFault, type Snippet, tokensOf, type Warning } from '../src';

/** What a runner takes for one statement. */
export interface Piece {
  at: number;
  text: string;
  /** The same as `text`, with comments blanked, and strings and quoted names filled with quotes. */
  code: string;
  /** Where the separator after it starts. */
  cut: number;
}

export function codeOf(text: string): string {
  let code = '';
  let done = 0;
  for (const { kind, at, end } of tokensOf(text).filter((each) => each.kind !== 'semicolon')) {
    code += text.slice(done, at) + (kind === 'comment' ? ' ' : '"').repeat(end - at);
    done = end;
  }
  return code + text.slice(done);
}

/** Each is trimmed, and loses a last semicolon. Without a separator, the file is one piece as it stands. */
export function piecesOf({ text }: Snippet, separator?: string): Piece[] {
  const code = codeOf(text);
  if (separator === undefined) return [{ at: 0, text, code, cut: text.length }];
  let start = 0;
  return text.split(separator).flatMap((raw) => {
    const at = start + raw.length - raw.trimStart().length;
    const cut = start + raw.length;
    const trimmed = raw.trim().replace(/;$/, '').trimEnd();
    start = cut + separator.length;
    return trimmed === '' ? [] : [{ at, text: trimmed, code: code.slice(at, at + trimmed.length), cut }];
  });
}

/** A cut in a string or a comment is wrong, unless it ends a line of comment between two statements. */
function wrongCuts(file: Snippet, pieces: Piece[], runner: string): RunnerFault[] {
  const tokens = tokensOf(file.text).filter(({ kind }) => kind !== 'semicolon');
  const faults: RunnerFault[] = [];
  const blame = (cut: number, place: string): void => {
    const reason = `${runner} ends a statement at this semicolon, though it is in a ${place}`;
    faults.push({ reason, at: file.locate(cut) });
  };
  let next = 0;
  /** The cut in a comment that has ended the latest statement. */
  let early: number | undefined;
  for (const { code, cut } of pieces) {
    while (next < tokens.length && tokens[next].end <= cut) next++;
    const around = tokens.at(next);
    const hasCode = code.trim() !== '';
    if (hasCode && early !== undefined) blame(early, 'comment');
    if (hasCode) early = undefined;
    if (!around || around.at > cut) early = undefined;
    else if (around.kind === 'text') blame(cut, 'string');
    else if (!file.text.startsWith('//', around.at) || !/^\s*(\/\/|$)/.test(file.text.slice(cut + 1, around.end))) {
      blame(cut, 'comment');
    } else if (hasCode && !code.trimEnd().endsWith(';')) early = cut;
  }
  return faults;
}

function wrongPiece(file: Snippet, { at, code }: Piece, runner: string): RunnerFault[] {
  if (code.trim() === '') {
    const reason = `${runner} sends this as a statement, and Neo4j refuses one that has no more than comments`;
    return [{ reason, at: file.locate(at) }];
  }
  const joint = code.search(/;(\s*\S|(?<=^\s*;))/);
  if (joint < 0) return [];
  const reason = `${runner} does not cut the file at this semicolon, and Neo4j refuses two statements in one query`;
  return [{ reason, at: file.locate(at + joint) }];
}

function foreignComments(file: Snippet, runner: string): RunnerFault[] {
  const reason = `Neo4j refuses a comment that starts with # or --, and ${runner} does not strip it. Use //`;
  return tokensOf(file.text)
    .filter(({ kind, at }) => kind === 'comment' && file.text[at] !== '/')
    .map(({ at }) => ({ reason, at: file.locate(at) }));
}

/** `isSent` tells the pieces that the runner does not drop. */
export function splittingFaults(
  file: Snippet,
  pieces: Piece[],
  runner: string,
  isSent: (piece: Piece) => boolean = () => true,
): RunnerFault[] {
  const causes = [...foreignComments(file, runner), ...wrongCuts(file, pieces, runner)];
  // A wrong cut also leaves pieces that make no sense.
  return causes.length > 0 ? causes : pieces.filter(isSent).flatMap((piece) => wrongPiece(file, piece, runner));
}

/** For what only cypher-shell or graphmig understands. */
export function shellFaults(file: Snippet, pieces: Piece[], runner: string): RunnerFault[] {
  return pieces.flatMap(({ at, code }) => {
    const found = /:(?<=^\s*:)\w+|\$(?<![\p{L}\d_]\$)[\p{L}\d_"]/u.exec(code);
    if (!found) return [];
    const reason = found[0].startsWith(':')
      ? `only cypher-shell knows ${found[0]}, and ${runner} sends it to Neo4j, which refuses it`
      : `${runner} passes no parameters, so Neo4j refuses this one`;
    return [{ reason, at: file.locate(at + found.index) }];
  });
}

export function encodingFaults(path: string, files: Files, runner: string): RunnerFault[] {
  const encoding = files.encodingOf(path);
  if (!encoding) return [];
  const reason = `${runner} passes this file's ${encoding} on to Neo4j, which refuses it. Save the file as plain UTF-8`;
  return [{ reason, at: files.read(path).locate(0) }];
}

/** The offset in the file of a piece's IN TRANSACTIONS, if it has one. */
export function batchingIn({ at, code }: Piece): number | undefined {
  const found = /IN(?<=\}\s*IN)\s+(?:[^{}]{0,80}?\bCONCURRENT\s+)?TRANSACTIONS\b/i.exec(code);
  return found && /\bCALL\s*[({]/i.test(code) ? at + found.index : undefined;
}

/** For a runner that opens a transaction around every statement. */
export function batchingFaults(file: Snippet, pieces: Piece[], runner: string): RunnerFault[] {
  const reason = `${runner} runs a file inside a transaction, where Neo4j refuses IN TRANSACTIONS`;
  return pieces.flatMap((piece) => batchingIn(piece) ?? []).map((at) => ({ reason, at: file.locate(at) }));
}

/** What a fault is worth where the runner is only a guess. Each kind is told once. */
export function asSplittingWarnings(faults: RunnerFault[]): Warning[] {
  const reasons = [...new Set(faults.map(({ reason }) => reason))];
  const firsts = reasons.flatMap((reason) => faults.find((each) => each.reason === reason) ?? []);
  return firsts.map(({ reason, at }) => ({ kind: 'splitting', message: reason, location: at }));
}
