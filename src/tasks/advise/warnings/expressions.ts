// Warnings about ways to fail that proofs assume away.
import type { Clause } from '../../../language/cypher/ast';
import { descendants, findAll, isClause, type SyntaxNode } from '../../../language/cypher/walk';
import type { Warning } from '../../../language/model/migration';
import type { StatementView } from './statement-view';

const CONVERSIONS = /^(date|datetime|localdatetime|time|localtime|duration|tointeger|tofloat|toboolean)$/;

const readsStoredValue = (tree: unknown): boolean => findAll(tree, 'property').length > 0;

function riskOf(node: SyntaxNode): string | undefined {
  if (node.kind === 'operator' && /[/%]/.test(node.operator) && readsStoredValue(node.right)) {
    return 'this divides by a stored value. The proof assumes that it is never zero';
  }
  if (
    node.kind === 'setProperty' &&
    node.value.kind === 'list' &&
    node.value.items.some(({ kind }) => kind === 'property')
  ) {
    return 'this stores a list of stored values. Neo4j fails if one is missing, or if they differ in type';
  }
  if (node.kind === 'callProcedure' && /^apoc\.trigger\.(add|install)/i.test(node.name)) {
    return 'this adds a trigger. Every proof assumes that no trigger runs';
  }
  if (
    node.kind === 'callSubquery' &&
    /^apoc\.refactor\.rename/i.test(node.procedure ?? '') &&
    findAll(node, 'with')[0]?.items.some(({ expression }) => expression.kind === 'variable')
  ) {
    return 'if the list that this is given is empty, it renames everywhere';
  }
  if (node.kind !== 'call' || !CONVERSIONS.test(node.name) || !readsStoredValue(node.args)) return undefined;
  return node.name.startsWith('to')
    ? 'this converts a stored value to a number or Boolean. Text that cannot be read becomes null'
    : `this converts a stored value with ${node.name}(). The proof assumes that every one can be read; Neo4j fails on one that cannot`;
}

export function expressionWarnings(statement: StatementView): Warning[] {
  return statement.clauses.flatMap((clause) => {
    const own = descendants(clause, (node) => node === clause || !isClause(node)).filter(
      (node) => node === clause || !isClause(node),
    );
    return [...new Set(own.flatMap((node) => riskOf(node) ?? []))].map((message) => ({
      kind: 'unchecked-expression',
      message,
      location: statement.locate(clause),
    }));
  });
}

/** Cypher 25 allows this, so it is no error. */
export function missingWith(statement: StatementView): Warning[] {
  const reads = (clause: Clause): boolean => /^(match|unwind|loadCsv|callProcedure)$/.test(clause.kind);
  const writes = (clause: Clause | undefined): boolean =>
    /^(create|merge|set|remove|delete|foreach)$/.test(clause?.kind ?? '');
  const message =
    'before Cypher 25, Neo4j refuses this unless a WITH parts it from the write before it. Is a semicolon missing?';
  return statement.query.branches.flatMap((branch) =>
    branch.flatMap((clause, index) =>
      reads(clause) && writes(branch[index - 1])
        ? [{ kind: 'missing-with', message, location: statement.locate(clause) }]
        : [],
    ),
  );
}
