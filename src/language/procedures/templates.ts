// Models of procedures that do what a few clauses would, written as those clauses.
import type { Clause, Expression, Query } from '../cypher/ast';
import { hiddenName } from '../cypher/own-names';
import { withParameters } from '../cypher/parameters';
import { keepingAll } from '../cypher/query-forms';
import { rewriteTree, type SyntaxNode } from '../cypher/walk';
import { printName } from '../values/print';
import { computedOnce, hasEmptyName } from './arguments';
import { generatedQuery, projecting, subquery } from './generated';
import { type Change, readsChanges } from './later-reads';
import { type ProcedureCall, type ProcedureModel, yieldsOf } from './model';

/** Gives its argument back, and has no model if that may hold ids, which APOC takes in the place of nodes. */
export const ENTITIES = 'graphmig.entities';

/** The procedure throws if a row gets through `cypher`. */
export interface Failure {
  cypher: string;
  reason: string;
}

export interface Template {
  /**
   * $0 is the first argument, and a missing one is {}. The variables are the columns that the procedure yields. A WITH
   * needs a `*`, which keeps the arguments.
   */
  cypher: string;
  failures?: Failure[];
  /** What the procedure makes of its arguments before it starts. */
  adapt?(args: Expression[], call: ProcedureCall): Expression[];
  /** A failure ends the row's work where it stands, and the statement goes on. */
  hidesErrors?: boolean;
}

interface TemplateProcedure extends Template, Pick<ProcedureModel, 'names' | 'example'> {
  /** If the statement goes on to read these and then write, the call is unknown. */
  changes: Change[];
  /** The position of the argument that holds labels, keys or a type. */
  namesAt?: number;
  /** Literal arguments for which the procedure may throw, where the template would not. */
  refuses?(args: Expression[]): boolean;
}

export const refusesNull = (position: number, what: string): Failure => ({
  cypher: `WITH * WHERE $${position} IS NULL`,
  reason: `is given null for ${what}`,
});

export const refusesNullItem = (position: number, what: string): Failure => ({
  cypher: `UNWIND $${position} AS item WITH item WHERE item IS NULL`,
  reason: `is given a null among ${what}`,
});

export const refusesNulls = (position: number, what: string): Failure[] => [
  refusesNull(position, what),
  refusesNullItem(position, what),
];

/** The other arguments are looked at only once the first holds something to change. */
export const forEachEntity = ({ cypher, reason }: Failure): Failure => ({
  cypher: `UNWIND $0 AS each ${cypher}`,
  reason,
});

export function fromTemplate(procedure: TemplateProcedure): ProcedureModel {
  const { names, example, changes, namesAt } = procedure;
  return {
    names,
    example,
    expand(call, { later }) {
      if (readsChanges(later, changes) || procedure.refuses?.(call.args)) return undefined;
      return namesAt !== undefined && hasEmptyName(call.args[namesAt]) ? undefined : instantiate(procedure, call);
    },
  };
}

const withArguments = (query: Query, args: Expression[]): Query =>
  withParameters(query, (position) => args[Number(position)] ?? { kind: 'map', entries: [] });

export function failuresOf(failures: Failure[], args: Expression[], call: ProcedureCall): Clause[] {
  return failures.map(({ cypher, reason }) => {
    const query = rewriteTree(generatedQuery(cypher, call), withHiddenNames);
    return subquery(withArguments(query, args), call, { imports: '*', throws: reason });
  });
}

/** A subquery that runs the template for each row and returns the columns that the call yields, then the call's WHERE. */
export function instantiate(template: Template, call: ProcedureCall): Clause[] {
  const { cypher, failures = [], hidesErrors = false } = template;
  const given = call.args.map((each, index) => (index === 0 && cypher.includes(ENTITIES) ? withoutIds(each) : each));
  const { args, computed } = computedOnce(given, call);
  const body = withArguments(returningYields(cypher, call), template.adapt?.(args, call) ?? args);
  const computing = computed.length > 0 ? [projecting(computed, call)] : [];
  const clauses = [...computing, ...failuresOf(failures, args, call), ...body.branches[0]];
  const run = { ...subquery(clauses, call, { imports: '*' }), optional: call.optional, hidesErrors };
  return call.where ? [run, { ...keepingAll(call), where: call.where }] : [run];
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
