// Which clauses search the graph, and which wait for all their rows. Neo4j passes each row on as soon as it is found,
// so a later write can disturb a search unless a clause between them waits.
import type { Clause, PathPattern } from '../../../language/cypher/ast';
import { aggregates, descendants, type SyntaxNode } from '../../../language/cypher/walk';

/** The patterns that a clause searches for while later clauses already run. */
export function scannedPaths(node: SyntaxNode): PathPattern[] {
  switch (node.kind) {
    case 'match':
      return node.patterns;
    case 'unwind':
    case 'with':
    case 'return':
    case 'create':
    case 'merge':
    case 'set':
    case 'remove':
    case 'delete':
    case 'foreach':
    case 'callSubquery':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return [];
    default:
      // Each clause must be listed. An expression searches only through the clauses in it.
      node satisfies Exclude<SyntaxNode, Clause>;
      return [];
  }
}

/** The same, for all clauses at or below `tree`. */
export const pathsScannedIn = (tree: unknown): PathPattern[] => descendants(tree).flatMap(scannedPaths);

/** Whether the clause is sure to take in all its rows before it passes one on. */
export function awaitsAllRows(clause: Clause): boolean {
  switch (clause.kind) {
    case 'with':
      return aggregates(clause);
    case 'match':
    case 'unwind':
    case 'return':
    case 'create':
    case 'merge':
    case 'set':
    case 'remove':
    case 'delete':
    case 'foreach':
    case 'callSubquery':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return false;
  }
}
