// Syntax that graphmig makes up in the place of a call. All of it is blamed on the call.
import { fileSnippet } from '../../base/source';
import type { Clause, ClauseOf, Entry, Expression, Query } from '../cypher/ast';
import { parseStatement } from '../cypher/parse';
import { keepingAll, single } from '../cypher/query-forms';
import { isClause, rewriteTree } from '../cypher/walk';
import type { ProcedureCall } from './model';

export function generatedQuery(text: string, { at, end }: ProcedureCall): Query {
  const query = parseStatement(fileSnippet('', text)) as Query;
  return rewriteTree(query, (node) => (isClause(node) ? { ...node, at, end } : undefined));
}

export const ALWAYS: Expression = { kind: 'literal', value: true };

export const variable = (name: string, { at }: ProcedureCall): Expression => ({ kind: 'variable', name, at });

/** `WITH value AS key, ...` */
export function projecting(entries: Entry[], call: ProcedureCall): Clause {
  const items = entries.map(({ key, value }) => ({ name: key, expression: value, aliased: true, at: call.at }));
  return { ...keepingAll(call), star: false, items };
}

type SubqueryOptions = Pick<ClauseOf<'callSubquery'>, 'imports' | 'batching' | 'throws' | 'mayOnlyRead'>;

/** `CALL { body }` */
export function subquery(body: Query | Clause[], call: ProcedureCall, options?: SubqueryOptions): Clause {
  return {
    kind: 'callSubquery',
    optional: false,
    query: Array.isArray(body) ? single(body) : body,
    procedure: call.name,
    at: call.at,
    end: call.end,
    ...options,
  };
}

/** The call fails for each row that meets the condition. `reason` goes on from the procedure's name. */
export function throwing(reason: string, call: ProcedureCall, where: Expression = ALWAYS): Clause {
  return subquery([{ ...keepingAll(call), where }], call, { imports: '*', throws: reason });
}
