// Warns of ways to fail that proofs assume away.
import type { Call, Clause, ClauseOf } from '../../../../language/cypher/ast';
import { descendants, findAll, isClause, type SyntaxNode } from '../../../../language/cypher/walk';
import type { StatementView } from '../statement-view';
import type { Remark, WarningCheck } from '../warning-check';

export const uncheckedExpression: WarningCheck = {
  kind: 'unchecked-expression',
  warnsOf: 'A statement can fail in a way that proofs assume away.',
  start: () => ({ inStatement: expressionWarnings }),
};

const CONVERSIONS_THAT_FAIL = new Set(['date', 'datetime', 'localdatetime', 'time', 'localtime', 'duration']);
const CONVERSIONS_TO_NULL = new Set(['tointeger', 'tofloat', 'toboolean']);

const readsStoredValue = (tree: unknown): boolean => findAll(tree, 'property').length > 0;

function riskOfCall({ name, args }: Call): string | undefined {
  if (CONVERSIONS_TO_NULL.has(name) && readsStoredValue(args)) {
    return 'this converts a stored value to a number or Boolean. Text that cannot be read becomes null';
  }
  if (CONVERSIONS_THAT_FAIL.has(name) && readsStoredValue(args)) {
    return `this converts a stored value with ${name}(). The proof assumes that every one can be read; Neo4j fails on one that cannot`;
  }
  return undefined;
}

/** A call of a procedure stands as a subquery, whose first WITH holds the arguments. */
function renamesWithinList(call: ClauseOf<'callSubquery'>): boolean {
  if (call.throws || !/^apoc\.refactor\.rename/i.test(call.procedure ?? '')) return false;
  const args = findAll(call, 'with').at(0)?.items ?? [];
  return args.some(({ expression }) => expression.kind === 'variable');
}

function riskOf(node: SyntaxNode): string | undefined {
  if (node.kind === 'operator' && (node.operator === '/' || node.operator === '%') && readsStoredValue(node.right)) {
    return 'this divides by a stored value. The proof assumes that it is never zero';
  }
  const storedItems = node.kind === 'setProperty' && node.value.kind === 'list' ? node.value.items : [];
  if (storedItems.length > 1 && storedItems.some(({ kind }) => kind === 'property')) {
    return 'this stores a list of stored values. The proof assumes that they have one type; Neo4j fails if they do not';
  }
  if (node.kind === 'callProcedure' && /^apoc\.trigger\.(add|install)/i.test(node.name)) {
    return 'this adds a trigger. Every proof assumes that no trigger runs';
  }
  if (node.kind === 'callSubquery' && renamesWithinList(node)) {
    return 'if the list that this is given is empty, it renames everywhere';
  }
  return node.kind === 'call' ? riskOfCall(node) : undefined;
}

/** Each once, and without those of the clauses inside it. */
function risksOf(clause: Clause): string[] {
  const isOwn = (node: SyntaxNode): boolean => node === clause || !isClause(node);
  const nodes = descendants(clause, isOwn).filter(isOwn);
  return [...new Set(nodes.flatMap((node) => riskOf(node) ?? []))];
}

export function expressionWarnings(statement: StatementView): Remark[] {
  return statement.clauses.flatMap((clause) =>
    risksOf(clause).map((message) => ({ message, location: statement.locate(clause) })),
  );
}
