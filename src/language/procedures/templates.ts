// Models of procedures that do what a few clauses would, written as those clauses.
import type { Clause, Expression, PathPattern, Query } from '../cypher/ast';
import { patternsOf } from '../cypher/clause-kinds';
import { hiddenName } from '../cypher/own-names';
import { withParameters } from '../cypher/parameters';
import { keepingAll } from '../cypher/query-forms';
import { descendants, isClause, rewriteTree, type SyntaxNode, writesData } from '../cypher/walk';
import { printName } from '../values/print';
import { generatedQuery } from './generated';
import { type ProcedureCall, type ProcedureModel, yieldsOf } from './model';

/** Gives its argument back, and has no model if that may hold ids, which APOC takes in the place of nodes. */
export const ENTITIES = 'graphmig.entities';

export interface Template {
  /**
   * $0 is the first argument, and a missing one is {}. It has no RETURN: a call may yield any variable that is in scope
   * at its end, so name those after the procedure's columns.
   */
  cypher: string;
  /** A failure ends the row's work where it stands, and the statement goes on. */
  hidesErrors?: boolean;
}

/** It sets labels or properties on what is already there, or it creates or deletes nodes or relationships. */
type Change = 'labels' | 'properties' | 'nodes' | 'relationships';

interface TemplateProcedure extends Template, Pick<ProcedureModel, 'names' | 'example'> {
  /** If the statement goes on to read these and then write, the call is unknown. */
  changes: Change[];
  /** Makes the call unknown, for arguments on which the procedure may throw or do otherwise than the template. */
  refuses?(args: Expression[]): boolean;
}

export function fromTemplate(procedure: TemplateProcedure): ProcedureModel {
  return {
    names: procedure.names,
    example: procedure.example,
    expand(call, { later }) {
      if (readsChanges(later, procedure.changes) || procedure.refuses?.(call.args)) return undefined;
      return instantiate(procedure, call);
    },
  };
}

/** Neo4j does not know what a procedure writes, so the clauses after it see only what the rows so far have written. */
function readsChanges(later: Clause[], changes: Change[]): boolean {
  const affectsNodes = changes.some((change) => change !== 'relationships');
  const isAffected = ({ relationships }: PathPattern): boolean => affectsNodes || relationships.length > 0;
  const untilLastWrite = later.slice(0, later.findLastIndex(writesData) + 1);
  return descendants(untilLastWrite).some((node) => {
    if (node.kind === 'hasLabels') return changes.includes('labels');
    if (node.kind === 'property') return changes.includes('properties');
    return isClause(node) && patternsOf(node).sought.some(isAffected);
  });
}

/** A subquery that runs the template for each row and returns the columns that the call yields, then the call's WHERE. */
export function instantiate({ cypher, hidesErrors = false }: Template, call: ProcedureCall): Clause[] {
  const args = call.args.map((each, index) => (index === 0 && cypher.includes(ENTITIES) ? withoutIds(each) : each));
  const argumentAt = (index: string): Expression => args[Number(index)] ?? { kind: 'map', entries: [] };
  const subquery: Clause = {
    kind: 'callSubquery',
    optional: call.optional,
    imports: '*',
    query: withParameters(returningYields(cypher, call), argumentAt),
    procedure: call.name,
    hidesErrors,
    at: call.at,
    end: call.end,
  };
  return call.where ? [subquery, { ...keepingAll(call), where: call.where }] : [subquery];
}

/** `id(n)` and `[elementId(n)]` mean n. */
function withoutIds(argument: Expression): Expression {
  if (argument.kind === 'list') return { ...argument, items: argument.items.map(withoutIds) };
  const isId = argument.kind === 'call' && (argument.name === 'id' || argument.name === 'elementid');
  return isId ? argument.args[0] : argument;
}

/** The template's own variables are hidden, so that the arguments cannot be confused with them. */
function returningYields(cypher: string, call: ProcedureCall): Query {
  const yields = yieldsOf(call);
  const columns = yields.map(({ column }) => printName(column));
  const query = generatedQuery(columns.length > 0 ? `${cypher} RETURN ${columns.join()}` : cypher, call);
  return rewriteTree(query, (node) => {
    if (node.kind !== 'return') return withHiddenNames(node);
    return { ...node, items: node.items.map((item, index) => ({ ...item, name: yields[index].variable })) };
  });
}

function withHiddenNames(node: SyntaxNode): SyntaxNode {
  if (node.kind === 'variable') return { ...node, name: hiddenName(node.name) };
  if (node.kind === 'with') {
    return { ...node, items: node.items.map((item) => ({ ...item, name: hiddenName(item.name) })) };
  }
  return 'variable' in node && node.variable ? { ...node, variable: hiddenName(node.variable) } : node;
}
