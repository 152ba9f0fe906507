// Reads the Cypher that a procedure is given as text, and the maps that go with it.
import type { Snippet } from '../../base/source';
import type { Clause, Entry, Expression, Query } from '../cypher/ast';
import { clashingName } from '../cypher/own-names';
import { parseStatement } from '../cypher/parse';
import { single } from '../cypher/query-forms';
import { batchingsIn, constantOf, findAll, rewriteTree } from '../cypher/walk';
import { SemanticChecker } from '../semantics/checker';
import type { ProcedureCall } from './model';

/** A map that is left out or null is empty. Undefined for one that is not written out. */
export function entriesOf(map: Expression | undefined): Entry[] | undefined {
  if (!map || constantOf(map) === null) return [];
  return map.kind === 'map' ? map.entries : undefined;
}

/** The text of a string literal, or of several that are joined. */
function textOf(argument: Expression | undefined): string | undefined {
  if (argument?.kind === 'operator' && (argument.operator === '+' || argument.operator === '||')) {
    const left = textOf(argument.left);
    const right = textOf(argument.right);
    return left === undefined || right === undefined ? undefined : left + right;
  }
  const value = constantOf(argument);
  return typeof value === 'string' ? value : undefined;
}

function movedBy(offset: number, query: Query): Query {
  return rewriteTree(query, (node) => {
    if ('end' in node) return { ...node, at: node.at + offset, end: node.end + offset };
    return 'at' in node ? { ...node, at: node.at + offset } : undefined;
  });
}

/**
 * Parses a text argument that may use these variables. Its places are those in the file, or near them if it holds
 * escapes. Undefined if the text is computed, is no query, or has batches of its own.
 */
export function parseInnerQuery(
  argument: Expression | undefined,
  variables: string[],
  call: ProcedureCall,
  source: Snippet,
): Query | undefined {
  const text = textOf(argument);
  if (text === undefined) return undefined;
  if (text.trim() === '') return single([]);
  const start = Math.max(source.text.indexOf(text, call.at), call.at);
  const snippet: Snippet = { text: text.replace(/;\s*$/, ''), locate: (offset) => source.locate(start + offset) };
  const query = parseStatement(snippet);
  if (query.kind !== 'query' || batchingsIn(query).length > 0) return undefined;
  new SemanticChecker(snippet).within(query, variables);
  return clashingName(query, text) === undefined ? movedBy(start, query) : undefined;
}

export const withoutResult = (clauses: Clause[]): Clause[] =>
  clauses.at(-1)?.kind === 'return' ? clauses.slice(0, -1) : clauses;

/** Whether one of these parameters is used where a variable would be out of scope: after a WITH, or in a subquery. */
export function outlivesVariable(clauses: Clause[], parameters: string[]): boolean {
  const narrowing = clauses.findIndex((clause) => clause.kind === 'with' && !clause.star);
  const afterNarrowing = narrowing < 0 ? [] : clauses.slice(narrowing + 1);
  const uses = findAll([afterNarrowing, findAll(clauses, 'callSubquery')], 'parameter');
  return uses.some(({ name }) => parameters.includes(name));
}
