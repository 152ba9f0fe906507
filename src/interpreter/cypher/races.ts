// Neo4j keeps one clause's reads apart from another's writes, but it lets two clauses' writes overtake each other.
import type { Clause, Query } from '../../language/cypher/ast';
import {
  degreeReads,
  descendants,
  findAll,
  isWriteClause,
  requiredLabels,
  type SyntaxNode,
  writeGroups,
  writesData,
} from '../../language/cypher/walk';

const ANYTHING = '';

/** Neo4j 5 does not notice that a write which counts a node's relationships reads what other clauses write. */
export function countsWhileWriting(query: Query): boolean {
  if (findAll(query, 'subquery').length === 0) return false;
  const writes = descendants(query).filter((node) => isWriteClause(node) || node.kind === 'foreach');
  return degreeReads(writes).length > 0;
}

/** Whether there are two steps in a row that could run row by row. If not, streaming changes nothing. */
export function hasStepsToStream({ branches }: Query): boolean {
  const stepsIn = (clause: Clause): number => {
    if (clause.kind === 'set' || clause.kind === 'remove') return writeGroups(clause).length;
    if (clause.kind === 'callSubquery') return 2;
    return clause.kind === 'delete' ? clause.targets.length : 1;
  };
  // The first MATCH clauses find all their rows before anything goes on.
  const afterMatches = (clauses: Clause[]): Clause[] =>
    clauses.slice(
      Math.max(
        clauses.findIndex(({ kind }) => kind !== 'match'),
        0,
      ),
    );
  return branches.some((clauses) => afterMatches(clauses).reduce((steps, clause) => steps + stepsIn(clause), 0) > 1);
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
