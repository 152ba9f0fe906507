// Neo4j does not know what a procedure writes, so the clauses after it see only what the rows so far have written.
import type { Clause, PathPattern } from '../cypher/ast';
import { patternsOf } from '../cypher/clause-kinds';
import { constantOf, descendants, isClause, type SyntaxNode, writesData } from '../cypher/walk';
import { ENTITY_READERS } from '../values/functions';

/** It sets labels or properties on what is already there, or it creates or deletes nodes or relationships. */
export type Change = 'labels' | 'properties' | 'nodes' | 'relationships';

export const ANY_CHANGE: Change[] = ['labels', 'properties', 'nodes', 'relationships'];

/** The changes that one node of a tree may notice, apart from its patterns. */
function noticedBy(node: SyntaxNode): Change[] {
  if (node.kind === 'hasLabels') return ['labels'];
  if (node.kind === 'call') {
    if (node.name === 'labels') return ['labels'];
    if (node.name === 'properties' || node.name === 'keys') return ['properties'];
    return ENTITY_READERS.test(node.name) ? ['labels', 'properties'] : [];
  }
  const readsProperties =
    node.kind === 'property' ||
    (node.kind === 'index' && typeof constantOf(node.index) !== 'bigint') ||
    (node.kind === 'mapProjection' && node.all) ||
    (node.kind === 'setAll' && node.value.kind !== 'map' && node.value.kind !== 'parameter');
  return readsProperties ? ['properties'] : [];
}

/** Whether a write among the clauses may depend on such changes. */
export function readsChanges(later: Clause[], changes: Change[]): boolean {
  const affectsNodes = changes.some((change) => change !== 'relationships');
  const isAffected = ({ relationships }: PathPattern): boolean => affectsNodes || relationships.length > 0;
  const untilLastWrite = later.slice(0, later.findLastIndex(writesData) + 1);
  return descendants(untilLastWrite).some((node) =>
    isClause(node)
      ? patternsOf(node).sought.some(isAffected)
      : noticedBy(node).some((change) => changes.includes(change)),
  );
}
