// Neo4j keeps one clause's reads apart from another's writes, but it lets two clauses' writes overtake each other.
import type { Query } from '../cypher/ast';
import { degreeReads, descendants, isWriteClause, requiredLabels, type SyntaxNode, writesData } from '../cypher/walk';

const ANYTHING = '';

/** Neo4j 5 does not notice that a write which counts a node's relationships reads what other clauses write. */
export function countsWhileWriting(query: Query): boolean {
  const writes = descendants(query).filter((node) => isWriteClause(node) || node.kind === 'foreach');
  return degreeReads(writes).length > 0;
}

function namesWritten(node: SyntaxNode): string[] {
  if (node.kind === 'setProperty') return [`.${node.key}`];
  if (node.kind === 'setLabels') return requiredLabels(node.labels).map((label) => `:${label}`);
  return node.kind === 'setAll' || node.kind === 'setDynamic' ? [ANYTHING] : [];
}

/**
 * 'certain' if two clauses write the same key or label and nothing could make Neo4j finish one before the other
 * starts; 'possible' if something could.
 */
export function writeRace({ branches }: Query): 'none' | 'possible' | 'certain' {
  const clauses = branches.flat();
  const nodes = descendants(clauses.slice(Math.max(clauses.findIndex(writesData), 0)));
  const written = nodes.flatMap(namesWritten);
  const writesAnything = written.includes(ANYTHING);
  if (writesAnything ? written.length < 2 : new Set(written).size === written.length) return 'none';
  const mayForceOrder = (node: SyntaxNode): boolean => {
    if (node.kind === 'property') return writesAnything || written.includes(`.${node.key}`);
    if (isWriteClause(node)) return node.kind !== 'set' && node.kind !== 'remove';
    return (
      /^(path|hasLabels|index|call|mapProjection)$/.test(node.kind) ||
      (node.kind === 'setAll' && node.value.kind !== 'map')
    );
  };
  return nodes.some(mayForceOrder) ? 'possible' : 'certain';
}
