// Warnings about expressions that real data can make fail, which proofs assume they do not.
import { descendants, findAll, type SyntaxNode } from '../cypher/walk';
import { leafSteps, type Migration } from '../model/migration';
import type { Warning } from '../model/operations';

const CONVERSIONS = /^(date|datetime|localdatetime|time|localtime|duration|tointeger|tofloat|toboolean)$/;

const readsStoredValue = (tree: unknown): boolean => findAll(tree, 'property').length > 0;

function riskOf(node: SyntaxNode): string | undefined {
  if (node.kind === 'operator' && /[/%]/.test(node.operator) && readsStoredValue(node.right)) {
    return 'this divides by a stored value. The proof assumes that it is never zero';
  }
  if (node.kind !== 'call' || !CONVERSIONS.test(node.name) || !readsStoredValue(node.args)) return undefined;
  return node.name.startsWith('to')
    ? 'this converts a stored value. Text that cannot be read becomes null, and the proof assumes no value of another type'
    : 'this converts a stored value. The proof assumes that every one can be read; Neo4j fails on one that cannot';
}

export function expressionWarnings({ steps }: Migration): Warning[] {
  return leafSteps(steps).flatMap((step) => {
    const clauses = step.kind === 'cypher' && step.statement.kind === 'query' ? step.statement.branches.flat() : [];
    return clauses.flatMap((clause) => {
      const messages = new Set(descendants(clause).flatMap((node) => riskOf(node) ?? []));
      return [...messages].map((message) => ({
        kind: 'unchecked-expression',
        message,
        location: step.source.locate(clause.at),
      }));
    });
  });
}
