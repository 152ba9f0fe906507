// What neo4j-migrations makes of the text of a Cypher file.
import { type Files, joinSnippets, type RunnerFault, sliceSnippet, type Snippet } from '../../src';
import { batchingIn, codeOf, encodingFaults, type Piece, piecesOf, shellFaults, splittingFaults } from '../sending';
import { NAME } from './set-up';

export interface Script {
  /** The lines of comment that lead a statement. Only those can be preconditions. */
  leadingComments: Snippet[];
  splitting: RunnerFault[];
  /** Those that are not about where it cuts. */
  faults: RunnerFault[];
  /** It sees batches, rightly or not, and so gives each statement its own transaction. */
  seesBatches: boolean;
}

/** It takes these out wherever they stand, and switches the database. */
const USE = /:use +[a-z][a-z\d.-]{2,62};?\n?/gi;

function withoutUse(file: Snippet): { rest: Snippet; faults: RunnerFault[] } {
  const commands = [...file.text.matchAll(USE)];
  if (commands.length === 0) return { rest: file, faults: [] };
  const code = codeOf(file.text);
  const parts: Snippet[] = [];
  const faults: RunnerFault[] = [];
  let done = 0;
  for (const { 0: command, index } of commands) {
    if (code[index] !== ':' || /[^;]/.test(code.slice(done, index).trimEnd().slice(-1))) {
      const reason = `${NAME} takes this for the command :use, and cuts it out with the line break after it`;
      faults.push({ reason, at: file.locate(index) });
    }
    const separator = command.endsWith(';\n') ? ';\n' : '';
    parts.push(sliceSnippet(file, done, index), { text: separator, locate: () => file.locate(index) });
    done = index + command.length;
  }
  return { rest: joinSnippets([...parts, sliceSnippet(file, done)]), faults };
}

const isComment = (line: string): boolean => line.trimStart().startsWith('//');

/** A blank line between comments is enough to have them sent. */
const isSent = ({ text }: Piece): boolean => !text.split('\n').every(isComment);

function commentsBefore({ at, text }: Piece, file: Snippet): Snippet[] {
  const comments: Snippet[] = [];
  let start = at;
  for (const line of isComment(text) ? text.split('\n') : []) {
    if (!isComment(line)) break;
    comments.push(sliceSnippet(file, start + line.indexOf('//'), start + line.trimEnd().length));
    start += line.length + 1;
  }
  return comments;
}

/**
 * What it takes to stand between IN and TRANSACTIONS. It looks, in code, strings and comments alike, after the last
 * brace of a statement in which something leads up to a CALL with a brace. `CALL () {` alone does not count,
 * nor does what a backtick follows.
 */
function concurrencySeenIn(text: string): string | undefined {
  const lastBrace = text.replaceAll('}`', '  ').lastIndexOf('}');
  const before = text.slice(0, Math.max(lastBrace, 0));
  const lastScopeEnd = [...before.matchAll(/\)\s*\{/g)].at(-1)?.index ?? -1;
  const opens = [...before.matchAll(/CALL(?<=(?<!`)[^`\s*+]\s*CALL)\s*([({])/gi)].some(
    ({ 0: whole, 1: bracket, index }) => bracket === '{' || lastScopeEnd > index + whole.length,
  );
  return opens ? /^\s*IN([^]+?)TRANSACTIONS(?!`)/i.exec(text.slice(lastBrace + 1))?.[1] : undefined;
}

const seesBatchesIn = ({ text }: Piece): boolean =>
  /\bUSING\s+PERIODIC\s+COMMIT\s/i.test(text) || concurrencySeenIn(text) !== undefined;

function batchingFault(piece: Piece, file: Snippet): RunnerFault[] {
  const concurrency = concurrencySeenIn(piece.text);
  const batching = batchingIn(piece);
  const at = file.locate(batching ?? piece.at);
  if (concurrency !== undefined && !/^\s*((-?\d+)?\s*CONCURRENT\s*)?$/i.test(concurrency)) {
    return [{ reason: `${NAME} stops at what it finds here between IN and TRANSACTIONS`, at }];
  }
  if (batching === undefined || concurrency !== undefined) return [];
  const reason =
    `${NAME} overlooks this IN TRANSACTIONS, and runs it inside a transaction, where Neo4j refuses it. It sees one only ` +
    'if no } follows, if something other than * stands before the CALL, and if that is not written CALL ()';
  return [{ reason, at }];
}

export function readScript(path: string, files: Files): Script {
  const { rest: file, faults: wrongUses } = withoutUse(files.read(path));
  const pieces = piecesOf(file, ';\n');
  const sent = pieces.filter(isSent);
  const encoding = encodingFaults(path, files, NAME);
  // After a byte order mark, the first statement no longer starts with a comment.
  const led = encoding.length > 0 ? pieces.slice(1) : pieces;
  return {
    leadingComments: led.flatMap((piece) => commentsBefore(piece, file)),
    splitting: splittingFaults(file, pieces, NAME, isSent),
    faults: [
      ...encoding,
      ...wrongUses,
      ...shellFaults(file, sent, NAME),
      ...sent.flatMap((each) => batchingFault(each, file)),
    ],
    seesBatches: sent.some(seesBatchesIn),
  };
}
