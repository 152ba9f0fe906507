// Reads the Cypher that a procedure is given as text, and the maps that go with it.
import { InputError } from '../../base/errors';
import type { Snippet } from '../../base/source';
import type { Clause, Entry, Expression, Query } from '../cypher/ast';
import { CLAUSE_FACTS } from '../cypher/clause-kinds';
import { clashingName } from '../cypher/own-names';
import { parseStatement } from '../cypher/parse';
import { keepingAll } from '../cypher/query-forms';
import { batchingsIn, constantOf, findAll, rewriteTree, writesData } from '../cypher/walk';
import { SemanticChecker } from '../semantics/checker';
import type { ProcedureCall } from './model';

/** A map that is left out or null is empty. Undefined for one that is not written out. */
export function entriesOf(map: Expression | undefined): Entry[] | undefined {
  if (!map || constantOf(map) === null) return [];
  return map.kind === 'map' ? map.entries : undefined;
}

/** The text of a string literal, or of several that are joined. */
export function textOf(argument: Expression | undefined): string | undefined {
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

/** Why a text fails whenever it is run. */
export interface Fault {
  kind: 'fault';
  reason: string;
}

/** All that a text can use. It sees nothing of the statement around the call. */
export interface Given {
  /** APOC defines these in a WITH that it puts before the text. */
  variables: string[];
  parameters: string[];
}

const fault = (cause: string): Fault => ({ kind: 'fault', reason: `cannot run its text: ${cause}` });

/** Versions of APOC differ on whether these still work once a WITH stands before them. */
const QUERY_OPTIONS = /^\s*(CYPHER|EXPLAIN|PROFILE)\b/i;

function endsTooSoon(clauses: Clause[]): boolean {
  const last = clauses[clauses.length - 1];
  if (last.kind === 'callProcedure') return clauses.length > 1 && last.yields.length > 0;
  return !CLAUSE_FACTS[last.kind].mayBeLast;
}

/** Throws InputError for what the SemanticChecker finds. */
function faultIn(query: Query, { variables, parameters }: Given, snippet: Snippet): Fault | undefined {
  const [first, ...others] = query.branches;
  // With the WITH before it, a lone CALL no longer stands alone.
  const isLoneCall = first.length === 1 && first[0].kind === 'callProcedure';
  const opening = isLoneCall && variables.length > 0 ? [keepingAll(first[0]), ...first] : first;
  const branches = [opening, ...others];
  new SemanticChecker(snippet).within({ ...query, branches }, variables);
  if (branches.some(endsTooSoon)) return fault('it ends with neither a write nor a RETURN');
  const missing = findAll(query, 'parameter').find(({ name }) => !parameters.includes(name));
  return missing && fault(`the parameter $${missing.name} is not passed to it`);
}

/**
 * Parses a text argument. Its places are those in the file, or near them if it holds escapes. Undefined if the text is
 * computed, is no query, or has batches of its own. Throws InputError if it is not Cypher at all.
 */
export function parseInnerQuery(
  argument: Expression | undefined,
  given: Given,
  call: ProcedureCall,
  source: Snippet,
): Query | Fault | undefined {
  if (constantOf(argument) === null) return fault('it is null');
  const text = textOf(argument);
  if (text === undefined || (given.variables.length > 0 && QUERY_OPTIONS.test(text))) return undefined;
  if (text.trim() === '') return fault('it is empty');
  const start = Math.max(source.text.indexOf(text, call.at), call.at);
  const snippet: Snippet = { text: text.replace(/;\s*$/, ''), locate: (offset) => source.locate(start + offset) };
  const query = parseStatement(snippet);
  if (query.kind !== 'query' || query.database !== undefined || batchingsIn(query).length > 0) return undefined;
  if (clashingName(query, text) !== undefined) return undefined;
  try {
    return faultIn(query, given, snippet) ?? movedBy(start, query);
  } catch (error) {
    if (error instanceof InputError) return fault(error.reason);
    throw error;
  }
}

/** A RETURN that could fail, on something deleted or by a function, stays as a WITH. */
export function withoutResult(clauses: Clause[]): Clause[] {
  const last = clauses.at(-1);
  if (last?.kind !== 'return') return clauses;
  const mayReadDeleted = findAll(clauses, 'delete').length > 0 && findAll(last, 'property').length > 0;
  return [...clauses.slice(0, -1), ...(mayReadDeleted || writesData(last) ? [{ ...last, kind: 'with' as const }] : [])];
}

/** Whether one of these parameters is used where a variable would be out of scope: after a WITH, or in a subquery. */
export function outlivesVariable(clauses: Clause[], parameters: string[]): boolean {
  const narrowing = clauses.findIndex((clause) => clause.kind === 'with' && !clause.star);
  const afterNarrowing = narrowing < 0 ? [] : clauses.slice(narrowing + 1);
  const uses = findAll([afterNarrowing, findAll(clauses, 'callSubquery')], 'parameter');
  return uses.some(({ name }) => parameters.includes(name));
}
